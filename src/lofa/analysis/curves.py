"""What is read off a run's reward trace: its moving average and the shape of its rise."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.experiment.cell import Cell

WINDOW = 100
RISEN = 0.9  # of the reward of the run's final set


def window(horizon: int) -> int:
    """Return how many rounds a reward curve averages: fewer where a run is short."""
    return max(1, min(WINDOW, horizon // 10))


def moving_average(rewards: NDArray[Any]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Return each round from the first full window on, and the mean of the window ending there."""
    width = window(len(rewards))
    sums = np.concatenate([[0], np.cumsum(rewards, dtype=np.float64)])
    return np.arange(width, len(rewards) + 1), (sums[width:] - sums[:-width]) / width


def rise_rounds(cell: Cell) -> float:
    """Return the first round in which the moving average nears the reward of the final set."""
    assert cell.trace is not None
    rounds, average = moving_average(cell.trace)
    risen = rounds[average >= RISEN * cell.seed_set_reward * cell.unit]
    return float(risen[0]) if len(risen) else cell.key.horizon


def step_height(cell: Cell) -> float:
    """Return by how much ETCG's reward typically rises more between its phases than within them.

    Each phase is cut in halves. A staircase rises only from a second half to the next first half,
    and scores its step; an even ramp rises as much within a phase, and scores 0.
    """
    assert cell.trace is not None
    candidates = cell.n - np.arange(cell.key.k)
    repeats = cell.explore_rounds // candidates.sum()
    if not cell.committed or cell.key.k < 2 or candidates[-1] * repeats < 2:
        return math.nan
    ends = np.cumsum(candidates * repeats)
    phases = np.split(cell.trace[: cell.explore_rounds], ends[:-1])
    halves = [np.array_split(phase, 2) for phase in phases]
    first = np.array([early.mean() for early, _ in halves])
    second = np.array([late.mean() for _, late in halves])
    between_phases = np.median(first[1:] - second[:-1])
    within_phases = np.median(second - first)
    return float(between_phases - abs(within_phases)) / cell.unit
