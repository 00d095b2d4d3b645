"""The entries of a study's `algorithms`: learners with their parameters, sweeps and labels."""

import hashlib
import inspect
import json
import math
import re
from collections.abc import Iterator
from itertools import product
from typing import Any

from lofa.errors import LofaError, suggestion
from lofa.extras import load_function
from lofa.learners.registry import CAVEAT, base_name, path_of, title
from lofa_workflow.studies.study import Algorithm

MAX_SWEEP, MAX_FACTOR = 1000, 1_000_000


def read_algorithms(algorithms: list[Any]) -> dict[str, Algorithm]:
    """Return them by the name in their cells' paths and random streams. No label affects it."""
    entries = [each if isinstance(each, dict) else {"use": each} for each in algorithms]
    listed = {entry["use"] for entry in entries}
    found: dict[str, Algorithm] = {}
    for entry in entries:
        use, plain = entry["use"], Algorithm.named(entry["use"])
        if not re.fullmatch(r"[\w-]+", base := plain.shown):
            raise LofaError(f"{use} must end in the name of a function.")
        if base in listed and path_of(base) != plain.path:
            base = f"own-{base}"
        for parameters, shown in _sweep(entry, base, plain.path):
            chosen, name = Algorithm(shown, plain.path, parameters), _folder_name(base, parameters)
            _check(chosen, use)
            if name in found and found[name].path != chosen.path:  # one name in two files
                name = _folder_name(name, {"file": use})
            if name in found or any(other.shown == shown for other in found.values()):
                fix = "Keep one, or give two different learners each its own label."
                raise LofaError(f"{shown!r} is listed more than once. {fix}")
            found[name] = chosen
    return found


def _sweep(entry: dict[str, Any], base: str, path: str) -> Iterator[tuple[dict[str, Any], str]]:
    """Yield each combination of the parameters, with its name: what a label leaves unsaid."""
    given, label = entry.get("with") or {}, entry.get("label")
    told = [key for key in given if label is None or isinstance(given[key], list)]
    name = label or base
    if path_of(base_name(name)) not in (None, path):  # it would be shown under that one's title
        if path_of(name) and not told and name != entry["use"].rpartition(":")[2]:
            raise LofaError(f"the label {label!r} is another learner's name. Change it.")
        name = f"own-{name}"
    elif path_of(base) == path and CAVEAT in title(base) and CAVEAT not in title(name):
        name = f"{name} ({CAVEAT})"  # a table holds only the label, so it must carry this
    choices = {key: value if isinstance(value, list) else [value] for key, value in given.items()}
    if not 0 < math.prod(map(len, choices.values())) <= MAX_SWEEP:
        raise LofaError(f"a sweep of {base} needs from 1 to {MAX_SWEEP:,} combinations of values.")
    for values in product(*choices.values()):
        parameters = dict(zip(choices, values, strict=True))
        said = ", ".join(f"{key}={_written(parameters[key])}" for key in told)
        yield parameters, name + (f" ({said})" if said else "")


def _written(value: Any) -> str:
    try:
        return value if isinstance(value, str) else json.dumps(value, sort_keys=True)
    except (TypeError, ValueError):
        raise LofaError(f"{value!r:.60} is no number, text, list or mapping. Quote it.") from None


def _folder_name(base: str, parameters: dict[str, Any]) -> str:
    """Return a name that is safe in a path, such as mse3-rate-0_01-5d41402a."""
    if not parameters:
        return base
    hint = "-".join(f"{key}-{_written(value)}" for key, value in sorted(parameters.items()))
    digest = hashlib.sha256(_written(parameters).encode()).hexdigest()
    return f"{base}-{re.sub(r'[^A-Za-z0-9-]+', '_', hint)[:40]}-{digest[:8]}"


def _check(chosen: Algorithm, use: str) -> None:
    """Refuse a learner that cannot be loaded, or called with its parameters."""
    if ":" not in use and not chosen.parameters:
        return
    signature = inspect.signature(load_function(chosen.path))
    rest = list(signature.parameters.values())[4:]
    known = [each.name for each in rest if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    for key, value in chosen.parameters.items():
        if key not in known and all(each.kind != each.VAR_KEYWORD for each in rest):
            offer = f"It has {', '.join(known)}." if known else "It has none."
            raise LofaError(f"{use} has no parameter {key!r}.{suggestion(key, known)} {offer}")
        factor = ":" not in use and key.endswith("_factor")
        if factor and not (type(value) in (int, float) and 0 < value <= MAX_FACTOR):
            raise LofaError(f"{key} of {use} is {value!r}. Give a number above 0, up to 1,000,000.")
    try:
        signature.bind("n", "k", "horizon", "rng", **chosen.parameters)
    except TypeError as error:
        raise LofaError(
            f"{use} cannot be called with (n, k, horizon, rng) and its `with`: {error}."
        ) from None
