"""Search each rival's constants on the generated problems that our two learners were tuned on.

    ./run python benchmarks/rivals.py > benchmarks/rivals.csv

Each row is one setting, with its regret as a share of random play's at a short and a long horizon,
and the mean of the two. The setting with a learner's lowest mean is in config/benchmark.yaml.
No problem or random seed here is one that a study reports.

The search tries powers of two, and for `og-opaque` 16 pairs of them. It has 36 tasks and four
networks, which count half each, at 365 and 50,000 rounds. Each task has one run, so close scores
are within noise. The slow `mse3` and `og-opaque` have 20,000 rounds in place of 50,000, on 12 tasks
and with fewer runs.

A single problem may favour other constants, as the paper's network does for MSE3's rate. After
50,000 rounds of the benchmark, tuning does not improve LOFA's or ETCG's mean, and on `topics` tuned
MSE3's reward falls as the run goes on.
"""

import argparse
from functools import cache, partial
from itertools import product

import numpy as np
from frugal import Task
from tuning import FIRST_SEED, MODEL, generate

from lofa.environments.diffusion import simulator
from lofa.experiment.greedy import greedy
from lofa.experiment.runner import Problem, run, streams
from lofa.learners.protocol import Learner
from lofa_extras.learners.registry import resolve


def grid(**exponents: range) -> list[dict[str, float]]:
    """Return the default setting, and every other combination of these powers of two."""
    settings = [
        {name: 2.0**power for name, power in zip(exponents, powers, strict=True)}
        for powers in product(*exponents.values())
        if any(powers)
    ]
    return [dict.fromkeys(exponents, 1.0), *settings]


GRIDS = {
    "lofa": grid(plays_factor=range(-4, 3)),
    "etcg": grid(plays_factor=range(-4, 3)),
    "dart": grid(epoch_factor=range(-6, 2)),
    "sgb": grid(plays_factor=range(-5, 2), sample_factor=range(-1, 4)),
    "mse3": grid(rate_factor=range(1, 7)),
    "og-opaque": [
        *grid(explore_factor=range(-4, 1, 2), rate_factor=range(3, 8, 2)),
        # The best of those lies in a corner, so the search goes on beyond it.
        *grid(explore_factor=range(-6, -1, 2), rate_factor=range(9, 12, 2))[1:],
    ],
}
# A horizon, how many tasks, and how many runs on each network
SHORT, LONG = (365, 36, 5), (50_000, 36, 3)
# These two play one set at a time, which takes tens of times as long.
LONG_FOR = {"mse3": (20_000, 12, 1), "og-opaque": (20_000, 12, 1)}

# In steps of 7, any six tasks in a row have all six kinds of reward, and 36 have every pair of a
# reward and a noise. `frugal` was tuned on numbers from 1,000,000 up.
TASKS = range(1_000_008, 2_000_000, 7)
NETWORKS = [
    ("social-a", "directed-0.1"),
    ("social-b", "directed-wc"),
    ("clustered", "undirected-wc"),
    ("large-sparse", "large-sparse"),
]
K = 4  # on the networks. A task has its own, from 2 to 6.
task = cache(Task)


def mean_reward(graph: str, setting: str, name: str, learner: Learner, horizon: int, seed: int):
    network = generate(graph, setting)
    environment_seed, learner_seed, _ = streams(seed, name, K, horizon)
    play = simulator(network, MODEL, environment_seed).play
    outcome = run(learner, Problem(network.n, K, horizon, (0, network.n)), play, learner_seed)
    return outcome.total / network.n / horizon


@cache
def greedy_and_random(graph: str, setting: str) -> tuple[float, float]:
    best = greedy(generate(graph, setting), MODEL, K, FIRST_SEED)[1]
    return best, mean_reward(graph, setting, *resolve("uniform"), 100_000, FIRST_SEED)


def share(name: str, learner: Learner, horizon: int, tasks: int, runs: int) -> float:
    """Return regret as a share of random play's. The tasks count for half, as do the networks."""
    on_tasks = [task(number).share(learner, horizon) for number in TASKS[:tasks]]
    on_networks = []
    for network, seed in product(NETWORKS, range(FIRST_SEED, FIRST_SEED + runs)):
        best, random = greedy_and_random(*network)
        earned = mean_reward(*network, name, learner, horizon, seed)
        on_networks.append((best - earned) / (best - random))
    return (np.mean(on_tasks) + np.mean(on_networks)) / 2


def row(name: str, setting: dict[str, float]) -> str:
    learner = partial(resolve(name)[1], **setting)
    short, long = (share(name, learner, *runs) for runs in (SHORT, LONG_FOR.get(name, LONG)))
    written = " ".join(f"{key}={value:.10g}" for key, value in setting.items())
    return f"{name},{written},{short:.4f},{long:.4f},{(short + long) / 2:.4f}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--learners", nargs="+", choices=GRIDS, default=list(GRIDS))
    names = parser.parse_args().learners
    print("algorithm,setting,short,long,mean")
    for name in names:
        for setting in GRIDS[name]:
            print(row(name, setting), flush=True)
