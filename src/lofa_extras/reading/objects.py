"""Graphs that are already in memory. A node's label is `str(node)`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import by_label, from_networkx, to_number, typed
from lofa_extras.reading.formats.adjacency_matrix import is_adjacency
from lofa_extras.reading.labels import noting_lookalikes
from lofa_extras.reading.limits import check_node_count
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.read import column_names
from lofa_extras.reading.rows import SAMPLE
from lofa_extras.reading.table.header import layout_of

Found = tuple[EdgeList, Iterable[Any]]  # with the user's own nodes, in any order


def is_table(graph: Any) -> bool:
    return hasattr(graph, "columns") and hasattr(graph, "iloc")


def edges_of(graph: Any, columns: Sequence[Any] | None = None) -> tuple[EdgeList, list[Any]]:
    """Return the edges, and the user's own object for each of their labels."""
    if hasattr(graph, "get_edgelist"):
        edges, nodes = _from_igraph(graph)
    elif hasattr(graph, "is_directed") and hasattr(graph, "adj"):
        edges, nodes = from_networkx(graph), graph
    elif is_table(graph):
        edges, nodes = _from_table(graph, column_names(columns))
    elif hasattr(graph, "tocoo"):
        edges, nodes = _from_matrix(graph)
    elif isinstance(graph, np.ndarray) and graph.ndim == 2:
        edges, nodes = _from_array(np.asarray(graph))
    elif isinstance(graph, Iterable) and not isinstance(graph, bytes | dict):
        edges, nodes = _from_pairs(graph)
    else:
        raise LofaError(
            f"graph is {graph!r:.60}, but must be a NetworkX or igraph graph, a pandas table, a "
            "list of pairs or triples, an adjacency matrix, a file or a dataset's name."
        )
    own = by_label(nodes, edges.name)
    return noting_lookalikes(edges), [own[label] for label in edges.labels]


def _from_igraph(graph: Any) -> Found:
    named = "name" in graph.vs.attributes()
    nodes = graph.vs["name"] if named else range(graph.vcount())
    distinct = len(set(map(str, nodes))) == len(nodes)
    nodes = nodes if distinct else range(graph.vcount())
    listing = Listing("the graph")
    for vertex in range(graph.vcount()):
        listing.nodes[vertex]
    for edge in graph.es:
        listing.edge(edge.source, edge.target, edge.attributes())
    edges = listing.edges(graph.is_directed(), list(map(str, nodes)))
    note = "nodes go by their indices, since their names repeat"
    return edges if distinct else edges.noting(note), nodes


def _from_table(table: Any, columns: list[str] | None) -> Found:
    import pandas as pd

    name, names = "the table", [str(column) for column in table.columns]
    if not columns and len(table) == len(names) > 0:
        rows = [str(row) for row in table.index]
        small = isinstance(table.index, pd.RangeIndex) and len(names) < 4
        if len(set(rows)) == len(rows) and set(rows) == set(names):
            values = table.iloc[:, [names.index(row) for row in rows]].to_numpy()
            if not small or (values.dtype.kind in "biuf" and is_adjacency(values.astype(float))):
                return _from_matrix(values, table.index.tolist())
    if len(names) < 2 or table.empty:
        raise LofaError(f"{name} needs a row for each edge, with a source and a target column.")
    if columns and set(columns) <= set(names):  # pandas may name the columns 0, 1 and 2
        columns = [str(names.index(column) + 1) for column in columns]
    top = table.head(SAMPLE).astype(object).itertuples(index=False, name=None)
    sample = [(0, [str(cell) for cell in row]) for row in top]
    layout = layout_of(names, sample, columns, name)

    ends = [table.iloc[:, column] for column in (layout.source, layout.target)]
    try:
        codes, distinct = pd.factorize(pd.concat([end.astype(object) for end in ends]))
    except TypeError:
        raise LofaError(f"{name} has a list as a node. Make it text or a tuple.") from None
    if (empty := np.flatnonzero(codes < 0) % len(table)).size:
        raise LofaError(
            f"{name}: row {table.index[empty.min()]} has no source or no target. Fill it in, or "
            "drop it."
        )
    nodes = list(map(_node, distinct))
    weights = None
    if layout.weight is not None and table.iloc[:, layout.weight].notna().any():
        weights = np.array([to_number(value) for value in table.iloc[:, layout.weight].tolist()])
    edges = EdgeList.canonical(
        name,
        list(by_label(nodes, name)),
        *np.split(codes, 2),
        weights=weights,
        column=layout.weight_name,
        notes=() if names == ["0", "1", "2"] else tuple(layout.notes),
    )
    types = [] if layout.edge_type is None else table.iloc[:, layout.edge_type].tolist()
    return typed(edges, list(map(str, types))), nodes


def _from_array(array: Any) -> Found:
    rows, width = array.shape
    if width in (2, 3) and (rows != width or array.dtype.kind not in "biuf"):
        return _from_pairs([tuple(map(_node, row[:2])) + tuple(row[2:]) for row in array.tolist()])
    edges, nodes = _from_matrix(array)
    if width in (2, 3) and not is_adjacency(array.astype(float)):
        edges = replace(edges, doubt="if each row is one edge, pass graph.tolist()")
    return edges, nodes


def _from_matrix(matrix: Any, nodes: Sequence[Any] | None = None) -> Found:
    """An entry other than 0 is an arc from its row to its column."""
    from scipy.sparse import coo_array

    name = "the matrix"
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise LofaError(
            f"{name} has the shape {matrix.shape}. Pass a square adjacency matrix, or an array "
            "with one edge in each row."
        )
    check_node_count(matrix.shape[0], name)
    try:
        if matrix.dtype.kind == "c":
            raise ValueError
        entries = coo_array(matrix.astype(np.float64))  # a copy, so the user's stays as it is
        entries.sum_duplicates()
        entries.eliminate_zeros()
        if np.isnan(entries.data).any():
            raise ValueError
    except (TypeError, ValueError):
        raise LofaError(
            f"{name} has an entry that is no real number. Write 0 where there is no edge."
        ) from None
    nodes = range(matrix.shape[0]) if nodes is None else nodes
    labels = list(by_label(nodes, name))
    found = {"weights": entries.data, "column": name, "default_is_one": True}
    return EdgeList.canonical(name, labels, entries.row, entries.col, **found), nodes


def _from_pairs(pairs: Iterable[Any]) -> Found:
    listing, rows = Listing("the list of edges"), list(pairs)
    square = len(rows) > 2 and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    if square and (len(rows) > 3 or all(0 <= to_number(c) <= 1 for row in rows for c in row)):
        raise LofaError(
            "graph is a square list of lists. Pass numpy.array(graph) if it is an adjacency "
            "matrix, or a list of tuples if each row is one edge."
        )
    for number, row in enumerate(rows):
        try:
            source, target, *rest = [] if isinstance(row, str | bytes | Mapping) else row
            if len(rest) > 1 or any(end is None or end != end for end in (source, target)):
                raise ValueError
            third = rest[0] if rest else {}
            listing.edge(source, target, third if isinstance(third, Mapping) else {"weight": third})
        except (TypeError, ValueError):
            raise LofaError(
                f"graph[{number}] is {row!r:.60}, but must be (source, target) or "
                "(source, target, probability)."
            ) from None
    edges = listing.edges()
    if not any(isinstance(cell, Mapping) for row in rows[:1] for cell in row):
        edges = replace(edges, column="the third item")
    return edges, listing.nodes


def _node(value: Any) -> Any:
    """Beside fractions or gaps, NumPy and pandas hold the node 7 as 7.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value
