"""MSE3 (Pasteris, Rumi, Vitale and Cesa-Bianchi, AISTATS 2024), after its authors' code."""

import math

import numpy as np

from lofa.errors import LofaError
from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares

MAX_EXPONENT = 100


def _until_the_weights_move(n: int, k: int, horizon: int) -> int:
    """The horizon T at which the default rate times T reaches ln n, the log-odds against an arm."""
    return math.ceil(8 * k * (n + k - 1) * math.log(n))


@declares(anytime=True, needs=_until_the_weights_move)
def mse3(
    n: int,
    k: int,
    horizon: int,
    rng: np.random.Generator,
    *,
    rate: float | None = None,
    rate_factor: float = 1,
    count_repeats: bool = True,
) -> Exploration:
    """Draw k arms from one distribution, with replacement, and reweight them by the reward.

    The authors' notebooks have `rate=0.01`, and their code has `count_repeats=False`. Our
    rate is their code's for a known horizon, and repeats count as in a later account of the theory.
    """
    if rate is None:
        rate = math.sqrt(math.log(n) / (8 * k * horizon * (n + k - 1)))  # eta
    elif not isinstance(rate, int | float) or not 0 <= rate < math.inf:
        raise LofaError(f"the rate of mse3 is {rate!r}, but must be a number, 0 or more.")
    rate *= rate_factor
    chances = np.full(n, 1 / n)  # p

    for _ in range(horizon):
        ends = chances.cumsum()
        drawn = ends.searchsorted(rng.random(k) * ends[-1], "right").tolist()
        reward = (yield Batch([drawn])).item()
        for arm in set(drawn):
            times = drawn.count(arm) if count_repeats else 1  # c
            chances[arm] *= math.exp(min(MAX_EXPONENT, rate * times * reward / chances[arm]))
        chances /= chances.sum()
    return np.argsort(-chances, kind="stable")[:k]
