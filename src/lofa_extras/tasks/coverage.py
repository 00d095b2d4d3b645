"""Two larger tasks, in which each customer is served by the best of the chosen items."""

from functools import partial

import numpy as np

from lofa_extras.tasks.detection import sampled
from lofa_extras.tasks.task import Task

_best = partial(np.max, axis=0, initial=0)  # of the chosen items' chances, for each customer


def topics() -> Task:
    """Offer some of 30 articles on 20 topics. The reward is the share of 50 readers served."""
    rng = np.random.default_rng(1)
    covers = rng.random((30, 20)) < rng.uniform(0.03, 0.25, (30, 1))
    return sampled("article", covers, rng.dirichlet(np.ones(20)), 50, _best)


def depots() -> Task:
    """Open some of 50 depots. The reward is the share of 100 orders that arrive in time."""
    rng = np.random.default_rng(2)
    sites, towns = rng.random((50, 2)), rng.random((40, 2))
    in_time = np.exp(-4 * np.linalg.norm(towns - sites[:, None], axis=2))
    return sampled("depot", in_time, rng.dirichlet(np.ones(40)), 100, _best)
