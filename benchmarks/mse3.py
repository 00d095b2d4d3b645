"""Run MSE3 on its authors' example, with our settings and with theirs, and print the total reward.

./run python benchmarks/mse3.py

The example has 20 items, k = 3 and T = 100,000. Each item drawn succeeds with chance 0.1, or 0.3
for the three best, and the reward is 1 if any succeeds. In the mean of 40 runs, their settings earn
34,691 (standard error 2,149) and ours 56,041 (583).
"""

from functools import partial

import numpy as np

from lofa.experiment.runner import Problem, run
from lofa_extras.learners.mse3 import mse3

RUNS = 40
CHANCES = np.array([0.3] * 3 + [0.1] * 17)


def total_reward(seed: int, **parameters: object) -> float:
    """Each draw is a fresh coin, also of an item drawn twice. The reward is 1 if any lands."""
    coin_seed, learner_seed = np.random.SeedSequence(seed).spawn(2)
    coins = np.random.default_rng(coin_seed)

    def play(sets, repeats):
        return (coins.random(sets.shape) < CHANCES[sets]).any(axis=1).astype(float)

    return run(partial(mse3, **parameters), Problem(20, 3, 100_000), play, learner_seed).total


if __name__ == "__main__":
    for name, parameters in [("ours", {}), ("theirs", {"rate": 0.01, "count_repeats": False})]:
        totals = np.array([total_reward(seed, **parameters) for seed in range(RUNS)])
        sd = totals.std(ddof=1)
        print(
            f"{name}: mean {totals.mean():,.0f}, standard error {sd / RUNS**0.5:,.0f}, sd {sd:,.0f}"
        )
