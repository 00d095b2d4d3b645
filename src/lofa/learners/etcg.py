"""Explore-then-commit greedy (Nie, Agarwal, Umrawal, Aggarwal and Quinn, UAI 2022)."""

import numpy as np

from lofa.learners.estimates import best_extension, plays_per_candidate
from lofa.learners.protocol import Exploration


def etcg(
    n: int, k: int, horizon: int, rng: np.random.Generator, *, plays_factor: float = 1
) -> Exploration:
    """In each of k phases, try every extension of the chosen set and keep the best."""
    repeats = plays_per_candidate(n, k, horizon, plays_factor)
    chosen: list[int] = []  # S
    for _ in range(k):
        outside = np.delete(np.arange(n), chosen)
        chosen.append((yield from best_extension(chosen, outside, repeats)))
    return chosen
