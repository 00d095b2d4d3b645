"""Read the rows of a table that hold its edges, and compare them with the comments on top."""

import io
import re
from collections import defaultdict
from dataclasses import replace
from itertools import chain, count, dropwhile, islice
from typing import Any

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import REAL, SPACES, is_number
from lofa_extras.reading.edges import noting_count
from lofa_extras.reading.headings import named_ends
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.format_hints import format_hint
from lofa_extras.reading.table.layout import Layout
from lofa_extras.reading.table.ragged import fitted

LABEL = re.compile(r"[^\x00-\x1f\x7f]+")
PLAIN, WHOLE = rb"[\w.:/@+-]++", rb"(?:0|[1-9]\d{0,14}+)"  # a float holds 15 digits exactly
# As SNAP and KONECT write it
EDGE_COUNT = re.compile(r"#\s*Nodes: \d+\s+Edges: (\d{1,18})$|% (\d{1,18}) \d+ \d+$")
ONE_WORD = re.compile(rb"^# \S++\n(?!#)", re.MULTILINE)


def read_body(source: Source, layout: Layout) -> EdgeList:
    separator, doubtful = source.separator, list[int]()

    def is_edge(number: int, line: str) -> bool:
        """A line such as "#python #numpy" is as likely an edge between hashtags as a comment."""
        width = len(line.split(None if separator == SPACES else separator))
        if width == layout.width and number > layout.start and re.match(r"\s*[#%][^\s#%]", line):
            if layout.start and separator != SPACES and not layout.numeric:
                return True
            doubtful.append(number)
        return False

    rows = dropwhile(lambda row: row[0] <= layout.start, source.rows(keep=is_edge))
    if (first := next(rows, None)) is None:
        raise LofaError(f"{source.name} has no edges. List one a line, as 'source target'.")
    hint = "" if source.columns else format_hint(layout)
    if not (edges := _read_in_bulk(source, layout, first[0])):
        listing = layout.listing(source.name, fitted(chain([first], rows), source, layout, hint))
        edges = listing.finish(source.directed)

    # These labels show that the table was cut in the wrong places.
    if (bad := np.array([not LABEL.fullmatch(label) for label in edges.labels])).any():
        edge = int(np.argmax(bad[edges.sources] | bad[edges.targets]))
        title = f", or pass {option('header', True)} if it is a title" * (edge == layout.start == 0)
        problem = "the source or the target is empty, or holds a tab or another control character"
        raise LofaError(f"{edges.name}, {edges.where(edge)}: {problem}. Correct the line{title}.")
    if doubtful and any(label[0] in "#%" for label in edges.labels):
        problem = "this may be a comment or an edge, since some nodes start with # or %"
        fix = "Put a space after a comment's mark, and quotation marks around such a node"
        raise source.error(doubtful[0], f"{problem}. {fix}.")
    if doubtful:
        edges = edges.noting(f"took {len(doubtful):,} line(s) from line {doubtful[0]} as comments")
    # How many decimals every weight in the first rows has, trailing zeros included
    printed = (re.fullmatch(r"\d*[.,](\d+)", cell) for cell in layout.values(*layout.chosen[2:]))
    decimals = min((len(match[1]) if match else 0 for match in printed), default=0)
    edges = _with_comments(source, layout, edges.noting(*layout.notes))
    return replace(edges, column=layout.title(layout.chosen[-1]), doubt=hint, decimals=decimals)


def _read_in_bulk(source: Source, layout: Layout, first_line: int) -> EdgeList | None:
    """Let NumPy read a body without quotes, comments or gaps, which is several times as fast."""
    body, between = io.BytesIO(source.data), source.separator.strip(SPACES) or None
    start = sum(map(len, islice(body, first_line - 1)))

    def fits(node: bytes) -> bool:
        known = {layout.source: node, layout.target: node, layout.weight: REAL}
        cells = [known.get(column, PLAIN) for column in range(layout.width)]
        spaced = rb"[ \t]*+%s[ \t]*+" % rb"[ \t]++".join(cells)
        row = re.escape(between.encode()).join(cells) if between else spaced
        return bool(re.compile(rb"(?:%s(?:\n|\Z))++\n*+" % row).fullmatch(source.data, start))

    if layout.kinds or not ((numeric := fits(WHOLE)) or fits(PLAIN)):
        return None
    ids: dict[str, int] = defaultdict(count().__next__)
    to_id: Any = None if numeric else dict.fromkeys(layout.ends, ids.__getitem__)
    table = np.loadtxt(body, delimiter=between, converters=to_id, usecols=layout.chosen, ndmin=2).T
    numbers, ends = np.unique(table[:2].astype(np.int64), return_inverse=True)
    labels = list(ids or map(str, numbers.tolist()))
    weights = None if layout.weight is None else table[2].copy()
    lines = np.arange(first_line, first_line + len(table[0]), dtype=np.int32)
    return EdgeList.canonical(source.name, labels, *ends, weights=weights, lines=lines)


def _with_comments(source: Source, layout: Layout, edges: EdgeList) -> EdgeList:
    names: list[str] = []
    for _, line in source.top_comments():
        if match := EDGE_COUNT.match(line):
            edges = noting_count(edges, int(match[1] or match[2]))
        names = re.findall(r"\w+", line) or names
    if layout.start:
        return edges
    if layout.width == 2 and ONE_WORD.match(source.data) and all(map(is_number, layout.values(1))):
        several = len(ONE_WORD.findall(source.data, 0, 100_000)) > 1
        if several or not any(map(is_number, layout.values(0))):
            fix = f"pass {option('format', 'lgl')} if each names the source of the lines below it"
            edges = edges.noting(f"took the lines that start with # as comments ({fix})")
    # A comment may be prose that only resembles a header, so it never chooses the columns.
    sources, targets = named_ends(names) if len(names) == layout.width else ([], [])
    if sources and targets and (layout.source not in sources or layout.target not in targets):
        read = f"read edges from column {layout.source + 1} to column {layout.target + 1}"
        fix = f"pass {option('columns', [sources[0] + 1, targets[0] + 1, *layout.numbers[2:]])}"
        return edges.noting(f"{read}, though a comment names them otherwise ({fix} to follow it)")
    return edges
