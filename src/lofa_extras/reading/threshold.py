"""Under linear threshold the weights into a node sum to at most 1, which rounding can spoil."""

from dataclasses import replace

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.network import Network

Numbers = np.typing.NDArray[np.float64]

TOLERANCE = 1e-6  # of a sum, which the simulator takes as it is
COARSE_EXCESS = 0.05  # the most that weights of one or two digits may blame on rounding


def refuse_excess(network: Network, name: str = "", allowed: Numbers | float = 0) -> None:
    sums = _sums(network, network.probabilities)
    over = np.flatnonzero((sums > 1 + TOLERANCE) & (sums - 1 >= allowed * (1 - 1e-9)))
    if over.size:
        worst = over[sums[over].argmax()]
        message = (
            "linear-threshold needs the weights into each node to sum to at most 1, but those into "
            f"{network.labels[worst]!r} sum to {sums[worst]:.9g}, which is {sums[worst] - 1:.3g} "
            f"too much. Pass {option('probability', 'weighted-cascade')}, or use smaller weights."
        )
        raise LofaError(f"{name}: {message}" if name else message)


def without_rounding(network: Network, name: str, decimals: int) -> tuple[Network, list[str]]:
    """Scale to 1 each sum whose excess the weights' last digits explain, and refuse any other."""
    sums = _sums(network, network.probabilities)
    if not (over := sums > 1 + TOLERANCE).any():
        return network, []
    refuse_excess(network, name, _rounding(network, decimals))
    scaled = network.probabilities / np.where(over, sums, 1)[network.targets]
    found = f"the weights into {over.sum():,} node(s) sum to as much as {sums.max():.9g}"
    note = f"{found}, which rounding explains, so they were scaled to sum to 1"
    return replace(network, probabilities=scaled), [note]


def _rounding(network: Network, decimals: int) -> Numbers:
    """Return how much rounding may have added to each node's sum: half a last digit for each arc.

    Programs print a fixed number of decimals or of significant digits, and may drop trailing
    zeros. So the longest weight tells the precision of all. But someone who writes 0.3 most likely
    means exactly that, so it is taken as 0.30.
    """
    values, which = np.unique(network.probabilities, return_inverse=True)
    printed = [np.format_float_scientific(value, trim="-").partition("e") for value in values]
    digits = np.array([len(mantissa.replace(".", "")) for mantissa, _, _ in printed])
    powers = np.array([int(power) for _, _, power in printed])
    digits = np.maximum(digits, np.where((values > 0) & (values < 1), decimals + powers + 1, 0))
    decimals = max(2, (digits - 1 - powers).max())  # one decimal is a choice, not a rounding
    last = np.maximum(-decimals, np.minimum(powers + 1 - digits.max(), -2))
    slack = _sums(network, np.where(values > 0, 10.0**last / 2, 0)[which])
    return slack if digits.max() > 2 else np.minimum(slack, COARSE_EXCESS)


def _sums(network: Network, values: Numbers) -> Numbers:
    return np.bincount(network.targets, values, minlength=network.n).astype(np.float64)
