"""A multilayer edge list gives its true graph, at once or by the advice of its refusal."""

import io
import json
import random
import re

import networkx as nx
import pytest

from lofa.errors import LofaError
from lofa_extras.reading.read import read_edges

RINGS = [(layer, u, (u + 2 * layer) % 14 + 1) for layer in (1, 2, 3) for u in range(1, 15)]
HUBS = [
    (layer, u, v)
    for layer in range(4)
    for u, v in sorted(nx.barabasi_albert_graph(300, 3, seed=layer).edges)
]


def arcs_of(edges):
    ends = zip(edges.sources, edges.targets, strict=True)
    return {(edges.labels[u], edges.labels[v]) for u, v in ends if u != v}


def read_by_advice(text):
    try:
        return read_edges(io.StringIO(text))
    except LofaError as error:
        advice = re.search(r"multilayer .*? pass columns=(\[.*?\])", str(error))
        assert advice, error
        return read_edges(io.StringIO(text), columns=json.loads(advice[1]))


@pytest.mark.parametrize("edges", [RINGS, HUBS, HUBS[:800]], ids=["rings", "hubs", "one layer"])
@pytest.mark.parametrize(
    ("top", "line", "node"),
    [
        ("", "{u} {layer} {v} {layer} {count}", ""),
        ("", "{u},{layer},{v},{layer}", ""),
        ("", "{u}\t{layer}\t{v}\t{layer}\t0.25", ""),
        ("", "n{u} work{layer} n{v} work{layer} 1", "n"),
        ("", "n{u} work{layer} n{v} work{layer}", "n"),
        ("", "{u} {layer} {v} {layer} 1\n{u} {layer} {u} 9 1", ""),
        ("# node layer node layer weight\n", "{u} {layer} {v} {layer} 1", ""),
        ("source,source_layer,target,target_layer\n", "{u},{layer},{v},{layer}", ""),
        ("node.from layer.from node.to layer.to weight\n", "{u} {layer} {v} {layer} 1", ""),
        ("layerID nodeID nodeID weight\n", "{layer} {u} {v} 1", ""),
        ("", "{layer} {u} {v} {count}", ""),
        ("", "{layer} {u} {v} 0.25", ""),
        ("", "{layer} {u} {v}", ""),
        ("", "work{layer},n{u},n{v}", "n"),
    ],
)
def test_the_layers_are_merged(edges, top, line, node):
    lines = [line.format(layer=layer, u=u, v=v, count=1 + u % 4) for layer, u, v in edges]
    found = read_by_advice(top + "\n".join(lines))
    assert arcs_of(found) == {(f"{node}{u}", f"{node}{v}") for _, u, v in edges}
    if line.endswith("0.25"):
        assert set(found.weights) == {0.25}
    elif "source_layer" in top:
        assert found.weights is None


@pytest.mark.parametrize(
    "rest", ["{r}", "{c}", "{t}", "{r} {t}", "1 {t}", "{c} {r}", "{c} {r} {r}"]
)
def test_an_ordinary_table_is_not_taken_for_layers(rest):
    rng = random.Random(0)
    graphs = [nx.karate_club_graph(), nx.star_graph(30), nx.complete_bipartite_graph(3, 40)]
    graphs += [nx.gnm_random_graph(n, 2 * n, seed=n, directed=True) for n in range(6, 60)]
    for graph in graphs:
        for edges in (list(graph.edges), [(v, u) for u, v in graph.edges]):
            lines = [
                f"{u} {v} " + rest.format(r=rng.randint(1, 5), c=rng.randint(1, 20), t=10**9 + t)
                for t, (u, v) in enumerate(edges)
            ]
            found = read_edges(io.StringIO("\n".join(lines)), format="edgelist", header=False)
            assert arcs_of(found) == {(str(u), str(v)) for u, v in edges}
