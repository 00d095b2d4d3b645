"""An adjacency matrix as a table. A number other than 0 is an arc from its row to its column.

Names may stand above the columns, before the rows, in both places or in neither.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import are_distinct, is_number, to_number
from lofa_extras.reading.headings import WEIGHTS, folded, has_edge_header
from lofa_extras.reading.source import Row, Source

WORDS = dict.fromkeys(["", "-", ".", "na", "n/a", "nan", "false"], 0.0) | {"true": 1.0, "x": 1.0}
TOTALS = ("total", "totals", "grandtotal", "all", "sum")


class MatrixShape(NamedTuple):
    above: list[str]  # the names above the columns, if any
    named_rows: bool
    width: int  # how many numbers a row has


def is_adjacency(values: NDArray[np.float64]) -> bool:
    """Tell a square of numbers, or its top rows, from a few edges that have as many columns."""
    square, width = values[:, : len(values)], values.shape[1]
    if width > 8 or _is_plain(values) or (values[:, :2] != values[:, :2].round()).any():
        return True
    return width > 3 and (_is_sparse(values) or np.array_equal(square, square.T))


def read(source: Source) -> EdgeList:
    if not (shape := find_shape(source) or find_shape(source, insist=True)):
        fix = f"Give it a row of numbers for each node, or pass another {option('format')}"
        raise LofaError(f"{source.name} is no adjacency matrix. {fix}.")
    above, named_rows, width = shape
    start = 1 if named_rows else 0  # the column of the first number
    names, lines, columns, weights = [], [], [], []
    total = 0
    for line, cells in islice(_rows(source), 1 if above else 0, None):
        values = _numbers(cells[start : start + width])
        if len(values) != width or any(cells[start + width :]) or np.isnan(values).any():
            raise source.error(line, f"this matrix needs {width:,} numbers a row. Correct the row.")
        names.append(cells[0])
        lines.append(line)
        columns.append(np.flatnonzero(values))
        weights.append(values[columns[-1]])
        total += len(columns[-1])
        limits.check(total, limits.MAX_LINES, "edges", source.name)
    before = names if named_rows else above or [str(node) for node in range(width)]
    if not above or (named_rows and _are_renamed(above, before)):
        above = before
    pairs = source.format != "matrix" and all(row[1:] and all(row[:2]) for row in source.top_rows)
    if len(names) != len(before) or len(above) != width:
        size = f"{len(names):,} rows and {width:,} columns. Get the whole file, or name them"
        other = f" If each line is one edge, pass {option('columns', [1, 2])}." if pairs else ""
        raise LofaError(f"{source.name} looks like an adjacency matrix, but has {size}.{other}")
    if not (are_distinct(above) and are_distinct(before)):
        raise LofaError(f"{source.name}: each row and column needs a name of its own. Rename some.")
    index = {name: node for node, name in enumerate(dict.fromkeys(before + above))}
    unsure = source.format != "matrix" and not (shape.above and named_rows)
    if unsure and all(map(is_number, index)):
        numbering = "" if shape.above or named_rows else ", with nodes numbered from 0"
        guess = f"read as an adjacency matrix{numbering}"
        source.note_guess(guess, "columns", [1, 2], "each line is one edge" if pairs else "")
    if set(above) != set(before):
        source.notes.append("the matrix's rows and columns are not the same nodes")
    rows = np.repeat(np.arange(len(before)), list(map(len, columns)))
    targets = np.array([index[name] for name in above])[np.concatenate(columns)]
    edges = from_entries(source.name, list(index), rows, targets, np.concatenate(weights))
    return _without_totals(replace(edges, lines=np.array(lines, np.int32)[rows]))


def from_entries(name: str, labels: list[str], rows: Any, columns: Any, values: Any) -> EdgeList:
    edges = EdgeList.canonical(name, labels, rows, columns, weights=values)
    return replace(edges, column="the matrix", default_is_one=True)


def _without_totals(edges: EdgeList) -> EdgeList:
    """A pivot table ends in a row or a column that sums the others."""
    totals = np.array([folded(label) in TOTALS for label in edges.labels])
    if edges.weights is None or not totals.any():
        return edges
    row, column = totals[edges.sources], totals[edges.targets]
    inner = edges.weights[~row & ~column].sum()
    margins = [edges.weights[each].sum() for each in (row & ~column, column & ~row) if each.any()]
    if not margins or not np.allclose(margins, inner, rtol=0.01):
        return edges
    return edges.subgraph(~totals).noting("left out the matrix's totals")


def _rows(source: Source) -> Iterator[Row]:
    def is_title(row: Row) -> bool:
        """A line of text, or the number of nodes."""
        return len(row[1]) == 1 or not (any(row[1][1:]) or is_number(row[1][0]))

    return dropwhile(is_title, source.rows())


def find_shape(source: Source, insist: bool = False) -> MatrixShape | None:
    """Try each way of naming the nodes. Unless the user insists, the numbers must look right."""
    rows = source.first(cells for _, cells in _rows(source))
    if len(rows) < 2:
        return None
    size = len(rows[1])
    while size and not any(any(row[size - 1 : size]) for row in rows):
        size -= 1  # a separator at the end of each line
    top = _numbers(rows[1][1 : min(size, 20)])
    least = 2 if insist else 3
    if size < least or 2 * np.isnan(top).sum() >= len(top):
        return None
    first, body = rows[0][:size], rows[1:]
    words = [cell for cell in first if np.isnan(_numbers([cell]))[0]]
    if has_edge_header([first, *body]) or any(folded(word) in WEIGHTS for word in words[2:]):
        return None
    count = sum(1 for _ in islice(_rows(source), size + 2))
    starts = [row[0] for row in body]
    named = are_distinct(starts) and bool(np.isnan(_numbers(starts)).any())

    def square(rows: list[list[str]], start: int, by_words: bool = True) -> bool:
        """Where the names may be numbers, only a plain matrix tells them from the entries."""
        if (values := _block(rows, start, size)) is None or insist:
            return values is not None
        if by_words:
            return size - start > 2 and is_adjacency(values)
        return size - start > 3 and (values == 0).sum() >= len(values) and _is_plain(values)

    if len(first) >= size - 1:  # names on both sides; R leaves out the corner
        above, corner = first[1 - size :], len(first) < size or not first[0]
        same = set(starts) <= set(above) and are_distinct(starts) and count == size
        block = _block(body, 1, size) if are_distinct(starts) else None
        numbered = block is not None and _are_numbered(above) and block.max() <= 1
        headed = count == size and all(above) and (corner or (named and len(words) > 1))
        # As pandas.crosstab makes it, with other nodes in the rows than in the columns
        crossed = size > 3 and ((named and len(words) >= size - 1) or (size > 5 and corner))
        if (
            (same and (named or (size > 4 and (corner or words or numbered))))
            or (headed and (named or same or _are_renamed(above, starts)) and square(body, 1))
            or (crossed and block is not None and (insist or _is_sparse(block)))
        ):
            return MatrixShape(above, True, size - 1)
    before = count == size - 1 and are_distinct([first[0], *starts])
    if before and square(rows, 1, named):
        return MatrixShape([], True, size - 1)
    above_only = count == size + 1 and len(first) == size and are_distinct(first)
    if above_only and square(body, 0, len(words) == size or _are_numbered(first)):
        return MatrixShape(first, False, size)
    if count == size and square(rows, 0) and (size > 3 or source.header is not False or insist):
        return MatrixShape([], False, size)
    # Numbers that could only be edges between the nodes 0 and 1 are a matrix of the wrong shape.
    values = np.concatenate([_numbers(row) for row in rows])
    odd = ((values >= 0) & (values <= 1)).all() and size + len(rows) > 7
    return MatrixShape([], False, size) if odd or (insist and not words) else None


def _block(rows: list[list[str]], start: int, end: int) -> NDArray[np.float64] | None:
    """Return these columns, if they hold only numbers."""
    if any(len(row) < end for row in rows):
        return None
    values = np.array([_numbers(row[start:end]) for row in rows])
    return None if np.isnan(values).any() else values


def _is_plain(values: NDArray[np.float64]) -> bool:
    return bool(not np.diagonal(values).any() or ((values >= 0) & (values <= 1)).all())


def _is_sparse(values: NDArray[np.float64]) -> bool:
    return bool(3 * (values == 0).sum() > values.size)


def _are_numbered(names: list[str]) -> bool:
    return any(names == [str(c + start) for c in range(len(names))] for start in (0, 1))


def _numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    return np.array([0.0 if c == "0" else WORDS.get(c.lower(), to_number(c)) for c in cells])


def _are_renamed(above: list[str], before: list[str]) -> bool:
    """R heads the rows 1 and "a b" with V1 or X1 and with a.b."""
    plain = [folded(re.sub(r"^[VX](?=\d)", "", name)) for name in above]
    alike = plain[: len(before)] == list(map(folded, before))
    return alike or all(re.fullmatch(r"V\d+", name) for name in above)
