"""Two larger tasks, in which each customer is served by the best of the chosen items."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa_extras.tasks.task import Task


def topics() -> Task:
    """Offer some of 30 articles on 20 topics. The reward is the share of 50 readers served."""
    rng = np.random.default_rng(1)
    covers = rng.random((30, 20)) < rng.uniform(0.03, 0.25, (30, 1))
    return _best_of("article", covers, rng.dirichlet(np.ones(20)), 50)


def depots() -> Task:
    """Open some of 50 depots. The reward is the share of 100 orders that arrive in time."""
    rng = np.random.default_rng(2)
    sites, towns = rng.random((50, 2)), rng.random((40, 2))
    in_time = np.exp(-4 * np.linalg.norm(towns - sites[:, None], axis=2))
    return _best_of("depot", in_time, rng.dirichlet(np.ones(40)), 100)


def _best_of(noun: str, serves: NDArray[Any], shares: NDArray[Any], customers: int) -> Task:
    """`serves[i, j]` is the chance that item i satisfies a customer of kind j."""
    rows = {f"{noun} {row + 1}": row for row in range(len(serves))}

    def expected(chosen: list[str]) -> float:
        return min(1, float(shares @ serves[[rows[name] for name in chosen]].max(0, initial=0)))

    def reward(chosen: list[str], rng: np.random.Generator, size: int | None = None) -> Any:
        return rng.binomial(customers, expected(chosen), size) / customers

    return Task(list(rows), reward, expected=expected)
