"""The independent cascade and linear threshold models, on the compiled kernel."""

import os
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from lofa import extras
from lofa.environments import compiled, layout
from lofa.errors import LofaError, refuse_unknown
from lofa.networks.network import Network

METHODS = ("auto", "scalar", "block", "threshold")  # the kernel's `Method`, in its order


class Diffusion:
    """A network in which every play is a fresh diffusion that returns the nodes it activated.

    `play(sets, repeats)` plays each row of the int32 array `sets` `repeats` times in turn.
    """

    def __init__(self, network: Network, seed: np.random.SeedSequence, method: str) -> None:
        compiled.ensure_current()
        from lofa.environments import _kernel

        available = _kernel.INSTRUCTION_SETS
        chosen = os.environ.get("LOFA_INSTRUCTIONS") or available[0]
        if chosen not in available:
            raise LofaError(f"LOFA_INSTRUCTIONS is {chosen!r}; here use {' or '.join(available)}.")
        self._kernel = _kernel.Kernel(
            layout.out_arcs(network),
            layout.bundles(network, empty=method in ("scalar", "threshold")),
            np.random.PCG64(seed).random_raw(32),
            METHODS.index(method),
            available.index(chosen),
        )
        self.network = network
        # The kernel's own method: a Python wrapper would cost as much as a small cascade.
        self.play: Callable[[NDArray[np.int32], int], NDArray[np.int32]] = self._kernel.play
        self._method = method

    def reverse_reachable(
        self, seed: np.random.SeedSequence, avoid: NDArray[np.bool], max_sets: int, max_visits: int
    ) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Sample the sets of nodes that would activate a random node: all members, and sizes.

        Sets that hold a node flagged in `avoid` are abandoned early and left out.
        """
        forward = self.network
        order = np.argsort(forward.targets, kind="stable")
        backward = Network(
            forward.labels,
            sources=forward.targets[order],
            targets=forward.sources[order],
            probabilities=forward.probabilities[order],
        )
        root_seed, kernel_seed = seed.spawn(2)
        method = "threshold" if self._method == "threshold" else "scalar"
        # Taking the roots in turn, not independently, spares most of the noise in small gains.
        turns = np.argsort(np.random.PCG64(root_seed).random_raw(forward.n), kind="stable")
        roots = np.resize(turns.astype(np.int32), max_sets)
        members = np.empty(max_visits + forward.n, np.int32)
        kernel = Diffusion(backward, kernel_seed, method)._kernel
        sizes = kernel.reach(roots, avoid, members)
        return members[: sizes.sum()], sizes[sizes > 0]


def independent_cascade(network: Network, seed: np.random.SeedSequence) -> Diffusion:
    """Each newly active node gets one try at each out-neighbour, with the arc's probability."""
    return Diffusion(network, seed, "auto")


def linear_threshold(network: Network, seed: np.random.SeedSequence) -> Diffusion:
    """A node activates once the weight of its active in-neighbours reaches a uniform threshold."""
    extras.load("threshold").refuse_excess(network)
    return Diffusion(network, seed, "threshold")


MODELS = {"independent-cascade": independent_cascade, "linear-threshold": linear_threshold}
DEFAULT_MODEL = "independent-cascade"


def simulator(network: Network, model: str, seed: np.random.SeedSequence) -> Diffusion:
    refuse_unknown(model, MODELS, "model")
    return MODELS[model](network, seed)
