"""Batched Thompson sampling on the arms' gains. Our addition: see docs/learners.md.

It plays random sets until each arm was played twice and rewards differ. Then, in each batch, it

1. gives each arm its approximate chance of being among the k best, from distributions that narrow
   as the horizon runs out,
2. plays random sets that hold each arm with that chance,
3. allows for overlap: an arm adds less beside arms like it, so gains shift when the sets do,
4. regresses the rewards on the arms played.

A batch of b plays takes O(n + bk log bk) time and O(n + bk) memory.
"""

import math
from dataclasses import dataclass

import numpy as np

from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares
from lofa_extras.learners.gains import TINY, Floats, Gains, Indices

SWEEPS = 2  # plays of each arm at the start: with fewer, arms that share a set look the same
GROWTH = 0.06  # a batch's share of the rounds so far: smaller batches cost time and gain nothing
MIN_BATCH = 32  # enough plays to estimate a batch's level and noise
MAX_BATCH = 4096  # so that memory does not grow with the horizon
EXPLORE = 0.9  # share of the horizon; by then hardly any play tries a new set
MIN_EVIDENCE = 30  # plays of a set before its standard error is trusted
CAUTION = 2.0  # standard errors off a set's mean reward, so that luck seldom wins


def _first_sweeps_were_cut(n: int, k: int, horizon: int, explore_rounds: int) -> bool:
    return horizon < SWEEPS * math.ceil(n / k)


def _two_batches(n: int, k: int, horizon: int) -> int:
    return max(MIN_BATCH, math.ceil(SWEEPS * n / k)) + MIN_BATCH


@declares(cut_short=_first_sweeps_were_cut, needs=_two_batches, machine_dependent=True)
def thompson(n: int, k: int, horizon: int, rng: np.random.Generator) -> Exploration:
    """Play each arm about as often as it is likely to be among the k with the largest gains."""
    if k == n:
        return np.arange(n)
    gains: Gains | None = None
    evidence = BestSet()
    best = np.arange(k)
    played, budget = 0, math.ceil(EXPLORE * horizon)
    while played < budget:
        rows = min(max(MIN_BATCH, int(GROWTH * played)), MAX_BATCH)
        if gains is None:
            chances = np.full(n, k / n)
            rows = max(rows, math.ceil(SWEEPS * n / k))
        else:
            width = 1 - played / horizon  # what is learnt late has little time to pay off
            chances = top_chances(gains.mean, width * np.sqrt(gains.variance), k)
        sets = deal(chances, min(rows, budget - played), k, rng)
        rewards = (yield Batch(sets, best=best))[:, 0]
        played += len(sets)

        if gains is not None:
            evidence.add(favourite(sets, gains), sets, rewards)
            gains.update(chances, sets, rewards)
        elif rewards.std() > TINY:  # equal rewards, up to rounding, say nothing
            gains = Gains(n, sets, rewards)
        if evidence.best is not None:
            best = evidence.best.arms
        else:
            best = sets[0] if gains is None else favourite(sets, gains)
    return best


def top_chances(mean: Floats, deviation: Floats, k: int) -> Floats:
    """Return each normal variable's chance to clear the bar that k of them clear on average."""

    def above(bar: float) -> Floats:
        z = (mean - bar) / deviation
        # NumPy has no normal distribution function. This one is within 0.0002 of it.
        tanh: Floats = np.tanh(math.sqrt(2 / math.pi) * z * (1 + 0.044715 * z * z))
        return (1 + tanh) / 2

    low, high = (mean - 8 * deviation).min(), (mean + 8 * deviation).max()
    for _ in range(30):  # bisection, to a billionth of the range
        bar = (low + high) / 2
        low, high = (bar, high) if above(bar).sum() > k else (low, bar)
    return above(low)


def deal(chances: Floats, rows: int, k: int, rng: np.random.Generator) -> Indices:
    """Return random sets of k distinct arms, with each arm in its share of them, give or take one.

    The chances are at most 1 and sum to k, or just over. Systematic sampling lays the arms out in
    runs, which are cut into k columns. Each column is then shuffled.
    """
    order = rng.permutation(len(chances))
    ends = np.cumsum(chances[order])
    points = (np.arange(rows * k) + rng.random()) / (rows * k) * ends[-1]
    columns = order[np.searchsorted(ends, points)].reshape(k, rows)
    previous = np.full(rows, -1)
    for column in columns:
        # The first run may continue the previous column's last. Its arm must go to other rows.
        first = column[0]
        rng.shuffle(column[np.count_nonzero(column == first) :])
        column[np.argsort(rng.random(rows) + (previous == first))] = column.copy()
        previous = column
    return np.sort(columns.T, axis=1)


def favourite(sets: Indices, gains: Gains) -> Indices:
    """Return the one of these sets that the model rates highest."""
    return np.array(sets[gains.mean[sets].sum(axis=1).argmax()])


@dataclass
class SetRewards:
    """The rewards of one set."""

    arms: Indices
    plays: int = 0
    total: float = 0
    squares: float = 0

    def lower_bound(self) -> float:
        mean = self.total / self.plays
        variance = max(self.squares / self.plays - mean**2, 0)
        return mean - CAUTION * math.sqrt(variance / self.plays)


class BestSet:
    """Keeps the set whose own rewards vouch for it best.

    The model cannot be trusted with that. Where the reward saturates, the k largest gains can
    belong to arms that add a little to a good set, and are worth almost nothing together.
    """

    def __init__(self) -> None:
        self.best: SetRewards | None = None
        self._latest: SetRewards | None = None

    def add(self, arms: Indices, sets: Indices, rewards: Floats) -> None:
        """Count a batch's plays of `arms`, a set that was picked without seeing these rewards."""
        known = (t for t in (self.best, self._latest) if t and np.array_equal(t.arms, arms))
        tally = self._latest = next(known, SetRewards(arms))
        own = rewards[(sets == arms).all(axis=1)]
        tally.plays += len(own)
        tally.total += own.sum()
        tally.squares += own @ own
        if tally.plays >= MIN_EVIDENCE and (
            self.best is None or tally.lower_bound() > self.best.lower_bound()
        ):
            self.best = tally
