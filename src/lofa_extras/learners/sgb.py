"""The stochastic-greedy bandit (Fourati, Quinn, Alouini and Aggarwal, AAAI 2024).

This is our reconstruction from the paper's abstract. The exponents give the regret rate that the
abstract states, but the constants are unchecked.
"""

import math

import numpy as np

from lofa.learners.estimates import best_extension
from lofa.learners.protocol import Exploration
from lofa.learners.traits import declares


def _plan(n: int, k: int, horizon: int) -> tuple[float, float]:
    """Return the plays of each candidate, and the share of the arms that a phase tries."""
    log_horizon = math.log(max(horizon, 2))  # ln 1 = 0 would divide by zero
    repeats = (k * horizon / (2 * n * math.sqrt(log_horizon))) ** (2 / 3)  # m, before rounding
    epsilon = (n * k**2 / (4 * horizon * log_horizon)) ** (1 / 3)
    return repeats, min(1, math.log(1 / epsilon) / k)


def _exploration(n: int, k: int, horizon: int) -> int:
    repeats, share = _plan(n, k, horizon)
    return math.ceil(repeats) * sum(max(1, math.ceil((n - phase) * share)) for phase in range(k))


@declares(needs=_exploration)
def sgb(
    n: int,
    k: int,
    horizon: int,
    rng: np.random.Generator,
    *,
    plays_factor: float = 1,
    sample_factor: float = 1,
) -> Exploration:
    """ETCG, except that each of the k phases tries only a random sample of the arms."""
    plays, share = _plan(n, k, horizon)
    repeats, share = math.ceil(plays_factor * plays), min(1, sample_factor * share)
    chosen: list[int] = []  # S
    for _ in range(k):
        outside = np.delete(np.arange(n), chosen)
        sample = rng.choice(outside, max(1, math.ceil(len(outside) * share)), replace=False)
        chosen.append((yield from best_extension(chosen, sample, repeats)))
    return chosen
