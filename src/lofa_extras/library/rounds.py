"""Rounds of real play, and the forms in which users give and get them."""

import ast
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

from lofa.errors import LofaError, suggestion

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


class UnknownItem(LofaError):
    """A set has an item that could be one of a campaign's, but is not."""


def checked_set(given: Any, own: Mapping[Any, Any], k: int) -> list[Any]:
    """Return a set of the user's as a list of the campaign's `own` items: 7.0 becomes 7."""
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise LofaError(f"the set is {given!r:.60}, but must be a list of items.")
    items = sorted(given, key=repr) if isinstance(given, set | frozenset) else list(given)
    for item in items:
        try:
            own[item]
        except (KeyError, TypeError) as error:
            close = suggestion(str(item), (name for name in own if isinstance(name, str)))
            kind = UnknownItem if isinstance(error, KeyError) else LofaError
            raise kind(f"{item!r:.60} is not one of the campaign's items.{close}") from None
    if len(set(items)) < len(items):
        raise LofaError(f"the set {items!r} has an item twice. Name each once.")
    if len(items) > k:
        raise LofaError(f"the set {items!r} has {len(items)} items, but k is {k}.")
    return [own[item] for item in items]


def rounds_of(history: Any) -> Iterator[Round]:
    """Yield the unchecked rounds of a list of pairs, a dict or a DataFrame."""
    if hasattr(history, "columns"):
        if not {"set", "reward"} <= set(history.columns):
            raise LofaError(f"history needs the columns set and reward, and has {list(history)}.")
        history = zip(map(_from_csv, history["set"]), history["reward"], strict=True)
    elif isinstance(history, str | bytes) or not isinstance(history, Iterable):
        raise LofaError(
            f"history is {history!r:.60}, but must be pairs of a set and its reward, or a "
            "DataFrame. For a log, pass history=Campaign.read(path)."
        )
    for row, pair in enumerate(history.items() if isinstance(history, Mapping) else history, 1):
        try:
            items, reward = pair
        except (TypeError, ValueError):
            raise LofaError(f"history, row {row}: {pair!r:.60} is no set with a reward.") from None
        yield Round(items, reward)


def _from_csv(cell: Any) -> Any:
    """A frame that went through a CSV file has its lists as text."""
    if isinstance(cell, str) and cell.startswith("["):
        with suppress(ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            return ast.literal_eval(cell)
    return cell


def attach_rounds(error: BaseException, sets: Iterable[list[Any]], rewards: list[float]) -> None:
    """Give an exception the `rounds` so far. Through `vars`, since it may forbid new attributes."""
    vars(error)["rounds"] = frame_of(map(Round, sets, rewards))
    if rewards:
        vars(error).setdefault("__notes__", []).append(
            f"lofa kept the {len(rewards):,} rounds so far in this exception's `rounds` (at a "
            'prompt, sys.last_value.rounds). Campaign(..., "frugal", history=...) can use them.'
        )
