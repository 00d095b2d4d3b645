"""What the comments above a table say about it: its direction, size and columns."""

import re
from dataclasses import replace
from itertools import takewhile

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import counted, is_number
from lofa_extras.reading.rows import is_comment, text_lines
from lofa_extras.reading.table.header import Layout, named_ends

# Each as SNAP writes it, then as KONECT does.
DIRECTION = re.compile(
    r"#\s*(directed|undirected)\b|%\s*(asym|sym|bip)\b|%+\s*MatrixMarket.*\s(symmetric|general)$",
    re.IGNORECASE,
)
EDGE_COUNT = re.compile(r"#\s*Nodes: \d+\s+Edges: (\d{1,18})$|% (\d{1,18}) \d+ \d+$")
ONE_WORD = re.compile(rb"^# \S++\n(?!#)", re.MULTILINE)


def with_comments(edges: EdgeList, data: bytes, layout: Layout) -> EdgeList:
    top = takewhile(lambda line: line.isspace() or is_comment(line), text_lines(data))
    names: list[str] = []
    for number, line in enumerate(map(str.strip, top), 1):
        if edges.directed is None and (match := DIRECTION.match(line)):
            word = (match[1] or match[2] or match[3]).lower()
            if word == "bip":
                raise LofaError(
                    f"{edges.name}, line {number}: in a bipartite graph the same id in the two "
                    "columns means two nodes. Give the sides distinct names, and remove this line."
                )
            edges = replace(edges, directed=word in ("directed", "asym", "general"))
        if match := EDGE_COUNT.match(line):
            edges = counted(edges, int(match[1] or match[2]))
        names = re.findall(r"\w+", line) or names
    if _may_be_lgl(data, layout):
        fix = f"pass {option('format', 'lgl')} if each names the source of the lines below it"
        edges = edges.noting(f"took the lines that start with # as comments ({fix})")
    # A comment may be prose that only resembles a header, so it never chooses the columns.
    sources, targets = named_ends(names)
    like_header = sources and targets and len(names) == layout.width and not layout.skipped
    if like_header and (layout.source not in sources or layout.target not in targets):
        return edges.noting(
            f"read edges from column {layout.source + 1} to column {layout.target + 1}, though "
            f"a comment names them otherwise (choose with {option('columns')})"
        )
    return edges


def _may_be_lgl(data: bytes, layout: Layout) -> bool:
    if layout.width != 2 or layout.skipped or not ONE_WORD.match(data):
        return False
    if not all(map(is_number, layout.values(1))):
        return False
    return len(ONE_WORD.findall(data, 0, 100_000)) > 1 or not any(map(is_number, layout.values(0)))
