"""Streeter and Golovin's online greedy with opaque feedback, as Nie et al. (UAI 2022) run it."""

import math

import numpy as np

from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares

MAX_EXPONENT = 700  # about the most that a float can hold
LEAST_WEIGHT = 1e-300  # so that a slot can always draw, however long the horizon


def _until_gamma_is_a_chance(n: int, k: int, horizon: int) -> int:
    return math.ceil(k**3 * n * math.log(n))


@declares(anytime=True, needs=_until_gamma_is_a_chance)
def og_opaque(
    n: int,
    k: int,
    horizon: int,
    rng: np.random.Generator,
    *,
    explore_factor: float = 1,
    rate_factor: float = 1,
) -> Exploration:
    """Each of k slots learns by exponential weights which arm to add to the slots before it."""
    if k == n:
        return np.arange(n)
    exploring = explore_factor * min(1 / 2, k * (n * math.log(n) / horizon) ** (1 / 3))  # gamma
    rate = rate_factor * math.sqrt(k * math.log(n) / (exploring * horizon))  # epsilon
    weights = np.ones((k, n))

    def draw(slots: int, heaviest: bool = False) -> list[int]:
        """Let the first slots each take an arm from outside the set, in proportion to weight."""
        chosen: list[int] = []
        for row in weights[:slots].copy():
            for arm in chosen:
                row[arm] = 0
            ends = row.cumsum()
            pick = row.argmax() if heaviest else ends.searchsorted(rng.random() * ends[-1], "right")
            chosen.append(int(pick))
        return chosen

    for _ in range(horizon):
        if rng.random() >= exploring:
            yield Batch([draw(k)])
            continue
        slot = int(rng.integers(k))  # e, counted from 0
        before = draw(slot)
        while (arm := int(rng.integers(n))) in before:  # a, uniform among the rest
            pass
        rewards = yield Batch([[*before, arm]])
        weights[slot, arm] *= math.exp(min(MAX_EXPONENT, rate * rewards[0, 0]))
        weights[slot] = np.maximum(weights[slot] / weights[slot].max(), LEAST_WEIGHT)
    return draw(k, heaviest=True)
