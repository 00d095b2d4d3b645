"""Cut one Louvain community out of a graph."""

import hashlib
import sysconfig
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from lofa.errors import LofaError, suggestion
from lofa.networks.edges import EdgeList


def extract_community(
    edges: EdgeList,
    *,
    containing: str,
    seed: int = 0,
    drop_ego: bool = False,
    nodes: int | None = None,
    edge_count: int | None = None,
    nodes_sha256: str | None = None,
    edges_sha256: str | None = None,
) -> EdgeList:
    """Return the community of the node `containing` (its ego), with the edges as listed.

    The last four arguments are expectations. They describe the community as a simple undirected
    graph in canonical order: the digests are of one node, or one "u v" pair, a line.
    """
    if containing not in edges.labels:
        hint = suggestion(containing, edges.labels)
        raise LofaError(f"{edges.name} has no node {containing!r} to find a community of.{hint}")
    ego = edges.labels.index(containing)
    membership = np.array(_louvain(edges, seed))
    keep = membership == membership[ego]
    keep[ego] = not drop_ego
    if not keep.any():
        raise LofaError(
            f"{edges.name}: node {containing!r} is alone in its community, so dropping it "
            "leaves nothing. Choose another node, or keep the ego."
        )
    community = edges.subgraph(keep)

    labels, pairs = community.labels, _pairs(community)
    lines = (f"{labels[u]} {labels[v]}" for u, v in pairs)
    checks = [
        ("node count", nodes, len(labels)),
        ("edge count", edge_count, len(pairs)),
        ("SHA-256 of the nodes", nodes_sha256, _digest(labels)),
        ("SHA-256 of the edges", edges_sha256, _digest(lines)),
    ]
    for what, expected, found in checks:
        if expected is not None and str(expected).lower() != str(found):
            raise LofaError(
                f"{edges.name}: the community of node {containing!r} (Louvain seed {seed}) is not "
                f"the expected one: its {what} is {found}, not {expected}. Check the graph, the "
                "seed and that python-louvain is 0.16, or correct the expectation."
            )
    return community


def _louvain(edges: EdgeList, seed: int) -> list[int]:
    """Return each node's community. Louvain depends on the order of edges, hence the sorting."""
    import networkx as nx

    try:
        # Other packages are also called `community`, and may have overwritten its __init__.py.
        from community.community_louvain import best_partition
    except Exception:  # another package's own code may raise anything
        raise LofaError(_why_louvain_is_missing()) from None
    if not 0 <= seed < 2**32:
        raise LofaError(f"the Louvain seed must be between 0 and {2**32 - 1}, not {seed}.")

    class Graph(nx.Graph):  # type: ignore[misc]
        """Louvain spends a third of its time in the read-only view that NetworkX would return."""

        def __getitem__(self, node: int) -> object:
            return self._adj[node]

    graph = nx.empty_graph(len(edges.labels), Graph)
    graph.add_edges_from(_pairs(edges))
    partition = best_partition(graph, random_state=seed)
    return [partition[node] for node in graph]


def _why_louvain_is_missing() -> str:
    spec = find_spec("community")
    if spec is None or spec.origin is None:  # a folder without __init__.py is in nobody's way
        return "Louvain needs a package: pip install python-louvain==0.16"
    problem = f"Louvain needs python-louvain's `community`, but Python finds {spec.origin}."
    if Path(spec.origin).resolve().is_relative_to(Path(sysconfig.get_path("purelib")).resolve()):
        return (
            f"{problem} Uninstall the package that brought this file, then run: "
            "pip install --force-reinstall --no-deps python-louvain==0.16"
        )
    return f"{problem} Rename it, or take its folder out of PYTHONPATH."


def _pairs(edges: EdgeList) -> list[tuple[int, int]]:
    ends = zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)
    return sorted({(min(u, v), max(u, v)) for u, v in ends if u != v})


def _digest(lines: Iterable[str]) -> str:
    return hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()
