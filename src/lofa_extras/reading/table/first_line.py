"""Look again at a table's first lines once the graph is known: header, units, count or edge?"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading.edges import counted, is_number
from lofa_extras.reading.limits import check_node_count
from lofa_extras.reading.rows import SPACES, Row
from lofa_extras.reading.table.header import UNIT, Layout, header_option, is_count, is_size

UNIT_ROWS = 3
MISSING = ("", "-", "?", "na", "n/a", "#n/a", "nan", "inf", "-inf", "none", "null", "unknown")


def below_units(layout: Layout, read: Callable[[Layout], EdgeList]) -> EdgeList:
    """Read the body, without its first rows if they describe the columns and name no node."""
    for count in range(min(UNIT_ROWS, len(layout.body) - 1) if layout.names else 0, 0, -1):
        top = layout.body[:count]
        rest = replace(layout, skipped=[*layout.skipped, *top], body=layout.body[count:])
        rows = [cells + [""] * layout.width for _, cells in top]
        if not all(_describes(cells, rest) for cells in rows):
            continue
        ends = {cells[c] for cells in rows for c in (layout.source, layout.target)}
        if ends.isdisjoint((edges := read(rest)).labels):
            shown = ((line, ", ".join(filter(None, cells))) for line, cells in top)
            return edges.noting(
                *(f"skipped line {n} ({x!r:.60}) as a row of units" for n, x in shown)
            )
    edges = read(layout)
    node = edges.sources[0]
    alone = node not in edges.sources[1:] and node not in edges.targets[1:]
    if layout.names and alone and node == edges.targets[0] and not is_number(edges.labels[node]):
        fix = "delete the line if it describes the columns"
        return edges.noting(
            f"{edges.labels[node]!r:.60} is a node of {edges.where(0)} only ({fix})"
        )
    return edges


def _describes(cells: list[str], rest: Layout) -> bool:
    ends = [cells[rest.source], cells[rest.target]]
    below = rest.values(rest.source) + rest.values(rest.target)
    if any(map(is_number, ends)) or not set(ends).isdisjoint(below):
        return False
    weight = "" if rest.weight is None else cells[rest.weight]
    if is_number(weight) and weight != "1":  # 1 is the unit of a pure number
        return False
    if all(map(UNIT.fullmatch, ends)) and not any(map(UNIT.fullmatch, below)):
        return True
    if is_number(weight) or len(rest.body) < 2:
        return False
    if all(map(is_number, below)):
        return True
    if rest.weight is None or weight.casefold() in MISSING:
        return False
    return all(map(is_number, rest.values(rest.weight)))


def below_header(edges: EdgeList, layout: Layout, guessed: bool) -> EdgeList:
    """Check a first line that was skipped, and add what it says about the graph."""
    *title, (line, cells) = layout.skipped
    if is_size(cells):
        edges = edges.noting(f"took line {line} as the size of a matrix")
    if is_count(cells) or is_size(cells):
        return _with_counted_nodes(edges, int(cells[0]), int(cells[-1]))
    names = {cells[c] for c in (layout.source, layout.target) if c < len(cells)}
    names = {text for text in names if not INTEGER.fullmatch(text)}  # as pandas numbers columns
    named = np.array([label in names for label in edges.labels], bool)
    if (repeats := np.flatnonzero(named[edges.sources] & named[edges.targets])).size:
        raise LofaError(
            f"{edges.name}, {edges.where(repeats[0])}: repeats the header on line {line}. "
            f"Remove it, or pass {option('header', False)} if both are edges."
        )
    if guessed and named.any():
        raise LofaError(
            f"{edges.name}, line {line}: this looks like a header, but it names a node that other "
            f"lines use. {header_option()}"
        )
    if title:
        return edges.noting(f"took everything down to line {line} as a title and a header")
    return edges


def refuse_narrow_count(layout: Layout, name: str) -> None:
    """Two whole numbers are no edge if every other row has more cells."""
    rows = [cells for _, cells in layout.body]
    if len(rows) > 1 and is_count(rows[0]) and min(map(len, rows[1:])) > 2:
        raise count_error(name, layout.body[0][0])


def is_matrix_size(edges: EdgeList, cells: list[str], banner: bool) -> bool:
    """Tell the "n n entries" of a Matrix Market file from a self-loop."""
    if not is_size(cells) or not (banner or int(cells[2]) == len(edges.sources) - 1 > 1):
        return False
    return all(INTEGER.fullmatch(x) and 0 <= int(x) <= int(cells[0]) for x in edges.labels)


def without_header(edges: EdgeList, sample: list[Row], delimiter: str) -> EdgeList:
    """Check a first line that was read as an edge."""
    line, cells = sample[0]
    used = np.zeros(len(edges.labels), bool)  # by the other lines
    used[edges.sources[1:]] = used[edges.targets[1:]] = True
    if not used.any():
        return edges
    first = [edges.sources[0], edges.targets[0]]
    if is_count(cells[:2]) and all(map(INTEGER.fullmatch, cells)):
        likelihood = _as_count(edges, list(map(int, cells)), used)
        if likelihood == "likely":
            raise count_error(edges.name, line)
        if likelihood:
            fix = f"pass {option('header', True)} if it counts the nodes and edges"
            return edges.noting(f"read line {line} as an edge ({fix})")
    alone = not used[first].any()
    words = not any(INTEGER.fullmatch(edges.labels[node]) for node in first)
    numbered = delimiter != SPACES and cells == [str(c) for c in range(len(cells))]  # by pandas
    if numbered and alone and not all(INTEGER.fullmatch(c) for _, r in sample[1:] for c in r[:2]):
        raise LofaError(
            f"{edges.name}, line {line}: this may number the columns. {header_option()}"
        )
    if (alone and words) or (numbered and delimiter == ","):
        fix = f"pass {option('header', True)} if it names the columns"
        return edges.noting(f"read line {line} as an edge ({fix})")
    return edges


def _as_count(edges: EdgeList, numbers: list[int], used: np.typing.NDArray[np.bool_]) -> str:
    """Say whether the first line is a "likely" count, a "possible" one, or neither.

    Published counts are often off: by isolated nodes, by repeated edges, or by a factor of two.
    What gives them away is that the count of edges lies beyond every node's number.
    """
    nodes, arcs, *rest = numbers
    n, m = int(used.sum()), len(edges.sources) - 1
    last = edges.labels[np.flatnonzero(used)[-1]]  # numbers come first, in their order
    largest = int(last) if INTEGER.fullmatch(last) else -1
    source_used, target_used = used[edges.sources[0]], used[edges.targets[0]]
    small = edges.weights is not None and m > 4 and (edges.weights[1:] < m / 2).all()
    if rest == [m] and small and max(nodes, arcs) == largest:  # rows, columns and entries
        return "likely"
    if not rest:
        exact = arcs == m and n <= nodes and (n == nodes or nodes < 2 * m)
        doubled = arcs in (m, 2 * m, m / 2) and n <= nodes
        if exact or (m >= 20 and (doubled or (n == nodes < arcs and not target_used))):
            return "likely"

    def near(count: int, found: float) -> bool:
        return abs(count - found) <= max(2, found / 10)

    nodes_fit = near(nodes, n) or (near(nodes, largest) and largest < 3 * n)
    arcs_fit = any(near(arcs, found) for found in (m, 2 * m, m / 2))
    beyond = not target_used and arcs > largest + max(1, 3 * largest // n)
    if m < 4 or not (nodes_fit or arcs_fit):
        return ""
    if beyond and ((nodes_fit and arcs_fit) or (m >= 20 and (nodes_fit or nodes >= n))):
        return "likely"
    if beyond or (nodes_fit and arcs_fit and not rest and not (source_used and target_used)):
        return "possible"
    return "possible" if nodes_fit and near(arcs, m) and m >= 20 and not rest else ""


def _with_counted_nodes(edges: EdgeList, nodes: int, arcs: int) -> EdgeList:
    """Add the isolated nodes that a "nodes edges" count implies, if ids run from 0 or from 1."""
    edges = counted(edges, arcs)
    if nodes == len(edges.labels):
        return edges
    check_node_count(nodes, edges.name)
    first = 0 if "0" in edges.labels else 1
    ids = range(first, first + nodes)
    if not all(INTEGER.fullmatch(x) and str(int(x)) == x and int(x) in ids for x in edges.labels):
        return edges.noting(f"the file counts {nodes:,} nodes but lists {len(edges.labels):,}")
    index = np.array([int(label) - first for label in edges.labels], np.int32)
    edges = edges.noting(f"the count adds {nodes - len(index):,} isolated node(s)")
    labels = [str(node) for node in ids]
    return replace(edges, labels=labels, sources=index[edges.sources], targets=index[edges.targets])


def count_error(name: str, line: int) -> LofaError:
    return LofaError(
        f'{name}, line {line}: this looks like a "nodes edges" count and not an edge. '
        + header_option()
    )
