"""The names of the paper's learners. Any other name is looked up among the extras."""

import re

from lofa import extras
from lofa.errors import LofaError, suggestion

LEARNERS = {
    "lofa": "lofa.learners.lofa:lofa",
    "etcg": "lofa.learners.etcg:etcg",
    "dart": "lofa.learners.dart:dart",
    "lofa-mean": "lofa.learners.lofa:lofa_mean",
    "lofa-celf": "lofa.learners.lofa:lofa_celf",
}
# A learner's title and colour wherever results are shown.
LOOKS = {
    "lofa": ("LOFA", "#1a9641"),
    "etcg": ("ETCG", "#2166ac"),
    "dart": ("DART", "#d7191c"),
    "lofa-mean": ("LOFA-mean", "#e08214"),
    "lofa-celf": ("LOFA-CELF", "#8c510a"),
}
# What a learner is, for a reader who has not met it.
ABOUT = {
    "lofa": "the paper's algorithm, which builds its set one item at a time, and retests only the "
    "items that could still be the best addition.",
    "etcg": "a rival in the paper, which builds its set one item at a time, and tests every item "
    "at each step.",
    "dart": "a rival in the paper, which plays random sets, and accepts or rejects an item once "
    "its mean reward stands out.",
    "lofa-mean": "LOFA as printed in one respect: it ranks items by mean reward, not by gain.",
    "lofa-celf": "LOFA without the plays that look one step ahead.",
}
CAVEAT = "our reconstruction"  # in a title, it follows the learner's name wherever it is shown
RANDOM_PLAY = "uniform"  # the baseline whose regret puts different problems on one scale


def path_of(name: str) -> str | None:
    """Return the import path of the learner with this name, if there is one."""
    return LEARNERS.get(name) or extras.load("learners").LEARNERS.get(name)


def looks_of(*names: str) -> dict[str, tuple[str, str]]:
    """Return a table of titles and colours that has each of these names, if any table has."""
    return LOOKS if set(names) <= set(LOOKS) else extras.load("learners").LOOKS


def base_name(name: str) -> str:
    """Return "mse3" for "mse3 (rate=0.01)" and for the label "tuned mse3". Others stay whole."""
    return re.sub(r" \(\w+=.*", "", name.removeprefix("tuned "), flags=re.DOTALL)


def title(name: str) -> str:
    """Return how to show a name of the `algorithm` column, such as "mse3 (rate=0.01)"."""
    known = looks_of(base := base_name(name)).get(base)
    return re.sub("^tuned", "Tuned", name.replace(base, known[0], 1)) if known else name


def about(name: str) -> str | None:
    """Return a sentence that introduces the registered learner behind a name, if there is one."""
    text = ABOUT.get(base := base_name(name)) or extras.load("learners").ABOUT.get(base)
    return f"{title(base)} is {text}" if text else None


def with_caveat(name: str) -> str:
    """Return the name as it is typed, with the note that must stand beside its numbers."""
    if name == RANDOM_PLAY:
        return f"{name} (random play)"
    return f"{name} ({CAVEAT})" if CAVEAT in title(name) and CAVEAT not in name else name


def import_path(algorithm: str) -> str:
    """Return where a named learner lives. An import path stands for itself."""
    if ":" in algorithm:
        return str(extras.load("importing").current_path(algorithm))
    if path := path_of(algorithm):
        return path
    known = extras.load("learners").LEARNERS
    offer = f"Known: {', '.join(known)}, or your own as file.py:function."
    raise LofaError(f"unknown algorithm {algorithm!r}.{suggestion(algorithm, known)} {offer}")


def short_name(algorithm: str) -> str:
    """Return the name in results and random streams: for an import path, its function's."""
    name = algorithm.rpartition(":")[2]
    ours = algorithm == name or import_path(algorithm) == path_of(name)
    return f"own-{name}" if name in _RESERVED and not ours else name


# A user's function of one of these names is told apart from ours. The list never grows: that would
# rename the cells, and so change the random streams, of learners that users already have.
_RESERVED = ("lofa", "etcg", "dart", "thompson", "uniform")
