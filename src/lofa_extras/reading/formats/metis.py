"""METIS: a line "nodes edges [flags]", then a line of neighbours for each node, counted from 1."""

import re
from array import array

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.edges import counted, to_number
from lofa_extras.reading.rows import text_lines
from lofa_extras.reading.source import Source

FIRST_LINE = rb"(?:\s|%.*+)*+(\d{1,9})[ \t]+(\d{1,18})([ \t]+[01]{1,3}([ \t]+\d{1,3})?)?[ \t]*\n"
SPARE_LINES = 100  # the first, and empty ones at the end


def recognises(source: Source) -> bool:
    """An edge list can start like this too, but its lines do not name each other in return."""
    if not (start := re.match(FIRST_LINE, source.head)) or not source.sample:
        return False
    widths = {len(" ".join(cells).split()) for _, cells in source.sample[1:]}
    if source.suffix == ".metis" or (source.suffix == ".graph" and len(widths) > 1):
        return not source.columns
    lines = source.data.count(b"\n") - source.data.count(b"%")
    if lines > int(start[1]) + SPARE_LINES:
        return False
    try:
        edges = read(source)
    except LofaError:
        return False
    if (edges.sources == edges.targets).any() or not widths:
        return False
    if edges.directed:
        return widths not in ({2}, {3}) and len(edges.sources) == int(start[2])
    return len(widths) > 1 or not edges.notes


def read(source: Source) -> EdgeList:
    limits.check_lengths(source.data, source.name, limits.MAX_LINE_BYTES)
    if not source.starts(FIRST_LINE):
        raise source.error(1, "METIS needs a first line 'nodes edges'. Add it.")
    lines = enumerate(map(str.split, text_lines(source.data)), 1)
    lines = (row for row in lines if not row[1] or row[1][0][0] != "%")  # type: ignore[assignment]
    top, first = next(row for row in lines if row[1])
    n, m, flags, sizes = map(int, [*first, *["0", "1"][len(first) - 2 :]])
    limits.check_node_count(n, source.name)
    # The three flags say whether a line has the node's size, its weights, and edge weights.
    skipped, step = flags // 100 + flags // 10 % 10 * sizes, 1 + flags % 10
    other = f"Correct it, or pass {option('format', 'adjlist')} if each line starts with its node."
    if (found := source.data.count(b"\n") + 1 - top) < n:
        raise source.error(top, f"counts {n:,} nodes, but only {found:,} lines follow. {other}")
    sources, targets, weights = array("i"), array("i"), array("d")
    for node, (line, cells) in enumerate(lines):
        ends = [int(c) - 1 if c.isdecimal() and len(c) < 10 else -1 for c in cells[skipped::step]]
        if cells and node >= n:
            raise source.error(line, f"the first line counts only {n:,} nodes. {other}")
        if len(cells[skipped:]) % step or not all(0 <= end < n for end in ends):
            expected = f"neighbours from 1 to {n:,}" + ", each with a weight" * (step - 1)
            raise source.error(line, f"METIS needs {expected}. {other}")
        sources.extend([node] * len(ends))
        targets.extend(ends)
        weights.extend(map(to_number, cells[skipped + 1 :: 2] if step == 2 else ()))
        limits.check(len(sources), limits.MAX_LINES, "edges", source.name)

    u, v = np.asarray(sources, np.int64), np.asarray(targets, np.int64)
    directed = not np.array_equal(np.sort(u * n + v), np.sort(v * n + u))
    once = (u <= v) | directed  # an undirected edge stands in the lines of both its ends
    edges = EdgeList(
        source.name,
        [str(node) for node in range(1, n + 1)],
        u[once].astype(np.int32),
        v[once].astype(np.int32),
        directed,
        np.asarray(weights)[once] if step == 2 else None,
        "the edge weight",
        default_is_one=True,
    )
    edges = counted(edges, m)
    return edges.noting("some edges stand in only one of their two lines") if directed else edges
