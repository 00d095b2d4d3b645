import networkx as nx
import numpy as np
import pytest

from lofa.errors import LofaError
from lofa.networks.build import build_network
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import from_networkx

# With a loop at c, a -> b twice, and c -> a as well as a -> c.
MESSY = EdgeList.canonical("g", list("abcd"), [0, 0, 1, 2, 0, 2, 3], [1, 2, 2, 2, 1, 0, 2])


def arcs(network):
    rows = zip(network.sources, network.targets, network.probabilities, strict=True)
    return {network.labels[u] + network.labels[v]: p for u, v, p in rows}


def test_defaults_and_summary():
    network, summary = build_network(MESSY)
    assert list(arcs(network).items()) == [(arc, 0.1) for arc in ("ab", "ac", "bc", "ca", "dc")]
    assert summary == (
        "g: 4 nodes, 5 arcs, directed (the default); probability 0.1 on every arc (the default); "
        "dropped 1 self-loop and 1 duplicate."
    )


def test_weighted_cascade_counts_neither_loops_nor_duplicates():
    network, _ = build_network(MESSY, probability="weighted-cascade")
    assert arcs(network) == {"ab": 1, "ca": 1, "ac": 1 / 3, "bc": 1 / 3, "dc": 1 / 3}


def test_undirected_weighted_cascade():
    network, summary = build_network(MESSY, directed=False, probability="weighted-cascade")
    halves = dict.fromkeys(["ba", "ca", "ab", "cb"], 1 / 2)
    assert arcs(network) == halves | dict.fromkeys(["ac", "bc", "dc"], 1 / 3) | {"cd": 1}
    assert "2 duplicates" in summary


def test_trivalency_is_uniform_and_seeded():
    edges = from_networkx(nx.complete_graph(60))
    first, again, other = (
        build_network(edges, probability="trivalency", trivalency_seed=seed)[0]
        for seed in (1, 1, 2)
    )
    assert first.digest() == again.digest() != other.digest()
    values, counts = np.unique(first.probabilities, return_counts=True)
    assert values.tolist() == [0.001, 0.01, 0.1]
    assert counts / counts.sum() == pytest.approx([1 / 3] * 3, abs=0.03)


def test_a_column_follows_its_edges():
    edges = from_networkx(nx.Graph([("c", "b", {"p": 0.2}), ("a", "c", {"p": 0.7})]))
    assert arcs(build_network(edges)[0]) == {"bc": 0.2, "cb": 0.2, "ac": 0.7, "ca": 0.7}
    network, summary = build_network(edges, probability="0.5")
    assert set(network.probabilities) == {0.5}
    assert "ignoring attribute 'p'" in summary


@pytest.mark.parametrize("probability", [-0.1, 1.5, float("nan"), True, "trivalent", "column"])
def test_an_impossible_probability_is_refused(probability):
    with pytest.raises(LofaError, match="`probability`"):
        build_network(MESSY, probability=probability)


@pytest.mark.parametrize("probability", [0, 1, "weighted-cascade", "trivalency"])
def test_a_graph_without_arcs(probability):
    network, _ = build_network(from_networkx(nx.empty_graph(2)), probability=probability)
    assert (network.n, len(network.probabilities)) == (2, 0)


def test_nodes_are_ordered_by_value_then_by_name():
    edges = from_networkx(nx.path_graph(["b", 10, "A", 7, "007", -1]))
    assert edges.labels == ["-1", "007", "7", "10", "A", "b"]


def test_two_nodes_cannot_share_a_label():
    with pytest.raises(LofaError, match="same label"):
        from_networkx(nx.Graph([(1, "1")]))
