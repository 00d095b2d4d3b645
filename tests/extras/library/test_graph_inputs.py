"""Everything that `run` and `greedy` take as a graph."""

import gzip
import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import lofa
from lofa_extras.library.graphs import network_of

TRIPLES = [(3, 0, 0.5), (3, 1, 0.75), (3, 2, 0.5), (0, 1, 0.25)]
GRAPH = nx.DiGraph((u, v, {"weight": p}) for u, v, p in TRIPLES)
MATRIX = nx.to_numpy_array(GRAPH, range(4))
TEXT = "".join(f"{u} {v} {p}\n" for u, v, p in TRIPLES)
INPUTS = {
    "triples": lambda: TRIPLES,
    "lists": lambda: list(map(list, TRIPLES)),
    "generator": lambda: iter(TRIPLES),
    "edge view": lambda: GRAPH.edges(data=True),
    "array of edges": lambda: np.array(TRIPLES),
    "table": lambda: nx.to_pandas_edgelist(GRAPH).iloc[:, ::-1],
    "table without names": lambda: pd.DataFrame(TRIPLES),
    "table of floats": lambda: pd.DataFrame(np.array(TRIPLES)),
    "categories": lambda: nx.to_pandas_edgelist(GRAPH).astype("category"),
    "adjacency table": lambda: nx.to_pandas_adjacency(GRAPH).iloc[::-1],
    "array": lambda: MATRIX,
    "sparse array": lambda: scipy.sparse.csr_array(MATRIX),
    "sparse matrix": lambda: scipy.sparse.lil_matrix(MATRIX),
    "igraph": lambda: igraph.Graph.Weighted_Adjacency(MATRIX),
    "igraph with names": lambda: igraph.Graph.TupleList(TRIPLES, directed=True, weights=True),
    "text file": lambda: io.StringIO(TEXT),
    "binary file": lambda: io.BytesIO(gzip.compress(TEXT.encode())),
}


def network(graph, probability=None, **reading):
    return network_of(graph, "independent-cascade", None, probability, 0, reading)


@pytest.mark.parametrize("kind", INPUTS)
def test_each_kind_gives_the_same_network_and_the_users_labels(kind):
    found, nodes = network(INPUTS[kind]())
    assert found.digest() == network(GRAPH)[0].digest()
    assert repr(nodes) == ("['0', '1', '2', '3']" if "file" in kind else "[0, 1, 2, 3]")


def test_results_carry_the_users_own_objects():
    hub = ("hub", 1)
    pairs = [(hub, "007"), (hub, 7), (7, pd.Timestamp("2020-01-01"))]
    for graph in (pairs, pd.DataFrame(pairs, columns=["from", "to"])):
        assert lofa.greedy(graph, k=1, probability=1) == ([hub], 1, 0)
        assert lofa.run(graph, "etcg", k=1, horizon=2000, probability=1).seed_set == [hub]


def test_an_undirected_igraph_and_a_matrix_of_ones_get_the_default():
    star = igraph.Graph.Star(4)
    for graph in (star, np.array(star.get_adjacency().data, bool)):
        assert network(graph)[0].probabilities.tolist() == [0.1] * 6


def test_a_tables_columns_are_chosen_by_name():
    expected = network(GRAPH)[0].digest()
    table = pd.DataFrame([(9, p, v, u) for u, v, p in TRIPLES])
    assert network(table, columns=[3, 2, 1])[0].digest() == expected
    assert network(table.set_axis(list("wxyz"), axis=1), columns="z,y,x")[0].digest() == expected


def test_the_users_matrix_is_left_alone():
    matrix = scipy.sparse.coo_array(([0.25, 0.25, 0.0], ([0, 0, 1], [1, 1, 0])), (2, 2))
    assert network(matrix)[0].probabilities.tolist() == [0.5]
    assert matrix.data.tolist() == [0.25, 0.25, 0]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([], "no nodes"),
        ([(0, 1), (2,)], r"graph\[1\] is \(2,\)"),
        (["ab", "bc"], r"graph\[0\] is 'ab'"),
        ([(0, None)], r"graph\[0\]"),
        ([([0], 1)], r"graph\[0\]"),
        ([(1, "1")], "same label"),
        ({(0, 1): 0.5}, "must be a NetworkX"),
        ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], r"numpy.array\(graph\)"),
        (np.array([[0, 1, 0.5], [1, 2, 0.5], [2, 0, 0.5]]), r"graph.tolist\(\)"),
        (np.zeros((2, 9)), r"shape \(2, 9\)"),
        (np.full((4, 4), np.nan), "no real number"),
        (pd.DataFrame({"source": [1, 2], "target": [2, None]}), "row 1 has no source or no target"),
        (pd.DataFrame({"source": [1]}), "a source and a target column"),
        (pd.DataFrame([list("wxyz")], columns=list("abcd")), "Choose two with `columns`"),
    ],
)
def test_a_faulty_graph_is_refused(graph, message):
    with pytest.raises(lofa.LofaError, match=message):
        lofa.greedy(graph, k=1)


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), [(0, 1, 7)], 7 * MATRIX])
def test_advice_names_only_arguments_that_the_graph_takes(graph):
    with pytest.raises(lofa.LofaError, match="pass `probability`") as error:
        lofa.greedy(graph, k=1)
    assert "columns" not in str(error.value)


def test_a_label_like_a_flag_is_not_rewritten():
    with pytest.raises(lofa.LofaError, match="'--header' -> 'b'"):
        lofa.greedy([("--header", "b", 7)], k=1)


def test_a_named_dataset_is_networkxs_graph():
    assert network("karate")[0].digest() == network(nx.karate_club_graph(), 0.1)[0].digest()
