"""How the greedy learners estimate the value of a set: by the mean of m plays."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.learners.protocol import Batch, Rewards

PLAYS_PER_BATCH = 2**16  # keeps memory flat however large n and m are


def plays_per_candidate(n: int, k: int, horizon: int, factor: float = 1) -> int:
    """Return the paper's m, which is at least 1. Only a tuned learner has another `factor`."""
    root = math.sqrt(2 * math.log(horizon))
    return max(1, math.ceil(factor * (horizon * root / (n + 2 * n * k * root)) ** (2 / 3)))


def best_extension(
    chosen: list[int], candidates: NDArray[Any], repeats: int
) -> Generator[Batch, Rewards, int]:
    """Play `chosen` with each candidate `repeats` times, and return the one with the best mean."""
    per_batch = max(1, PLAYS_PER_BATCH // repeats)
    means = []
    for start in range(0, len(candidates), per_batch):
        part = candidates[start : start + per_batch]
        sets = np.column_stack([np.tile(np.array(chosen, int), (len(part), 1)), part])
        rewards = yield Batch(sets, repeats, best=chosen)
        means.append(rewards.mean(axis=1))
    return int(candidates[np.concatenate(means).argmax()])
