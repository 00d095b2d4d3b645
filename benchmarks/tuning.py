"""Score `thompson` on the generated networks that it was tuned on.

Its constants were chosen by trying a few values of each, on small generated set functions and on
these networks, with random seeds from 1,000 up. With `--seeds 3`, it has 5% to 57% of the regret of
the best of LOFA, ETCG and DART at their defaults, after 100,000 rounds.
"""

import argparse
import itertools
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from lofa.environments.diffusion import simulator
from lofa.experiment.greedy import greedy
from lofa.experiment.runner import Problem, run, streams
from lofa.learners.dart import dart
from lofa.learners.etcg import etcg
from lofa.learners.lofa import lofa
from lofa.learners.protocol import Learner
from lofa.networks.network import Network
from lofa_extras.learners.thompson import thompson

Edges = NDArray[np.integer[Any]]

FIRST_SEED = 1000  # the studies use the seeds below
MODEL = "independent-cascade"
LEARNERS: dict[str, Learner] = {"thompson": thompson, "lofa": lofa, "etcg": etcg, "dart": dart}
SPREAD_SAMPLES = 20_000  # measures a recommended set to about 0.3%


def social(n: int, edges: int, groups: int, locality: float, inequality: float) -> Edges:
    """Scatter groups of people in space, and link those who are close or sociable."""
    rng = np.random.default_rng(FIRST_SEED + groups)
    group = rng.choice(groups, n, p=rng.dirichlet(np.full(groups, 3)))
    place = 2 * rng.normal(size=(groups, 3))[group] + rng.normal(size=(n, 3))
    sociability = inequality * rng.normal(size=n)
    u, v = np.triu_indices(n, 1)
    affinity = sociability[u] + sociability[v] + rng.logistic(size=len(u))
    affinity -= locality * np.linalg.norm(place[u] - place[v], axis=1)
    return np.column_stack([u, v])[np.argsort(-affinity)[:edges]]


def clustered(n: int, links: int) -> Edges:
    """Grow a power-law graph with many triangles, and shuffle its ids."""
    graph = nx.powerlaw_cluster_graph(n, links, 0.7, seed=FIRST_SEED)
    return np.sort(np.random.default_rng(FIRST_SEED).permutation(n)[np.array(graph.edges)])


def heavy_tailed(n: int, arcs: int) -> Edges:
    """Draw arcs from a few very active nodes to a popular third of all nodes."""
    rng = np.random.default_rng(FIRST_SEED)
    activity = np.minimum(rng.lognormal(0, 2, n), 400)
    popularity = rng.lognormal(0, 0.8, n) * activity**0.3 * (rng.random(n) < 1 / 3)
    ends = [rng.choice(n, arcs, p=weights / weights.sum()) for weights in (activity, popularity)]
    return np.unique(np.column_stack(ends)[ends[0] != ends[1]], axis=0)


GRAPHS: dict[str, tuple[int, Callable[[int], Edges]]] = {
    "social-a": (534, partial(social, edges=8158, groups=6, locality=3, inequality=1.2)),
    "social-b": (534, partial(social, edges=8158, groups=3, locality=3, inequality=1.5)),
    "social-c": (534, partial(social, edges=8158, groups=8, locality=2, inequality=1)),
    "clustered": (534, partial(clustered, links=15)),
    "large-social": (4000, partial(social, edges=88_000, groups=12, locality=4, inequality=1.5)),
    "large-sparse": (7000, partial(heavy_tailed, arcs=110_000)),
}
SMALL = [graph for graph, (n, _) in GRAPHS.items() if n < 1000]
# Each setting is (graphs, directed, probability), where None stands for weighted cascade.
SETTINGS = {
    "directed-0.1": (SMALL, True, 0.1),
    "undirected-0.1": (SMALL, False, 0.1),
    "directed-wc": (SMALL, True, None),
    "undirected-wc": (SMALL, False, None),
    "large-social": (["large-social"], False, None),
    "large-sparse": (["large-sparse"], True, None),
}


@cache
def generate(graph: str, setting: str) -> Network:
    n, make_edges = GRAPHS[graph]
    _, directed, probability = SETTINGS[setting]
    edges = make_edges(n)
    arcs = np.unique(edges if directed else np.vstack([edges, edges[:, ::-1]]), axis=0)
    sources, targets = np.ascontiguousarray(arcs.T, np.int32)
    weighted = 1 / np.bincount(targets)[targets]
    probabilities = np.full(len(arcs), probability) if probability else weighted
    return Network([str(node) for node in range(n)], sources, targets, probabilities)


def measure(network: Network, name: str, k: int, horizon: int, seeds: int) -> NDArray[np.float64]:
    """Return the means over seeds of total reward, the recommended set's value, and seconds."""
    problem = Problem(network.n, k, horizon, (0, network.n))
    rows = []
    for seed in range(FIRST_SEED, FIRST_SEED + seeds):
        environment_seed, learner_seed, _ = streams(seed, name, k, horizon)
        play = simulator(network, MODEL, environment_seed).play
        start = time.process_time()
        outcome = run(LEARNERS[name], problem, play, learner_seed)
        seconds = time.process_time() - start
        spread = play(np.array([outcome.arms], np.int32), SPREAD_SAMPLES).mean()
        rows.append([outcome.total / network.n, spread / network.n, seconds])
    return np.array(rows).mean(axis=0)


def score(network: Network, k: int, horizon: int, seeds: int) -> list[float]:
    """Return regret, its ratios to LOFA's and the best baseline's, share of greedy, and seconds."""
    target = greedy(network, MODEL, k, FIRST_SEED)[1]
    results = {name: measure(network, name, k, horizon, seeds) for name in LEARNERS}
    regrets = {name: horizon * target - total for name, (total, _, _) in results.items()}
    regret = regrets.pop("thompson")
    _, value, seconds = results["thompson"]
    ratios = [regret / regrets["lofa"], regret / min(regrets.values())]
    return [regret, *ratios, value / target, seconds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    parser.add_argument("--k", nargs="+", type=int, default=[4, 8, 16])
    parser.add_argument("--horizon", type=int, default=100_000)
    parser.add_argument("--seeds", type=int, default=5, help="how many, counting from 1,000")
    options = parser.parse_args()

    print("| Setting | k | Regret | Of LOFA's | Of the best baseline's | Spread | Seconds |")
    print("| --- " * 7 + "|")
    for setting, k in itertools.product(options.settings, options.k):
        networks = [generate(graph, setting) for graph in SETTINGS[setting][0]]
        scores = [score(network, k, options.horizon, options.seeds) for network in networks]
        regret, of_lofa, of_best, spread, seconds = np.mean(scores, axis=0)
        _, worst_of_lofa, worst_of_best, _, _ = np.max(scores, axis=0)
        _, _, _, worst_spread, _ = np.min(scores, axis=0)
        print(
            f"| {setting} | {k} | {regret:,.0f} | {of_lofa:.2f} ({worst_of_lofa:.2f}) "
            f"| {of_best:.2f} ({worst_of_best:.2f}) "
            f"| {spread:.1%} ({worst_spread:.1%}) | {seconds:.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
