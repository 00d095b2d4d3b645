"""Every learner by name. Cells never import this file, so a new line reruns none of them."""

from lofa.extras import load_function
from lofa.learners import registry as papers
from lofa.learners.protocol import Learner

LEARNERS = papers.LEARNERS | {
    "sgb": "lofa_extras.learners.sgb:sgb",
    "og-opaque": "lofa_extras.learners.og_opaque:og_opaque",
    "mse3": "lofa_extras.learners.mse3:mse3",
    "thompson": "lofa_extras.learners.thompson:thompson",
    "frugal": "lofa_extras.learners.frugal:frugal",
    "uniform": "lofa_extras.learners.uniform:uniform",
}
# Optional: a learner's title and colour wherever results are shown.
LOOKS = papers.LOOKS | {
    "sgb": ("SGB (our reconstruction)", "#e6a100"),
    "og-opaque": ("OG-opaque", "#5c3a11"),
    "mse3": ("MSE3", "#17a2b8"),
    "thompson": ("Thompson", "#7b3294"),
    "frugal": ("Frugal", "#e7298a"),
    "uniform": ("Random play", "#777777"),
}
ABOUT = papers.ABOUT | {
    "sgb": "the stochastic-greedy bandit: ETCG, but each step tests only a sample of the items.",
    "og-opaque": "a published online greedy: each of k slots learns which item to add.",
    "mse3": "a published learner that draws k items by weight, and raises the weights that pay.",
    "thompson": "an unpublished heuristic for long runs, which estimates what each item adds.",
    "frugal": "an unpublished heuristic for short runs, which models the reward of every set.",
    "uniform": "the baseline “uniform”, which plays a new random set in every round.",
}
UNPUBLISHED = ("thompson", "frugal")  # a results page names each clear loss of these


def resolve(algorithm: str | Learner) -> tuple[str, Learner]:
    """Return the short name and the function of a name, an import path or a function."""
    if callable(algorithm):
        name = getattr(algorithm, "__name__", "learner")
        return papers.short_name(f"{algorithm.__module__}:{name}"), algorithm
    return papers.short_name(str(algorithm)), load_function(papers.import_path(str(algorithm)))
