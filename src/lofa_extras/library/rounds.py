"""Rounds of real play, and the forms in which users give and get them."""

import ast
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, suggestion
from lofa.experiment.runner import Play, Sets
from lofa_extras.tasks.items import Items

if TYPE_CHECKING:
    import pandas as pd


class Round(NamedTuple):
    items: list[Any]
    reward: float
    # The sets that awaited a reward just before, unless that was only `items`.
    asked: Sequence[list[Any]] = ()


def frame_of(rounds: Iterable[Round], first: int = 1) -> "pd.DataFrame":
    import pandas as pd

    rows = [(number, list(each.items), each.reward) for number, each in enumerate(rounds, first)]
    return pd.DataFrame(rows, columns=["round", "set", "reward"])


def checked_set(given: Any, arms: Mapping[Any, int], k: int) -> list[Any]:
    """Return a set of the user's as a list. `arms` gives each item's number."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise LofaError(f"the set is {given!r:.60}, but must be a list of items.")
    items = sorted(given, key=repr) if isinstance(given, set | frozenset) else list(given)
    for item in items:
        try:
            arms[item]
        except (KeyError, TypeError):
            close = suggestion(str(item), (name for name in arms if isinstance(name, str)))
            raise LofaError(f"{item!r:.60} is not one of the campaign's items.{close}") from None
    if len(set(items)) < len(items):
        raise LofaError(f"the set {items!r} has an item twice. Name each once.")
    if len(items) > k:
        raise LofaError(f"the set {items!r} has {len(items)} items, but k is {k}.")
    return items


def pairs_of(history: Any) -> Iterator[tuple[Any, Any]]:
    """Yield the sets and rewards of a list of pairs, a dict or a DataFrame."""
    if hasattr(history, "columns"):
        if not {"set", "reward"} <= set(history.columns):
            raise LofaError(f"history needs the columns set and reward, and has {list(history)}.")
        history = zip(map(_from_csv, history["set"]), history["reward"], strict=True)
    elif isinstance(history, Mapping):
        history = history.items()
    elif isinstance(history, str | bytes) or not isinstance(history, Iterable):
        raise LofaError(
            f"history is {history!r:.60}, but must be pairs of a set and its reward, or a "
            "DataFrame. For a log, pass history=Campaign.read(path)."
        )
    for row, pair in enumerate(history, 1):
        try:
            items, reward = pair
        except (TypeError, ValueError):
            raise LofaError(
                f"history, row {row}: {pair!r:.60} is not a pair of a set and its reward."
            ) from None
        yield items, reward


def _from_csv(cell: Any) -> Any:
    """A frame that went through a CSV file has its lists as text."""
    if isinstance(cell, str) and cell.startswith("["):
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return ast.literal_eval(cell)
    return cell


class Recorder:
    """Plays a user's function. Used in `with`, it gives any exception the `rounds` so far."""

    def __init__(self, items: Items[Any], function: Callable[[list[Any]], float]) -> None:
        self._items, self._function = items, function
        self._batches: list[tuple[Sets, int]] = []
        self._rewards: list[float] = []

    def play(self, sets: Sets, repeats: int) -> NDArray[np.float64]:
        self._batches.append((sets.copy(), repeats))
        start = len(self._rewards)
        for chosen in self._items.plays(sets, repeats):
            self._rewards.append(self._items.checked(self._function(chosen), chosen))
        return np.array(self._rewards[start:])

    def __enter__(self) -> Play:
        return self.play

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if error is None:
            return
        played = (chosen for batch in self._batches for chosen in self._items.plays(*batch))
        # Through `vars`, because an exception may forbid new attributes.
        vars(error)["rounds"] = frame_of(map(Round, played, self._rewards))
        if self._rewards:
            vars(error).setdefault("__notes__", []).append(
                f"lofa kept the {len(self._rewards):,} rounds so far in this exception's `rounds` "
                '(at a prompt, sys.last_value.rounds). Campaign(..., "frugal", history=...) can '
                "start from them."
            )
