"""A baseline that learns nothing."""

import numpy as np

from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares

PLAYS_PER_BATCH = 4096


@declares(anytime=True)
def uniform(n: int, k: int, horizon: int, rng: np.random.Generator) -> Exploration:
    """Play a new, uniformly random set of k arms in every round."""
    while True:
        # Floyd's sampling without replacement, for all rows at once.
        sets = np.empty((PLAYS_PER_BATCH, k), int)
        for column, top in enumerate(range(n - k, n)):
            draw = rng.integers(top + 1, size=PLAYS_PER_BATCH)
            taken = (sets[:, :column] == draw[:, None]).any(axis=1)
            sets[:, column] = np.where(taken, top, draw)
        yield Batch(sets, best=sets[0])
