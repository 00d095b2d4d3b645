"""METIS: a line "nodes edges [flags]", then a line of neighbours for each node, counted from 1."""

import re
from array import array

import numpy as np

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import to_number
from lofa_extras.reading.edges import noting_count, numbered
from lofa_extras.reading.source import Source

FIRST_LINE = rb"(?:\s|%.*+)*+(\d{1,9})[ \t]+(\d{1,18})([ \t]+[01]{1,3}([ \t]+\d{1,3})?)?[ \t]*\n"
WEIGHTS_DIFFER = "some edges have another weight in each of their two lines, and keep both"
SPARE_LINES = 100  # the first, and empty ones at the end


def recognises(source: Source) -> bool:
    """An edge list can start like this too, but its lines do not name each other in return."""
    if not (start := re.match(FIRST_LINE, source.data)):
        return False
    widths = {len(line.split()) for line in source.top_lines[1:]}
    if source.has_suffix("metis") or (source.has_suffix("graph") and len(widths) > 1):
        return not source.columns
    lines = source.data.count(b"\n") - source.data.count(b"%")
    if not widths or lines > int(start[1]) + SPARE_LINES:
        return False
    if ((edges := read(source)).sources == edges.targets).any():
        return False
    if edges.directed and WEIGHTS_DIFFER not in edges.notes:
        return widths not in ({2}, {3}) and len(edges.sources) == int(start[2])
    return len(widths) > 1 or not set(edges.notes) - {WEIGHTS_DIFFER}


def read(source: Source) -> EdgeList:
    if not source.starts(FIRST_LINE):
        raise source.error(1, "METIS needs a first line 'nodes edges'. Add it.")
    lines = ((line, text.split()) for line, text in source.lines() if text.lstrip()[:1] != "%")
    top, first = next(row for row in lines if row[1])
    n, m = int(first[0]), int(first[1])
    limits.check_node_count(n, len(source.data) - source.data.count(b"\n"), source.name)
    # The three flags say whether a line has the node's size, its weights, and edge weights.
    flags = first[2].zfill(3) if len(first) > 2 else "000"
    has_size, has_node_weights, has_edge_weights = (flag == "1" for flag in flags)
    skipped = 1 if has_size else 0  # cells before the first neighbour
    if has_node_weights:
        skipped += int(first[3]) if len(first) > 3 else 1
    step = 2 if has_edge_weights else 1
    if (found := source.data.count(b"\n") + 1 - top) < n:
        raise source.error(top, f"counts {n:,} nodes, but {found:,} lines follow. Get them all.")
    other = f"Correct it, or pass {option('format', 'adjlist')} if each line starts with its node."
    sources, targets, weights = array("i"), array("i"), array("d")
    for node, (line, cells) in enumerate(lines, 1):
        ends = [int(c) if c.isdecimal() and len(c) < 10 else 0 for c in cells[skipped::step]]
        if cells and node > n:
            raise source.error(line, f"the first line counts only {n:,} nodes. {other}")
        if len(cells[skipped:]) % step or not all(0 < end <= n for end in ends):
            expected = f"neighbours from 1 to {n:,}"
            if has_edge_weights:
                expected += ", each with a weight"
            raise source.error(line, f"METIS needs {expected}. {other}")
        sources.extend([node] * len(ends))
        targets.extend(ends)
        if has_edge_weights:
            weights.extend(map(to_number, cells[skipped + 1 :: 2]))
        limits.check(len(sources), limits.MAX_LINES, "edges", source.name)

    # An undirected edge stands in the lines of both its ends, with the same weight.
    u, v, w = np.asarray(sources), np.asarray(targets), np.asarray(weights or [1.0] * len(sources))
    out, back = np.lexsort((w, v, u)), np.lexsort((w, u, v))
    paired = np.array_equal(u[out], v[back]) and np.array_equal(v[out], u[back])
    directed = not (paired and np.array_equal(w[out], w[back], equal_nan=True))
    once = (u <= v) | directed
    values = {"weights": w[once] if has_edge_weights else None, "column": "the edge weight"}
    edges = numbered(source.name, range(1, n + 1), u[once], v[once], directed=directed, **values)
    note = WEIGHTS_DIFFER if paired else "some edges stand in only one of their two lines"
    return noting_count(edges.noting(note) if directed else edges, m)
