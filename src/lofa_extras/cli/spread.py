"""Estimate the mean spread of one set."""

import math

import numpy as np

from lofa.environments.diffusion import simulator
from lofa.experiment.runner import MAX_PLAYS, Progress
from lofa.networks.network import Network


def spread(
    network: Network, model: str, arms: list[int], samples: int, seed: int, progress: Progress
) -> tuple[float, float | None]:
    """Return the mean number of nodes activated, and its standard error if it has one."""
    play = simulator(network, model, np.random.SeedSequence(seed)).play
    counts = np.zeros(network.n + 1, np.int64)
    for done in range(0, samples, MAX_PLAYS):
        spreads = play(np.array([arms], np.int32), min(MAX_PLAYS, samples - done))
        counts += np.bincount(spreads, minlength=len(counts))
        progress(len(spreads))
    sizes = np.arange(len(counts))
    mean = float(np.average(sizes, weights=counts))
    variance = float(np.average((sizes - mean) ** 2, weights=counts))
    return mean, math.sqrt(variance / (samples - 1)) if samples > 1 else None
