"""Find the horizon from which LOFA earns more than random play, on generated rewards.

    python benchmarks/horizons.py            # the figures in docs/campaigns.md
    python benchmarks/horizons.py 1000000    # the tasks on which the warning's factor was chosen

LOFA explores with small sets, for a share of the rounds that goes as (n k / T)^(1/3). What a good
set earns above a random one goes as 1 - k / n. The two balance at a multiple of
T = n k / (1 - k / n)^3. A campaign warns below the least power of two at which LOFA's mean regret
is under random play's for every size and every noise.
"""

import math
import sys
from itertools import product

import pandas as pd
from frugal import Task

from lofa.learners.lofa import lofa

SIZES = [(n, k) for n, k in product([6, 12, 30, 60], [1, 2, 4, 8, 20]) if k < n]
MULTIPLES = [0.5, 1, 2, 4, 8]
TASKS = 36  # of each size: every kind of reward with every noise


def runs(first):
    for number, ((n, k), _) in enumerate(product(SIZES, range(TASKS)), first):
        task = Task(number, n, k)
        if task.best - task.random > 1e-9:  # or every set is as good as any other
            for multiple in MULTIPLES:
                horizon = math.ceil(multiple * n * k / (1 - k / n) ** 3)
                yield n, k, task.noise, task.kind.__name__, multiple, task.share(lofa, horizon)


if __name__ == "__main__":
    columns = ["n", "k", "noise", "reward", "multiple", "share"]
    table = pd.DataFrame(runs(int(sys.argv[1]) if sys.argv[1:] else 0), columns=columns)
    print("LOFA's mean regret, as a share of random play's:")
    for by in (["n", "k"], "noise", "reward"):
        print(table.pivot_table("share", by, "multiple").round(2), end="\n\n")
    by_multiple = table.assign(wins=table.share < 1).groupby("multiple")
    print(by_multiple.agg(runs=("share", "size"), share=("share", "mean"), wins=("wins", "mean")))
