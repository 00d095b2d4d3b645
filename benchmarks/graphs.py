"""The networks that the simulator's benchmarks run on."""

from functools import cache
from pathlib import Path

import numpy as np

from lofa.networks.build import build_network
from lofa.networks.community import extract_community
from lofa.networks.datasets import fetch
from lofa.networks.edges import EdgeList
from lofa.networks.network import Network
from lofa_extras.reading.read import read_edges

DOWNLOADS = Path(__file__).resolve().parents[1] / "resources"
EDGES_PER_NODE = 3


def load(graph: str, directed: bool = True, probability: float | str = 0.1) -> Network:
    """`graph` is "paper", the name of a dataset, or a number of nodes such as "1e5"."""
    return build_network(_edges(graph), directed=directed, probability=probability)[0]


@cache
def _edges(graph: str) -> EdgeList:
    if graph == "paper":
        return extract_community(_edges("facebook"), containing="1684", drop_ego=True)
    if graph[0].isdigit():
        return _generated(int(float(graph)))
    return read_edges(fetch(graph, DOWNLOADS))


def _generated(n: int) -> EdgeList:
    """A Chung-Lu graph whose degrees follow a power law with exponent 3, in random node order."""
    rng = np.random.default_rng(0)
    ranks = (n * rng.random((2, EDGES_PER_NODE * n)) ** 2).astype(int)
    sources, targets = rng.permutation(n).astype(np.int32)[ranks]
    return EdgeList(f"{n} nodes", [str(node) for node in range(n)], sources, targets)
