"""How often a whole head_to_head.csv holds a mistake, which should be at most 5%.

It prints the share of 1,000 simulated files of 84 pairs in which any interval misses its ratio.
With 3 to 1,000 runs, that is 2.4% to 5.4% for normal and for skewed regrets. If one run in twenty
has five times the usual regret, it is 44%, 100%, 44% and 3.6% with 3, 10, 100 and 1,000 runs.
"""

import numpy as np
import pandas as pd

from lofa_workflow.pages.head_to_head import head_to_head

LEARNERS, HORIZONS = 7, 4
# Each draws regrets with a mean of 1.
SHAPES = {
    "normal": lambda rng, size: rng.normal(1, 0.3, size),
    "skewed": lambda rng, size: rng.gamma(1 / 0.3**2, 0.3**2, size),
    "rare failures": lambda rng, size: (
        (rng.normal(1, 0.1, size) + 4 * (rng.random(size) < 0.05)) / 1.2
    ),
}


def mistaken_tables(shape, runs, tables, seed=0):
    """Return the share of tables in which any interval misses the true ratio.

    The learners' true means are 1, 2, 3 and so on. Every other one has next to no spread, as a
    learner that never commits has, so the noise of its rival is not averaged with any other.
    """
    rng, mistakes = np.random.default_rng(seed), 0
    cases = pd.MultiIndex.from_product(
        [range(HORIZONS), range(1, LEARNERS + 1)], names=["horizon", "algorithm"]
    ).to_frame(index=False)
    means = cases.algorithm.to_numpy()[:, None]
    for _ in range(tables):
        size = len(cases), runs
        regrets = means * np.where(means % 2, SHAPES[shape](rng, size), rng.normal(1, 0.01, size))
        summary = {"regret_mean": regrets.mean(axis=1), "regret_sd": regrets.std(axis=1, ddof=1)}
        rows = head_to_head(cases.assign(variant="", k=1, runs=runs, **summary))
        truth = rows.algorithm / rows.against
        mistakes += ((truth < rows.low) | (truth > rows.high)).any()
    return mistakes / tables


if __name__ == "__main__":
    for shape in SHAPES:
        shares = (mistaken_tables(shape, runs, 1000) for runs in (3, 10, 100, 1000))
        print(f"| {shape} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)
