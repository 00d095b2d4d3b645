"""Random graphs, written in every format by NetworkX, igraph, SciPy, pandas and openpyxl."""

import io
import json
import tarfile
import warnings
import zipfile
from collections.abc import Callable
from typing import NamedTuple

import igraph
import networkx as nx
import scipy.io

WORDS = ["amber", "Coral", "jade", "teal", "lilac", "ochre", "umber", "o_k", "x-1"]
AWKWARD = [
    "Lee, Ann",
    "New York",
    "007",
    "NA",
    "a&b",
    "<i>",
    "d'Arc",
    "50%",
    "a;b",
    "(1, 2)",
    "1.5",
]
AWKWARD += ["José", "山田"]


class Writer(NamedTuple):
    suffix: str
    write: Callable  # takes the graph and the path
    keeps: str  # of weights, isolated nodes, direction, words and awkward labels
    first: int = 0  # the number of the first node, where nodes are only numbered


def random_graph(rng, writer, sizes=(6, 25)):
    n = rng.randint(*sizes)
    directed = rng.random() < 0.5 and writer.write is not _metis
    graph = nx.gnm_random_graph(n, rng.randint(n, 3 * n), rng.randrange(2**32), directed)
    if "isolated" not in writer.keeps:
        graph.remove_nodes_from(list(nx.isolates(graph)))
    if "weights" in writer.keeps and rng.random() < 0.6:
        for *_, data in graph.edges(data=True):
            data["weight"] = rng.choice([0.5, 0.25, 1e-05, rng.randint(1, 999) / 1000])
    kind = rng.choice(["numbers", *(k for k in ("words", "awkward") if k in writer.keeps)])
    names = [str(node + writer.first) for node in range(n)]
    if kind != "numbers":
        names = WORDS + AWKWARD * (kind == "awkward") + [f"user{node}" for node in range(n)]
        names = rng.sample(names, n)
    return nx.relabel_nodes(graph, dict(enumerate(names)))


def _igraph(method, **options):
    def write(graph, path):
        other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
        other.vs["size"] = [float("inf"), float("nan"), *range(len(graph) - 2)]
        if method == "pajek":
            other.vs["id"] = other.vs["name"]
            del other.vs["size"]
        with warnings.catch_warnings(action="ignore"):
            getattr(other, f"write_{method}")(str(path), **options)

    return write


def _json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def _table(method, convert=nx.to_pandas_edgelist, **options):
    return lambda graph, path: getattr(convert(graph), method)(path, **options)


def _matrix(**options):
    return _table("to_csv", nx.to_pandas_adjacency, **options)


def _market(convert, **options):
    def write(graph, path):
        with path.open("wb") as file:
            scipy.io.mmwrite(file, convert(graph), **options)

    return write


def _metis(graph, path):
    lines = [" ".join(graph[node]) for node in graph]
    path.write_text("\n".join([f"{len(graph)} {graph.size()}", *lines, ""]))


def _sif(graph, path):
    lines = ["\t".join([v, "pp", *graph[v]] if graph[v] else [v]) for v in graph]
    path.write_text("\n".join(lines))


def _zipped(graph, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.html", "<html>About this network.</html>")
        archive.writestr("g/g.edges", "\n".join(nx.generate_edgelist(graph, ",", ["weight"])))


def _konect(graph, path):
    lines = [f"{u} {v}\t{w}\t1500000000" for u, v, w in graph.edges(data="weight", default=0.1)]
    text = "\n".join([f"% {'a' * graph.is_directed()}sym positive", *lines])
    with tarfile.open(path, "w:bz2") as archive:
        for name, content in {"g/README.g": b"About", "g/out.g": text.encode()}.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))


ALL = "weights isolated direction words awkward"
TABLE = "weights words awkward"
MATRIX = "weights isolated words awkward"
WRITERS = {
    "networkx edges": Writer(".txt", nx.write_edgelist, "weights words"),
    "networkx weighted": Writer(".txt", nx.write_weighted_edgelist, "weights words"),
    "networkx adjlist": Writer(".adjlist", nx.write_adjlist, "isolated words"),
    "networkx multiline": Writer(".txt", nx.write_multiline_adjlist, "weights isolated words"),
    "networkx graphml": Writer(".graphml", nx.write_graphml, ALL),
    "networkx gml": Writer(".gml", nx.write_gml, ALL),
    "networkx gexf": Writer(".gexf", nx.write_gexf, ALL),
    "networkx pajek": Writer(".net", nx.write_pajek, ALL),
    "node-link": Writer(".json", _json(nx.node_link_data), ALL),
    "adjacency json": Writer(".json", _json(nx.adjacency_data), ALL),
    "cytoscape": Writer(".cyjs", _json(nx.cytoscape_data), ALL),
    "bare adjlist": Writer(
        ".txt", lambda g, p: p.write_text("\n".join(nx.generate_adjlist(g))), "isolated words"
    ),
    "igraph ncol": Writer(".ncol", _igraph("ncol"), "weights words"),
    "igraph lgl": Writer(".lgl", _igraph("lgl"), "weights isolated words"),
    "igraph graphml": Writer(".graphml", _igraph("graphml"), ALL),
    "igraph gml": Writer(".gml", _igraph("gml"), ALL),
    "igraph pajek": Writer(".net", _igraph("pajek"), ALL),
    "igraph matrix": Writer(".txt", _igraph("adjacency"), "isolated"),
    "scipy sparse": Writer(".mtx", _market(nx.to_scipy_sparse_array), "weights isolated", 1),
    "scipy dense": Writer(".mtx", _market(nx.to_numpy_array), "weights isolated", 1),
    "scipy pattern": Writer(
        ".mtx", _market(nx.to_scipy_sparse_array, field="pattern"), "isolated", 1
    ),
    "pandas csv": Writer(".csv", _table("to_csv"), TABLE),
    "pandas europe": Writer(".csv", _table("to_csv", sep=";", decimal=",", index=False), TABLE),
    "pandas bare": Writer(".tsv", _table("to_csv", sep="\t", header=False, index=False), TABLE),
    "pandas json": Writer(".json", _table("to_json", orient="records"), TABLE),
    "pandas sheet": Writer(".xlsx", _table("to_excel", engine="openpyxl"), TABLE),
    "matrix": Writer(".csv", _matrix(), MATRIX),
    "matrix without corner": Writer(".txt", _matrix(sep=" ", index_label=False), MATRIX),
    "matrix named above": Writer(".csv", _matrix(index=False), MATRIX),
    "matrix named before": Writer(".tsv", _matrix(sep="\t", header=False), MATRIX),
    "matrix bare": Writer(".csv", _matrix(index=False, header=False), "weights isolated"),
    "matrix sheet": Writer(
        ".xlsx", _table("to_excel", nx.to_pandas_adjacency, engine="openpyxl"), MATRIX
    ),
    "metis": Writer(".graph", _metis, "isolated direction", 1),
    "sif": Writer(".sif", _sif, "isolated words awkward"),
    "zip": Writer(".zip", _zipped, "weights words"),
    "konect": Writer(".tar.bz2", _konect, "weights direction words"),
}


def expected_of(graph):
    """Return the nodes and the arcs' probabilities, without any of the code under test."""
    arcs = graph.to_directed().edges(data="weight", default=0.1)
    return set(graph), {(u, v): p for u, v, p in arcs}


def found_in(network):
    rows = zip(network.sources, network.targets, network.probabilities, strict=True)
    return set(network.labels), {(network.labels[u], network.labels[v]): p for u, v, p in rows}


def graph_of(text):
    """Return the nodes and arcs of "a b, b c, d", where d has no arc."""
    items = [tuple(item.split()) for item in text.split(", ")]
    return {node for item in items for node in item}, {item for item in items if len(item) == 2}
