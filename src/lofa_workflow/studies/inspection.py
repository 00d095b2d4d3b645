"""Load a study's learners and tasks before any cell runs, so that a mistake costs no time."""

import inspect
from typing import Any

from lofa.errors import LofaError, suggestion, within
from lofa.extras import load, load_function


def inspect_code(*, learners: list[Any], tasks: list[str], largest_k: int) -> None:
    with within("algorithms"):
        inspect_learners(learners)
    for path in tasks:
        load("task_registry").check_task(path, largest_k)


def inspect_learners(learners: list[Any]) -> None:
    """Each is given by what its entry says under `use`, its import path and its parameters."""
    signatures = {}
    for use, path, parameters in learners:
        if path not in signatures:
            signatures[path] = _signature(use, path)
        _check_call(use, signatures[path], parameters)


def _signature(use: str, path: str) -> inspect.Signature:
    try:
        return inspect.signature(load_function(path))
    except SystemExit:
        raise LofaError(
            f"{use} ends the program as it is imported, as parse_args() does when it misses an "
            'argument. Put such code under `if __name__ == "__main__":`.'
        ) from None


def _check_call(use: str, signature: inspect.Signature, parameters: dict[str, Any]) -> None:
    rest = list(signature.parameters.values())[4:]
    known = [each.name for each in rest if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL)]
    takes_any = any(each.kind == each.VAR_KEYWORD for each in rest)
    for key in parameters:
        if key not in known and not takes_any:
            offer = f"It has {', '.join(known)}." if known else "It has none."
            raise LofaError(f"{use} has no parameter {key!r}.{suggestion(key, known)} {offer}")
    try:
        signature.bind("n", "k", "horizon", "rng", **parameters)
    except TypeError as error:
        raise LofaError(
            f"{use} cannot be called with (n, k, horizon, rng) and its `with`: {error}."
        ) from None
