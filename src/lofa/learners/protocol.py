"""What a learner is: a generator that yields plays, receives rewards and returns a set."""

from collections.abc import Callable, Generator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Arms = Sequence[int] | NDArray[np.integer[Any]]
Rewards = NDArray[np.float64]


class Batch(NamedTuple):
    """The plays that a learner yields. Each play of a set costs one round.

    A learner is a generator function of (n, k, horizon, rng), whose arms count from 0 to n - 1.
    The `yield` of a batch evaluates to its rewards, in [0, 1], with one row for each set and one
    column for each repeat. The set that the learner returns is played in all remaining rounds.

    Parameters
    ----------
    sets
        The sets to play in turn. They have one size, of at most k arms.
    repeats
        How many times to play each.
    best
        The set to report if the horizon ends within this batch.

    Examples
    --------
    >>> import lofa
    >>> def best_singles(n, k, horizon, rng):
    ...     rewards = yield lofa.Batch([[arm] for arm in range(n)], repeats=5)
    ...     return (-rewards.mean(axis=1)).argsort()[:k]
    >>> lofa.maximize(sum, [0.1, 0.5, 0.3], best_singles, k=2, horizon=100).seed_set
    [0.5, 0.3]
    """

    sets: Sequence[Arms] | NDArray[np.integer[Any]]
    repeats: int = 1
    best: Arms = ()


# The set that a learner returns is played for all the rounds that are left.
Exploration = Generator[Batch, Rewards, Arms]
# Called as learner(n, k, horizon, rng).
Learner = Callable[[int, int, int, np.random.Generator], Exploration]
