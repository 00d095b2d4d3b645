"""Rewards that come from the user: a function of a set of labelled items, or the real world."""

import math
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError

Item = TypeVar("Item", bound=Hashable)


class Items(Generic[Item]):
    """The user's arms, and the range that they declare for a reward."""

    def __init__(self, items: Iterable[Item], bounds: tuple[float, float]) -> None:
        if isinstance(items, str) or not isinstance(items, Iterable):
            raise LofaError(f"items is {items!r}, but must be a list of labels, or range(n).")
        if hasattr(items, "columns"):
            warnings.warn(
                f"items is a DataFrame, so its column names are the items: {list(items)!r:.80}. "
                'To choose among its rows, pass one column, such as frame["name"].',
                stacklevel=3,
            )
        # The order of a set differs from one process to the next, and a dict's keys do not.
        unordered = isinstance(items, set | frozenset)
        self.labels = sorted(items, key=repr) if unordered else list(items)
        try:
            counts = Counter(self.labels)
        except TypeError:
            raise LofaError("items must be hashable, such as strings, numbers or tuples.") from None
        if not counts:
            raise LofaError("items is empty. Give at least one.")
        if len(counts) < len(self.labels):
            raise LofaError(f"items lists {counts.most_common(1)[0][0]!r} twice. Keep one.")
        try:
            low, high = map(float, bounds)
        except (TypeError, ValueError):
            low = high = math.nan
        if not 0 < high - low < math.inf:
            raise LofaError(f"bounds is {bounds!r}, but must be two finite numbers, (low, high).")
        self.bounds = low, high

    def plays(self, sets: NDArray[np.int32], repeats: int) -> Iterator[list[Item]]:
        for arms in sets.tolist():
            for _ in range(repeats):
                yield [self.labels[arm] for arm in dict.fromkeys(arms)]

    def checked(self, reward: Any, played: list[Item] | str) -> float:
        try:
            number = math.nan if isinstance(reward, str | bytes) else float(reward)
        except (TypeError, ValueError, OverflowError):
            number = math.nan
        if math.isnan(number):
            raise LofaError(f"the reward of {played!r} is {reward!r}, but must be a number.")
        if not self.bounds[0] <= number <= self.bounds[1]:
            problem = f"the reward of {played!r} is {number!r}, outside bounds={self.bounds}"
            fix = "Declare the whole range of rewards in bounds, or clip the reward."
            raise LofaError(f"{problem}. {fix}")
        return number
