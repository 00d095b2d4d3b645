"""A learner for tens or hundreds of rounds. Our addition: see docs/learners.md.

It scores a set by its mean plus sqrt(v ln(1 + L v / (v + s))). Here v is the estimate's variance,
s the noise's, and L the rounds left, so it takes risks only while they can pay.
"""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np

from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares
from lofa_extras.learners.frugal_model import Belief, Data, Floats, Indices, Set, Shape, Tally

REFIT = 1.15  # the shape is fitted again when the rounds have grown by this factor
MAX_STEPS = 3  # swaps in one round's search
MAX_SWAPS = 300  # that one step compares
POOL = 100  # arms in play at first. Of any more, each new set that is played lets in one.
SINGLE_ROUNDS = 400  # after these, a run repeats each set, so that a long one stays quick
GROWTH = 0.03  # the repeats then, as a share of the rounds so far


class Frugal:
    """Its advice depends on the rounds that it was told, and not on what it was asked before."""

    def __init__(self, n: int, k: int, rng: np.random.Generator) -> None:
        self._n, self._k, self._seed = n, k, int(rng.integers(2**63))
        self._queue = rng.permutation(n)  # the order in which arms enter the pool
        self._rounds = self._refit_at = 0
        self._tallies: dict[Set, Tally] = {}
        self._to_fit: dict[Set, Tally] = {}
        self._shape: Shape | None = None

    def tell(self, arms: Sequence[int], rewards: Floats) -> None:
        key, mean = tuple(sorted(arms)), float(rewards.mean())
        new = Tally(len(rewards), mean, float(((rewards - mean) ** 2).sum()))
        self._tallies[key] = self._tallies.pop(key, Tally()).plus(new)
        self._rounds += len(rewards)
        if self._rounds >= self._refit_at:
            self._to_fit, self._shape = dict(self._tallies), None
            self._refit_at = int(REFIT * self._rounds)

    def ask(self, left: int, running: Collection[Set] = ()) -> Set:
        """Return the set to play with `left` rounds to go. It is none of those still `running`."""
        n, k = self._n, self._k
        rng = np.random.default_rng([self._seed, self._rounds, len(running)])
        pool = self._queue[: max(POOL, 2 * k) + len(self._tallies) + len(running)]
        while (fresh := tuple(sorted(rng.permutation(pool)[:k].tolist()))) in running:
            pass
        if not self._tallies and not running:
            return fresh
        # The rewards of running sets are unknown, but not the doubt that they will remove.
        expected = dict(self._tallies)
        for arms in running:
            expected[arms] = expected.pop(arms, Tally()).plus(Tally(1))
        shape = self._shape = self._shape or Data(n, k, self._to_fit or expected).likely_shape()
        belief = Belief(Data(n, k, self._tallies or expected), shape)
        later = Belief(Data(n, k, expected), shape) if running else belief

        def promise(sets: Indices) -> Floats:
            mean, variance = belief.of(sets)
            if running:
                mean[[tuple(arms) in running for arms in np.sort(sets).tolist()]] = -np.inf
                variance = later.of(sets)[1]
            learnt = variance / (variance + shape.noise)  # the share of it that one play removes
            score: Floats = mean + np.sqrt(variance * np.log1p((left - 1) * learnt))
            return score

        starts = [arms for arms in belief.data.sets if len(arms) == k]
        order = rng.permutation(np.union1d(pool, belief.data.arms))  # random, to break ties
        return _climb(promise, np.array([*starts, fresh]), order)

    def best(self) -> Set:
        """Return the set of k arms to recommend now."""
        return self.ask(1)


def _climb(score: Callable[[Indices], Floats], starts: Indices, order: Indices) -> Set:
    """From the best of the `starts`, make the best swap of one arm for as long as that helps."""
    scores = score(starts)
    arms, height, k = starts[scores.argmax()], scores.max(), starts.shape[1]
    for _ in range(MAX_STEPS if k < len(order) else 0):
        outside = order[(order[:, None] != arms).all(axis=1)]
        if k * len(outside) > MAX_SWAPS:
            gains = score(np.column_stack([np.tile(arms, (len(outside), 1)), outside]))
            outside = outside[np.argsort(-gains, kind="stable")[: math.ceil(MAX_SWAPS / k)]]
        swaps = np.where(np.eye(k, dtype=bool), outside[:, None, None], arms).reshape(-1, k)
        scores = score(swaps)
        if scores.max() <= height + 1e-9:
            break
        arms, height = swaps[scores.argmax()], scores.max()
    return tuple(sorted(arms.tolist()))


def _one_sweep(n: int, k: int, horizon: int) -> int:
    return math.ceil(n / k)


@declares(anytime=True, needs=_one_sweep, adviser=Frugal, machine_dependent=True)
def frugal(n: int, k: int, horizon: int, rng: np.random.Generator) -> Exploration:
    """Play the set that a Gaussian process rates highest, with optimism that fades to nothing."""
    adviser, played = Frugal(n, k, rng), 0
    while played < horizon:
        arms = adviser.ask(horizon - played)
        repeats = 1 if played < SINGLE_ROUNDS else min(int(GROWTH * played), horizon - played)
        adviser.tell(arms, (yield Batch([arms], repeats))[0])
        played += repeats
    return adviser.best()
