"""Read the rows of a table that hold its edges, and compare them with the comments on top."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, count, dropwhile

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import SPACES, is_number, to_number
from lofa_extras.reading.edges import noting_count, with_kinds
from lofa_extras.reading.headings import named_ends
from lofa_extras.reading.source import Row, Source
from lofa_extras.reading.table.bulk import read_in_bulk
from lofa_extras.reading.table.format_hints import format_hint
from lofa_extras.reading.table.layers import refuse_layers
from lofa_extras.reading.table.layout import Layout
from lofa_extras.reading.table.ragged import fitted

LABEL = re.compile(r"[^\x00-\x1f\x7f]+")
# As SNAP and KONECT write it
EDGE_COUNT = re.compile(r"#\s*Nodes: \d+\s+Edges: (\d{1,18})$|% (\d{1,18}) \d+ \d+$")
ONE_WORD = re.compile(rb"^# \S++\n(?!#)", re.MULTILINE)
HASHTAG = re.compile(r"\s*[#%][^\s#%]")


def read_body(source: Source, layout: Layout) -> EdgeList:
    hashtag_lines: list[int] = []  # those that were taken for comments, but may be edges

    def is_edge(number: int, line: str) -> bool:
        """A line such as "#python #numpy" is as likely an edge between hashtags as a comment."""
        width = len(line.split(None if source.separator == SPACES else source.separator))
        if width == layout.width and number > layout.start and HASHTAG.match(line):
            if layout.start and source.separator != SPACES and not layout.numeric:
                return True
            hashtag_lines.append(number)
        return False

    rows = dropwhile(lambda row: row[0] <= layout.start, source.rows(keep=is_edge))
    first = next(rows, None)
    if first is None:
        raise LofaError(f"{source.name} has no edges. List one a line, as 'source target'.")
    refuse_layers(source, layout)
    hint = "" if source.columns else format_hint(layout)
    edges = read_in_bulk(source, layout, first[0])
    if edges is None:
        edges = _read_rows(source, layout, fitted(chain([first], rows), source, layout, hint))
    _check_labels(edges, layout)
    if hashtag_lines:
        edges = _noting_hashtags(source, edges, hashtag_lines)
    edges = _with_comments(source, layout, edges.noting(*layout.notes))
    column = layout.title(layout.chosen[-1])
    return replace(edges, column=column, doubt=hint, decimals=_decimals(layout))


def _read_rows(source: Source, layout: Layout, rows: Iterable[Row]) -> EdgeList:
    """Collect the edges from rows that have all their cells."""
    nodes: dict[str, int] = defaultdict(count().__next__)
    sources, targets, lines, weights = array("i"), array("i"), array("i"), array("d")
    kinds: dict[int, list[str]] = {column: [] for column in layout.kinds.values()}
    source_column, target_column, weight_column = layout.source, layout.target, layout.weight
    has_weights = False
    for line, cells in rows:
        sources.append(nodes[cells[source_column]])
        targets.append(nodes[cells[target_column]])
        lines.append(line)
        if weight_column is not None:
            weights.append(to_number(cells[weight_column]))
            has_weights = has_weights or cells[weight_column] != ""
        for column in kinds:
            kinds[column].append(cells[column])
    edges = EdgeList.canonical(
        source.name,
        list(nodes),
        sources,
        targets,
        directed=source.directed,
        weights=np.asarray(weights) if has_weights else None,
        lines=np.asarray(lines),
    )
    return with_kinds(edges, {name: kinds[column] for name, column in layout.kinds.items()})


def _check_labels(edges: EdgeList, layout: Layout) -> None:
    """Refuse the labels that show a table to have been cut in the wrong places."""
    bad = np.array([not LABEL.fullmatch(label) for label in edges.labels])
    if not bad.any():
        return
    edge = int(np.argmax(bad[edges.sources] | bad[edges.targets]))
    problem = "the source or the target is empty, or holds a tab or another control character"
    fix = "Correct the line"
    if edge == 0 and layout.start == 0:
        fix += f", or pass {option('header', True)} if it is a title"
    raise LofaError(f"{edges.name}, {edges.where(edge)}: {problem}. {fix}.")


def _noting_hashtags(source: Source, edges: EdgeList, lines: list[int]) -> EdgeList:
    if any(label.startswith(("#", "%")) for label in edges.labels):
        problem = "this may be a comment or an edge, since some nodes start with # or %"
        fix = "Put a space after a comment's mark, and quotation marks around such a node"
        raise source.error(lines[0], f"{problem}. {fix}.")
    return edges.noting(f"took {len(lines):,} line(s) from line {lines[0]} as comments")


def _decimals(layout: Layout) -> int:
    """Return how many decimals every weight in the first rows has, trailing zeros included."""
    cells = [] if layout.weight is None else layout.values(layout.weight)
    matches = (re.fullmatch(r"\d*[.,](\d+)", cell) for cell in cells)
    return min((len(match[1]) if match else 0 for match in matches), default=0)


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
