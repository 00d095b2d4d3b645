"""The entries of a study's `algorithms`: learners with their parameters, sweeps and labels."""

import hashlib
import json
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

from lofa.errors import LofaError
from lofa.experiment.cell import TAG
from lofa.learners.registry import CAVEAT, base_name, path_of, title
from lofa_workflow.studies.inspection import inspect_learners
from lofa_workflow.studies.study import Algorithm

MAX_SWEEP = 1000
MAX_FACTOR = 1_000_000


class _Listed(NamedTuple):
    """One learner of an entry. An entry that sweeps a parameter has several."""

    algorithm: Algorithm
    name: str  # decides its random streams, and so comes from its own entry alone


def read_algorithms(algorithms: list[Any]) -> dict[str, Algorithm]:
    """Return them as `listed_algorithms` does, once each is known to load."""
    found = listed_algorithms(algorithms)
    inspect_learners([(each.use, each.path, each.parameters) for each in found.values()])
    return found


def listed_algorithms(algorithms: list[Any]) -> dict[str, Algorithm]:
    """Return them by the folder of their cells. No label affects that."""
    entries = [each if isinstance(each, dict) else {"use": each} for each in algorithms]
    listed = [learner for entry in entries for learner in _learners_of(entry)]
    _refuse_repeats(listed)
    namesakes = Counter(learner.name for learner in listed)
    found = {}
    for learner in listed:
        folder = learner.name if namesakes[learner.name] == 1 else _tagged(learner)
        found[folder] = learner.algorithm
    _refuse_other_case(found)
    return found


def _learners_of(entry: dict[str, Any]) -> Iterator[_Listed]:
    use = entry["use"]
    plain = Algorithm.named(use)
    if not re.fullmatch(r"[\w-]+", plain.shown):
        raise LofaError(f"{use} must end in the name of a function.")
    given = entry.get("with") or {}
    combinations = _sweep(given, plain.shown)
    label = _label(entry, plain)
    depends_on = tuple(entry.get("depends_on", ()))
    for parameters in combinations:
        for key, value in parameters.items():
            if ":" not in use and key.endswith("_factor"):
                _check_factor(use, key, value)
        values = ", ".join(f"{key}={_written(parameters[key])}" for key in _shown_keys(entry))
        shown = f"{label} ({values})" if values else label
        algorithm = Algorithm(shown, plain.path, parameters, depends_on, use)
        yield _Listed(algorithm, _name(plain.shown, parameters))


def _sweep(given: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """Return each combination of the parameters. A list stands for each of its values."""
    choices = [value if isinstance(value, list) else [value] for value in given.values()]
    if not 0 < math.prod(map(len, choices)) <= MAX_SWEEP:
        raise LofaError(f"a sweep of {name} needs from 1 to {MAX_SWEEP:,} combinations of values.")
    return [dict(zip(given, values, strict=True)) for values in product(*choices)]


def _shown_keys(entry: dict[str, Any]) -> list[str]:
    """Return the parameters that follow the name: all, or after a label those that are swept."""
    given = entry.get("with") or {}
    if entry.get("label") is None:
        return list(given)
    return [key for key, value in given.items() if isinstance(value, list)]


def _label(entry: dict[str, Any], plain: Algorithm) -> str:
    """Return the name in tables. It never passes for one of ours, nor drops a caveat of ours."""
    label: str = entry.get("label") or plain.shown
    if path_of(base_name(label)) not in (None, plain.path):  # it would get that learner's title
        function_name = entry["use"].rpartition(":")[2]
        if path_of(label) and label != function_name and not _shown_keys(entry):
            raise LofaError(f"the label {label!r} is another learner's name. Change it.")
        return f"own-{label}"
    is_ours = path_of(plain.shown) == plain.path
    if is_ours and CAVEAT in title(plain.shown) and CAVEAT not in title(label):
        return f"{label} ({CAVEAT})"  # a table holds only the label, so it must carry this
    return label


def _refuse_repeats(listed: list[_Listed]) -> None:
    labels, runs = set(), set()
    for learner in listed:
        label, run = learner.algorithm.shown, (learner.name, learner.algorithm.path)
        if label in labels or run in runs:
            fix = "Keep one, or give two different learners each its own label."
            raise LofaError(f"{label!r} is listed more than once. {fix}")
        labels.add(label)
        runs.add(run)


def _refuse_other_case(folders: Iterable[str]) -> None:
    seen: dict[str, str] = {}
    for folder in folders:
        first = seen.setdefault(folder.casefold(), folder)
        if first != folder:
            raise LofaError(
                f"{first} and {folder} differ only in case, so on macOS their cells would share "
                "a folder. Rename one of the functions."
            )


def _written(value: Any) -> str:
    try:
        return value if isinstance(value, str) else json.dumps(value, sort_keys=True)
    except (TypeError, ValueError):
        raise LofaError(f"{value!r:.60} is no number, text, list or mapping. Quote it.") from None


def _name(function_name: str, parameters: dict[str, Any]) -> str:
    """Return a name that is safe in a path, such as mse3-rate-0_01-5d41402a."""
    if not parameters:
        return function_name
    hint = "-".join(f"{key}-{_written(value)}" for key, value in sorted(parameters.items()))
    return f"{function_name}-{_path_safe(hint, _written(parameters))}"


def _tagged(learner: _Listed) -> str:
    """Return the folder of a learner that has a namesake, such as mine@old-cd9731b9."""
    where, _, function_name = learner.algorithm.use.rpartition(":")
    if path_of(function_name) == learner.algorithm.path:  # ours keeps its folder
        return learner.name
    return learner.name + TAG + _path_safe(where.removesuffix(".py"), learner.algorithm.use)


def _path_safe(hint: str, identity: str) -> str:
    """Return the start of `hint` for a reader, and a digest of `identity` to keep it unique."""
    readable = re.sub(r"[^A-Za-z0-9-]+", "_", hint)[:40]
    digest = hashlib.sha256(identity.encode()).hexdigest()[:8]
    return f"{readable}-{digest}"


def _check_factor(use: str, key: str, value: Any) -> None:
    if not (type(value) in (int, float) and 0 < value <= MAX_FACTOR):
        raise LofaError(f"{key} of {use} is {value!r}. Give a number above 0, up to 1,000,000.")
