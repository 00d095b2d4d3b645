"""Streeter and Golovin's online greedy with opaque feedback, as Nie et al. (UAI 2022) run it."""

import math

import numpy as np

from lofa.learners.horizons import declares
from lofa.learners.protocol import Batch, Exploration

LEAST_WEIGHT = 1e-300  # so that a slot can always draw, however long the horizon


def _until_gamma_is_a_chance(n: int, k: int, horizon: int) -> int:
    return math.ceil(k**3 * n * math.log(n))


@declares(anytime=True, needs=_until_gamma_is_a_chance)
def og_opaque(n: int, k: int, horizon: int, rng: np.random.Generator) -> Exploration:
    """Each of k slots learns by exponential weights which arm to add to the slots before it."""
    if k == n:
        return np.arange(n)
    exploring = min(1 / 2, k * (n * math.log(n) / horizon) ** (1 / 3))  # gamma
    rate = math.sqrt(k * math.log(n) / (exploring * horizon))  # epsilon
    weights = np.ones((k, n))

    def draw(slots: int) -> list[int]:
        """Let the first slots each draw an arm from outside the set, in proportion to weight."""
        chosen: list[int] = []
        for row in weights[:slots].copy():
            for arm in chosen:
                row[arm] = 0
            ends = row.cumsum()
            chosen.append(int(ends.searchsorted(rng.random() * ends[-1], "right")))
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
        weights[slot, arm] *= math.exp(rate * rewards[0, 0])
        weights[slot] = np.maximum(weights[slot] / weights[slot].max(), LEAST_WEIGHT)

    heaviest: list[int] = []
    for row in weights:
        row[heaviest] = 0
        heaviest.append(int(row.argmax()))
    return heaviest
