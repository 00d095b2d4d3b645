"""Graphs that are already in memory. A node's label is `str(node)`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import int_if_whole, to_number
from lofa_extras.reading.edges import Listing, by_label, from_graph, from_networkx, with_kinds
from lofa_extras.reading.formats.adjacency_matrix import from_entries, is_adjacency
from lofa_extras.reading.labels import noting_lookalikes
from lofa_extras.reading.limits import check_node_count
from lofa_extras.reading.read import column_names
from lofa_extras.reading.source import SAMPLE
from lofa_extras.reading.table.layout import Layout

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
        edges, nodes = _from_pairs(list(graph))
    else:
        raise LofaError(
            f"graph is {graph!r:.60}, but must be a NetworkX or igraph graph, a pandas table, a "
            "list of pairs or triples, an adjacency matrix, a file or a dataset's name."
        )
    own = by_label(nodes, edges.name)
    return noting_lookalikes(edges), [own[label] for label in edges.labels]


def _from_igraph(graph: Any) -> Found:
    indices = range(graph.vcount())
    names = graph.vs["name"] if "name" in graph.vs.attributes() else indices
    nodes = names if len(set(map(str, names))) == len(indices) else indices
    listed = ((str(nodes[e.source]), str(nodes[e.target]), e.attributes()) for e in graph.es)
    edges = from_graph(map(str, nodes), listed, graph.is_directed())
    if nodes is not names:
        edges = edges.noting("nodes go by their indices, since their names repeat")
    return edges, nodes


def _from_table(table: Any, columns: list[str] | None) -> Found:
    name = "the table"
    names = [str(column) for column in table.columns]
    if not columns and (matrix := _matrix_in(table, names)) is not None:
        return _from_matrix(matrix, table.index.tolist())
    if len(names) < 2 or table.empty:
        raise LofaError(f"{name} needs a row for each edge, with a source and a target column.")
    if columns and set(columns) <= set(names):  # pandas may name the columns 0, 1 and 2
        columns = [str(names.index(column) + 1) for column in columns]
    top = _filled(table.head(SAMPLE)).map(str)
    layout = Layout(names, top.to_numpy().tolist(), columns, name)

    nodes, sources, targets = _ends_in(table, layout)
    edges = EdgeList.canonical(
        name,
        list(by_label(nodes, name)),
        sources,
        targets,
        weights=None if layout.weight is None else _weights_in(table.iloc[:, layout.weight]),
        column=layout.title(layout.chosen[-1]),
    )
    kinds = {heading: _texts_in(table.iloc[:, c]) for heading, c in layout.kinds.items()}
    edges = with_kinds(edges, kinds)
    if names != ["0", "1", "2"]:
        edges = edges.noting(*layout.notes)
    return edges, nodes


def _matrix_in(table: Any, names: list[str]) -> Any:
    """If rows and columns name the same nodes, return the entries with both in the rows' order."""
    from pandas import RangeIndex

    if not names or len(table) != len(names):
        return None
    rows = [str(row) for row in table.index]
    if sorted(set(rows)) != sorted(names):
        return None
    entries = table.iloc[:, [names.index(row) for row in rows]].to_numpy()
    may_be_edges = isinstance(table.index, RangeIndex) and len(names) < 4
    if not may_be_edges:
        return entries
    numeric = entries.dtype.kind in "biuf"
    return entries if numeric and is_adjacency(table.sort_index().to_numpy(float)) else None


def _ends_in(table: Any, layout: Layout) -> tuple[list[Any], Any, Any]:
    """Return the distinct nodes, and the place among them of each row's source and target."""
    import pandas as pd

    ends = [table.iloc[:, column] for column in layout.ends]
    if ends[0].dtype != ends[1].dtype:  # or pandas would round large integers beside floats
        ends = [end.astype(object) for end in ends]
    try:
        codes, distinct = pd.factorize(pd.concat(ends))
    except TypeError:
        raise LofaError(f"{layout.where} has a list as a node. Make it text or a tuple.") from None
    sources, targets = np.split(codes, 2)
    gaps = (sources < 0) | (targets < 0)
    if gaps.any():
        problem = f"row {table.index[gaps.argmax()]} has no source or no target"
        raise LofaError(f"{layout.where}: {problem}. Fill it in, or drop it.")
    return list(map(int_if_whole, distinct.tolist())), sources, targets


def _weights_in(column: Any) -> NDArray[np.float64] | None:
    """Return None for an empty column."""
    if column.dtype.kind in "biuf":
        weights = np.array(column.to_numpy(float, na_value=np.nan))
        return None if np.isnan(weights).all() else weights
    cells = _filled(column).tolist()
    if all(cell == "" for cell in cells):
        return None
    return np.array([to_number(cell) for cell in cells])


def _texts_in(column: Any) -> list[str]:
    cells = _filled(column).tolist()
    return [cell if isinstance(cell, str) else str(int_if_whole(cell)) for cell in cells]


def _filled(cells: Any) -> Any:
    """Return a table or a column with "" in its gaps."""
    return cells.astype(object).where(cells.notna(), "")


def _from_array(array: Any) -> Found:
    rows, width = array.shape
    if width in (2, 3) and (rows != width or array.dtype.kind not in "biuf"):
        return _from_pairs([(*map(int_if_whole, row[:2]), *row[2:]) for row in array.tolist()])
    edges, nodes = _from_matrix(array)
    if width in (2, 3) and not is_adjacency(array.astype(float)):
        edges = replace(edges, doubt="if each row is one edge, pass graph.tolist()")
    return edges, nodes


def _from_matrix(matrix: Any, nodes: Sequence[Any] | None = None) -> Found:
    """An entry other than 0 is an arc from its row to its column."""
    from scipy.sparse import coo_array

    name, n = "the matrix", matrix.shape[0]
    if matrix.shape != (n, n):
        fix = "Pass a square adjacency matrix, or an array with one edge in each row"
        raise LofaError(f"{name} has the shape {matrix.shape}. {fix}.")
    check_node_count(n, n, name)
    try:
        # This makes a copy, so the user's matrix stays as it is.
        entries = coo_array(matrix if matrix.dtype.kind == "c" else matrix.astype(np.float64))
        if np.iscomplexobj(entries.data) or np.isnan(entries.data).any():
            raise ValueError
    except (TypeError, ValueError):
        fix = "Write 0 where there is no edge"
        raise LofaError(f"{name} has an entry that is no real number. {fix}.") from None
    entries.sum_duplicates()
    entries.eliminate_zeros()
    own = by_label(nodes or range(n), name)
    return from_entries(name, list(own), entries.row, entries.col, entries.data), own.values()


def _from_pairs(rows: list[Any]) -> Found:
    square = len(rows) > 2 and all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    if square and (len(rows) > 3 or all(0 <= to_number(c) <= 1 for row in rows for c in row)):
        fix = "Pass numpy.array(graph) if it is an adjacency matrix, or else a list of tuples"
        raise LofaError(f"graph is a square list of lists. {fix}.")
    listing = Listing("the list of edges")
    for number, row in enumerate(rows):
        try:
            source, target, *rest = [] if isinstance(row, str | bytes | Mapping) else row
            if len(rest) > 1 or any(end is None or end != end for end in (source, target)):
                raise ValueError
            third = rest[0] if rest else {}
            attributes = third if isinstance(third, Mapping) else {"weight": third}
            listing.edge((source, target), attributes)
        except (TypeError, ValueError):
            forms = "(source, target) or (source, target, probability)"
            raise LofaError(f"graph[{number}] is {row!r:.60}, but must be {forms}.") from None
    edges = listing.finish()
    named = any(isinstance(cell, Mapping) for row in rows[:1] for cell in row)
    if not named:
        edges = replace(edges, column="the third item")
    return edges, listing.nodes
