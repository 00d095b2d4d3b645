"""Read a table with one edge a row."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain, count, islice

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import to_number, typed
from lofa_extras.reading.limits import MAX_EDGE_BYTES, check_lengths
from lofa_extras.reading.rows import COMMENT_MARKS, SAMPLE, SPACES, Row, split_rows
from lofa_extras.reading.source import Source
from lofa_extras.reading.table import first_line
from lofa_extras.reading.table.attributes import flatten_attributes, has_attributes
from lofa_extras.reading.table.bulk import read_in_bulk
from lofa_extras.reading.table.comments import with_comments
from lofa_extras.reading.table.format_hints import other_reading
from lofa_extras.reading.table.header import Layout, find_layout
from lofa_extras.reading.table.ragged import Ragged

CONTROL = re.compile(r"[\x00-\x1f\x7f]")


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> EdgeList:
    check_lengths(source.data, source.name, MAX_EDGE_BYTES)
    if not has_attributes(source.data):
        return _read_table(source)
    data, key, unused = flatten_attributes(source.data, source.name, source.attribute)
    edges = _read_table(replace(source, data=data, columns=None)).noting(*unused)
    return replace(edges, column=f"attribute {key!r}") if key else edges


def _read_table(source: Source) -> EdgeList:
    sample = list(islice(source.rows(), SAMPLE))
    layout = find_layout(sample, source.name, source.header, source.columns)
    if not layout.skipped:
        if source.header is not None:
            return _read_body(source, layout)
        first_line.refuse_narrow_count(layout, source.name)
        edges = _read_body(source, layout)
        if first_line.is_matrix_size(edges, sample[0][1], source.starts(rb"(?i)%+MatrixMarket")):
            return _read_table(replace(source, header=True))
        return first_line.without_header(edges, sample, source.separator)
    edges = first_line.below_units(layout, lambda layout: _read_body(source, layout))
    return first_line.below_header(edges, layout, source.header is None and not source.columns)


def _read_body(source: Source, layout: Layout) -> EdgeList:
    data, name, delimiter = source.data, source.name, source.separator
    start = layout.skipped[-1][0] if layout.skipped else 0
    doubtful: list[int] = []

    def skip(number: int, line: str) -> bool:
        """A line such as "#python #numpy" is as likely an edge between hashtags as a comment."""
        cells = line.split(None if delimiter == SPACES else delimiter)
        if len(cells) == layout.width and number > start and re.match(r"\s*[#%][^\s#%]", line):
            if start and delimiter != SPACES and not layout.numeric:
                return False
            doubtful.append(number)
        return True

    rows = islice(split_rows(data, name, delimiter, skip), len(layout.skipped), None)
    if (first := next(rows, None)) is None:
        raise LofaError(f"{name} has no edges. List one a line, as 'source target'.")
    doubt = "" if source.columns else other_reading(layout)
    ragged = Ragged(source, layout, doubt)
    edges = read_in_bulk(data, name, first[0], layout, delimiter)
    edges = edges or _collect(chain([first], rows), name, layout, ragged)
    _check_cells(edges)
    edges = with_comments(edges, data, layout).noting(*layout.notes, *ragged.notes())

    if doubtful and any(label[0] in COMMENT_MARKS for label in edges.labels):
        raise source.error(
            doubtful[0],
            "this may be a comment or an edge, since some nodes start with # or %. Put a space "
            "after a comment's mark, and quotation marks around such a node.",
        )
    if doubtful:
        edges = edges.noting(f"took {len(doubtful):,} line(s) from line {doubtful[0]} as comments")
    return replace(edges, doubt=doubt, decimals=_decimals(layout))


def _collect(rows: Iterable[Row], name: str, layout: Layout, ragged: Ragged) -> EdgeList:
    ids: dict[str, int] = defaultdict(count().__next__)
    sources, targets, lines, weights = array("i"), array("i"), array("i"), array("d")
    types: list[str] = []
    source, target, weight, filled = layout.source, layout.target, layout.weight, False
    for number, cells in rows:
        if len(cells) != layout.width:
            cells = ragged.fit(number, cells)
        sources.append(ids[cells[source]])
        targets.append(ids[cells[target]])
        lines.append(number)
        if weight is not None:
            weights.append(to_number(cells[weight]))
            filled = filled or bool(cells[weight])
        if layout.edge_type is not None:
            types.append(cells[layout.edge_type])
    edges = EdgeList.canonical(
        name,
        list(ids),
        sources,
        targets,
        weights=np.asarray(weights) if filled else None,
        column=layout.weight_name,
        lines=np.asarray(lines),
    )
    return typed(edges, types)


def _check_cells(edges: EdgeList) -> None:
    """Refuse the labels that show a table to have been cut in the wrong places."""
    bad = np.array([not label or bool(CONTROL.search(label)) for label in edges.labels], bool)
    if bad.any():
        edge = int(np.argmax(bad[edges.sources] | bad[edges.targets]))
        title = f", or pass {option('header', True)} if it is a title" * (edge == 0)
        raise LofaError(
            f"{edges.name}, {edges.where(edge)}: the source or the target is empty, or holds a "
            f"tab, line break or control character. Correct the line{title}."
        )


def _decimals(layout: Layout) -> int:
    """Return how many decimals every weight in the first rows has, trailing zeros included."""
    cells = layout.values(layout.weight) if layout.weight is not None else []
    found = (re.fullmatch(r"\d*[.,](\d+)", cell) for cell in cells)
    return min((len(match[1]) if match else 0 for match in found), default=0)
