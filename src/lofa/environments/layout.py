"""Arrange a network's arcs into the arrays that `kernel/kernel.h` describes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.networks.network import Network

KernelArrays = tuple[NDArray[Any], ...]
CHUNK = 64  # arcs that the scalar path tries at once
ALMOST_ONE = 1 - 2.0**-53


def out_arcs(network: Network) -> KernelArrays:
    """Return what the scalar paths read: each node's out-arcs, without those that never fire."""
    live = network.probabilities > 0
    probabilities = network.probabilities[live]
    # An arc fires if 64 random bits are at most its limit.
    limit = np.maximum(_fixed_point(probabilities), 1) - np.uint64(1)
    limit[probabilities == 1] = np.iinfo(np.uint64).max
    top_byte = (limit >> np.uint64(56)).astype(np.uint8)
    top_byte = np.concatenate([top_byte, np.zeros(CHUNK, np.uint8)])  # whole chunks are read
    out_degrees = np.bincount(network.sources[live], minlength=network.n)
    return _offsets(out_degrees), network.targets[live].astype(np.int32), limit, top_byte


def bundles(network: Network, *, empty: bool = False) -> KernelArrays:
    """Return what the bit-parallel path reads: in-arcs bundled by target and probability.

    With `empty` there are no arcs, which saves their memory where that path is never taken.
    """
    arcs = np.empty(0, np.intp) if empty else np.flatnonzero(network.probabilities > 0)
    arcs = arcs[np.lexsort((network.probabilities[arcs], network.targets[arcs]))]
    sources, targets = network.sources[arcs], network.targets[arcs]
    probabilities = network.probabilities[arcs]

    new_target = np.diff(targets, prepend=-1) != 0
    new_probability = np.diff(probabilities, prepend=0) != 0
    starts = np.flatnonzero(new_target | new_probability)
    first_bundle = _offsets(np.bincount(targets[starts], minlength=network.n))
    first_source = np.append(starts, len(arcs)).astype(np.int64)
    sizes = np.diff(first_source)
    _, digits = np.frexp(sizes - 1)  # the least b with 2**b >= the bundle's size
    first_plane = _offsets(digits + 1)
    odds = _digit_odds(1 - probabilities[starts], digits, first_plane)
    # A node with an arc to an earlier one calls for another sweep when it becomes active.
    feeds_back = np.zeros(network.n, np.uint8)
    feeds_back[sources[sources > targets]] = 1
    return first_bundle, first_source, first_plane, sources.astype(np.int32), odds, feeds_back


def _digit_odds(
    miss: NDArray[np.float64], digits: NDArray[np.int32], first_plane: NDArray[np.int64]
) -> NDArray[np.uint64]:
    """Return the chance of a 1 in each binary digit of each bundle's number of failures.

    That number is geometric, so its digits are independent: with r = miss**(2**j), digit j is 1
    with chance r / (1 + r). The last plane stands for all higher digits, and has chance r.
    """
    chance = np.empty(first_plane[-1])
    plane = first_plane[:-1]
    while len(plane):
        is_digit = digits > 0  # or else the bundle's last plane
        chance[plane] = np.where(is_digit, miss / (1 + miss), miss)
        plane = plane[is_digit] + 1
        digits = digits[is_digit] - 1
        miss = np.square(miss[is_digit])
    return _fixed_point(chance)


def _fixed_point(fractions: NDArray[np.float64]) -> NDArray[np.uint64]:
    return (np.minimum(fractions, ALMOST_ONE) * 2.0**64).astype(np.uint64)


def _offsets(sizes: NDArray[Any]) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])
