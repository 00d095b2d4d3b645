"""Offline greedy on the true expected spread: the benchmark that regret is measured against."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa.environments.diffusion import Diffusion, simulator
from lofa.errors import LofaError
from lofa.networks.network import Network

SETS_PER_NODE = 2**13
MAX_SETS = 2**22
MAX_VISITS = 2**25  # nodes visited for one sample of sets, which bounds its time and memory
TARGET_STDERR = 4e-5
MAX_ACTIVATIONS = 2**29  # in all plays of one estimate, which bounds its time


class Greedy(NamedTuple):
    arms: list[int]  # in the order chosen
    value: float  # their expected spread, as a fraction of n
    stderr: float  # of `value`
    samples: int  # diffusions behind `value`, all independent of those that chose the arms


def greedy(network: Network, model: str, k: int, seed: int = 0, order: Any = ()) -> Greedy:
    """Choose k nodes greedily and estimate their spread.

    A smaller k gives a prefix of the arms, so those of a larger k may be given as the `order`.
    """
    if not 1 <= k <= network.n:
        raise LofaError(f"k is {k}, but must be from 1 to n = {network.n}.")
    choice_seed, value_seed = np.random.SeedSequence(seed).spawn(2)
    diffusion = simulator(network, model, value_seed)
    arms = list(islice(order or _greedy_order(diffusion, choice_seed), k))
    return Greedy(arms, *_estimate(diffusion, arms))


def _greedy_order(diffusion: Diffusion, seed: np.random.SeedSequence) -> Iterator[int]:
    """Yield every node, each time the one in most reverse-reachable sets not yet covered.

    Where the spread saturates, the first node covers nearly all of a sample and leaves too little
    to rank the rest. So a depleted sample is replaced by fresh sets that avoid the chosen nodes.
    """
    n = diffusion.network.n
    chosen = np.zeros(n, bool)
    while True:
        sets = min(MAX_SETS, SETS_PER_NODE * n)
        members, sizes = diffusion.reverse_reachable(seed.spawn(1)[0], chosen, sets, MAX_VISITS)
        gains = _occurrences(members, n) - chosen
        depleted = len(members) // 8
        while len(members) >= depleted:
            best = int(gains.argmax())
            yield best
            chosen[best] = True
            covered = np.zeros(len(sizes), bool)
            covered[np.cumsum(sizes).searchsorted(np.flatnonzero(members == best), "right")] = True
            kept = np.repeat(~covered, sizes)
            rest = members[kept]
            if 2 * len(rest) < len(members):  # count whichever part is the smaller
                gains = _occurrences(rest, n) - chosen
            else:
                gains -= _occurrences(members[~kept], n)
                gains[best] = -1
            members, sizes = rest, sizes[~covered]


def _occurrences(nodes: NDArray[np.int32], n: int) -> NDArray[np.int64]:
    counts = np.zeros(n, np.int64)
    np.add.at(counts, nodes, 1)  # bincount would first copy the nodes to 64 bits
    return counts


def _estimate(diffusion: Diffusion, arms: list[int]) -> tuple[float, float, int]:
    """Return the mean of `arms`, its error and the plays, at the target error or the limit."""
    n, sets = diffusion.network.n, np.array([arms], np.int32)
    plays = 2**14 if n <= 2**14 else 2**11  # between two looks at the error
    samples = total = squares = 0  # whole numbers, so that no machine rounds them differently
    while True:
        spreads = diffusion.play(sets, plays).astype(np.int64)
        samples += len(spreads)
        total += int(spreads.sum())
        high, low = np.divmod(spreads * spreads, 2**32)  # one sum could overflow on a huge graph
        squares += int(high.sum()) * 2**32 + int(low.sum())
        stderr = math.sqrt((samples * squares - total**2) / (samples - 1)) / (samples * n)
        if stderr < TARGET_STDERR or total > MAX_ACTIVATIONS:
            return total / (samples * n), stderr, samples
