"""Read a table with one edge a row, and settle whether a first line of numbers is a count."""

import re
from dataclasses import replace

import numpy as np

from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading.cells import COUNT, SPACES, are_integers, is_count
from lofa_extras.reading.edges import Listing, noting_count, numbered
from lofa_extras.reading.source import SAMPLE, Source
from lofa_extras.reading.table.body import read_body
from lofa_extras.reading.table.header import find_layout, read_below_header
from lofa_extras.reading.table.node_block import check_for_node_block

# NetworkX ends each line in a dictionary: 0 1 {'weight': 0.3}
LINE = re.compile(r"^([^{\n]*)[ \t,;]\{((?:['\"].*)?)\}[ \t]*$", re.MULTILINE)
ITEM = re.compile(r"""['"]([^'"]*+)['"]: *(?:np\.\w+\(|['"])?([\w.+-]*)""")


def read(source: Source) -> EdgeList:
    if not any(map(LINE.fullmatch, source.top_lines)):
        return _read_table(source)
    header = bool(source.header) if LINE.fullmatch(source.top_lines[0]) else source.header
    listing, lines = Listing(source.name, source.attribute), source.data.decode().split("\n")
    data = LINE.sub(r"\1", source.data.decode()).encode()
    edges = _read_table(replace(source, data=data, header=header, columns=None))
    if edges.weights is not None or edges.lines is None:
        return edges
    for start, end, line in zip(edges.sources, edges.targets, edges.lines, strict=True):
        attributes = attributes_in(lines[line - 1].partition("{")[2])
        listing.edge((edges.labels[start], edges.labels[end]), attributes, line)
    return listing.finish(source.directed).noting(*edges.notes)


def attributes_in(text: str) -> dict[str, str]:
    """Return the plain values that stand between a dictionary's braces. Nothing is evaluated."""
    return dict(ITEM.findall(re.sub(r"\{[^{}]*\}", "", text) if "{" in text else text))


def _read_table(source: Source) -> EdgeList:
    check_for_node_block(source)
    layout, skipped = find_layout(source)
    if skipped:
        line, cells = skipped[-1]
        if not is_count(cells):
            return read_below_header(source, layout, skipped)
        if len(cells) == 3:
            source.notes.append(f"took line {line} as the size of a matrix")
        return _with_counted_nodes(read_body(source, layout), cells)
    if source.header is not None or len(layout.body) < 2:
        return read_body(source, layout)
    line, cells = next(source.rows())
    width = min(map(len, layout.body[1:]))
    narrow = is_count(cells) and len(cells) == 2 < width
    # Reading twice is only worth it if the file has about as many lines as the first one counts.
    if is_count(cells) and width > 1 and 0 <= source.data.count(b"\n") - int(cells[-1]) <= SAMPLE:
        edges = read_body(source, find_layout(replace(source, header=True))[0])
        if _is_exact(cells, edges, narrow):
            guess = f"took line {line} as the count of nodes and edges"
            source.note_guess(guess, "header", False, "" if narrow else "it is an edge")
            return _with_counted_nodes(edges, cells)
    if narrow:
        raise source.header_error(line, COUNT)
    edges = read_body(source, layout)
    _check_first_edge(source, edges, line, cells)
    return edges


def _is_exact(cells: list[str], below: EdgeList, narrow: bool) -> bool:
    """Tell whether a count or size fits the edges below it too well to be one of them.

    `narrow` says that it has fewer cells than they have. NetHEPT's count includes nodes that no
    edge names, and that of Epinions leaves out the ids that are not used.
    """
    n, m, found = int(cells[0]), int(cells[-1]), len(below.labels)
    ids_fit = are_integers(below.labels) and all(0 <= int(x) <= n for x in below.labels)
    if len(cells) == 3:
        return m == len(below.sources) > 1 and ids_fit
    nodes_fit = n == found or (ids_fit and found < n and (n < 2 * m or m >= 20))
    no_edge = narrow or m >= 10 or (m > 2 and cells[1] not in below.labels)
    return m == len(below.sources) and nodes_fit and no_edge


def _with_counted_nodes(edges: EdgeList, cells: list[str]) -> EdgeList:
    """Add the isolated nodes that a count implies, if ids run from 0 or from 1."""
    n, edges = int(cells[0]), noting_count(edges, int(cells[-1]))
    if n == len(edges.labels):
        return edges
    ids = range(n) if "0" in edges.labels else range(1, n + 1)
    if not all(INTEGER.fullmatch(x) and str(int(x)) == x and int(x) in ids for x in edges.labels):
        return edges.noting(f"the file counts {n:,} nodes but lists {len(edges.labels):,}")
    numbers = np.array(list(map(int, edges.labels)))
    whole = numbered(edges.name, ids, numbers[edges.sources], numbers[edges.targets])
    edges = replace(edges, labels=whole.labels, sources=whole.sources, targets=whole.targets)
    return edges.noting(f"the count adds {n - len(numbers):,} isolated node(s)")


def _check_first_edge(source: Source, edges: EdgeList, line: int, cells: list[str]) -> None:
    """Once the graph is known, see whether the first line may be a count or a header after all."""
    used = np.zeros(len(edges.labels), bool)  # by the other lines
    used[edges.sources[1:]] = used[edges.targets[1:]] = True
    counting = used.any() and is_count(cells[:2]) and are_integers(cells)
    likelihood = _likelihood(edges, list(map(int, cells)), used) if counting else ""
    alone = used.any() and not (used[edges.sources[0]] or used[edges.targets[0]])
    words = not any(map(INTEGER.fullmatch, cells[:2]))
    by_pandas = source.separator != SPACES and cells == list(map(str, range(len(cells))))
    if likelihood == "likely":
        raise source.header_error(line, COUNT)
    if by_pandas and alone and not all(are_integers(row[:2]) for row in source.top_rows):
        raise source.header_error(line, "this may number the columns")
    if likelihood or (alone and words) or (by_pandas and source.separator == ","):
        other = "it counts the nodes and edges" if likelihood else "it names the columns"
        source.note_guess(f"read line {line} as an edge", "header", True, other)


def _likelihood(edges: EdgeList, numbers: list[int], used: np.typing.NDArray[np.bool_]) -> str:
    """Say whether the first edge is a "likely" count, a "possible" one, or neither.

    Published counts are often off: by isolated nodes, by repeated edges, or by a factor of two.
    What gives them away is that the count of edges lies beyond every node's number. `used` marks
    the nodes of the other edges.
    """
    nodes, arcs, *rest = numbers
    n, m = int(used.sum()), len(edges.sources) - 1
    last = edges.labels[np.flatnonzero(used)[-1]]  # numbers come first, in their order
    largest = int(last) if INTEGER.fullmatch(last) else -1
    source_used, target_used = used[edges.sources[0]], used[edges.targets[0]]
    small = edges.weights is not None and m > 4 and (edges.weights[1:] < m / 2).all()
    size = rest == [m] and small and max(nodes, arcs) == largest  # rows, columns and entries
    exact = arcs == m and n <= nodes and (n == nodes or nodes < 2 * m)
    doubled = (arcs in (m, 2 * m, m / 2) and n <= nodes) or (n == nodes < arcs and not target_used)
    if size or (not rest and (exact or (m >= 20 and doubled))):
        return "likely"

    nodes_fit = _is_near(nodes, n) or (_is_near(nodes, largest) and largest < 3 * n)
    arcs_fit = any(_is_near(arcs, found) for found in (m, 2 * m, m / 2))
    cut_short = "possible" if 0 <= largest <= nodes <= arcs and numbers[-1] > m else ""
    if m < 4 or not (nodes_fit or arcs_fit):
        return cut_short
    beyond = not target_used and arcs > largest + max(1, 3 * largest // n)
    if beyond and ((nodes_fit and arcs_fit) or (m >= 20 and (nodes_fit or nodes >= n))):
        return "likely"
    fits = (arcs_fit and not (source_used and target_used)) or (_is_near(arcs, m) and m >= 20)
    return "possible" if beyond or (nodes_fit and fits and not rest) else cut_short


def _is_near(count: int, found: float) -> bool:
    return abs(count - found) <= max(2, found / 10)
