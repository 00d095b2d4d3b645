"""Xu and Umrawal's Lazy Online Forward Algorithm. docs/readings.md explains each repair."""

import heapq
from collections.abc import Generator
from dataclasses import dataclass
from functools import partial

import numpy as np

from lofa.learners.estimates import plays_per_candidate
from lofa.learners.protocol import Batch, Exploration, Rewards


@dataclass(slots=True)
class Candidate:
    """What the paper stores for a node u."""

    arm: int
    gain: float = 0  # mg1: what u adds to S
    mean: float = 0  # of S + u, from which `gain` came
    mean_after_best: float = 0  # of S + prev_best + u, from which mg2 comes
    previous_best: "Candidate | None" = None  # prev_best; None if u has no look-ahead
    measured_at: int = -1  # flag: the size of S when `gain` was set


def lofa(
    n: int,
    k: int,
    horizon: int,
    rng: np.random.Generator,
    *,
    look_ahead: bool = True,
    marginal_keys: bool = True,
    plays_factor: float = 1,
) -> Exploration:
    """CELF++ on the means of m plays: measure a node again only when it tops the heap."""
    repeats = plays_per_candidate(n, k, horizon, plays_factor)
    chosen: list[int] = []  # S
    chosen_mean = 0.0
    last_seed: Candidate | None = None
    current_best: Candidate | None = None

    def mean_with(*arms: int) -> Generator[Batch, Rewards, float]:
        rewards = yield Batch([[*chosen, *arms]], repeats, best=chosen)
        return float(rewards.sum()) / repeats

    def refresh(u: Candidate) -> Generator[Batch, Rewards, None]:
        nonlocal current_best
        if last_seed and u.previous_best is last_seed and u.measured_at == len(chosen) - 1:
            u.mean, u.previous_best = u.mean_after_best, None  # the look-ahead came true
        else:
            u.mean = yield from mean_with(u.arm)
            u.previous_best = current_best if look_ahead and len(chosen) + 2 <= k else None
            if u.previous_best:
                u.mean_after_best = yield from mean_with(u.previous_best.arm, u.arm)
        u.gain = u.mean - chosen_mean if marginal_keys else u.mean
        u.measured_at = len(chosen)
        if current_best is None or u.gain > current_best.gain:
            current_best = u

    candidates = [Candidate(arm) for arm in range(n)]
    for u in candidates:
        yield from refresh(u)
    heap = [(-u.gain, u.arm) for u in candidates]  # Q
    heapq.heapify(heap)

    while len(chosen) < k:
        u = candidates[heapq.heappop(heap)[1]]
        if u.measured_at == len(chosen):
            chosen.append(u.arm)
            chosen_mean, last_seed, current_best = u.mean, u, None
        else:
            yield from refresh(u)
            heapq.heappush(heap, (-u.gain, u.arm))
    return chosen


lofa_mean = partial(lofa, marginal_keys=False)  # heap keys are plain means, as printed
lofa_celf = partial(lofa, look_ahead=False)  # plain CELF
