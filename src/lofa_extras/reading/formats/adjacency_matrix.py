"""An adjacency matrix as a table. A number other than 0 is an arc from its row to its column.

Names may stand above the columns, before the rows, in both places or in neither.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import dropwhile, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, option
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.edges import is_number, to_number
from lofa_extras.reading.rows import Row
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.header import WEIGHTS, folded, named_ends

WORDS = dict.fromkeys(["", "-", ".", "na", "n/a", "nan", "false"], 0.0) | {"true": 1.0, "x": 1.0}
TOTALS = ("total", "totals", "grandtotal", "all", "sum")


class Shape(NamedTuple):
    above: list[str]  # the names of the columns, if they have any
    named_rows: bool
    width: int  # in numbers


def recognises(source: Source) -> bool:
    try:
        return not source.columns and _shape(source) is not None
    except LofaError:
        return False


def is_adjacency(values: NDArray[np.float64]) -> bool:
    """Tell a square of numbers, or its top rows, from a few edges that have as many columns."""
    square = values[:, : len(values)]
    ends = values[:, :2]
    return bool(
        values.shape[1] > 8
        or _is_plain(values)
        or (ends != ends.round()).any()
        or (values.shape[1] > 3 and (_is_sparse(values) or np.array_equal(square, square.T)))
    )


def read(source: Source) -> EdgeList:
    if not (shape := _shape(source) or _shape(source, insist=True)):
        raise LofaError(
            f"{source.name} is no adjacency matrix, which has a row of numbers for each node. "
            f"Correct it, or pass another {option('format')}."
        )
    above, named_rows, width = shape
    names, lines, columns, weights, total = [], [], [], [], 0
    for line, cells in islice(_rows(source), bool(above), None):
        values = _numbers(cells[named_rows : named_rows + width])
        if len(values) != width or any(cells[named_rows + width :]) or np.isnan(values).any():
            raise source.error(line, f"this matrix needs {width:,} numbers a row. Correct the row.")
        names.append(cells[0])
        lines.append(line)
        columns.append(np.flatnonzero(values))
        weights.append(values[columns[-1]])
        limits.check(total := total + len(columns[-1]), limits.MAX_LINES, "edges", source.name)
    before = names if named_rows else above or [str(node) for node in range(width)]
    if not above or (named_rows and _are_renamed(above, before)):
        above = before
    if len(names) != len(before) or len(above) != width:
        raise LofaError(
            f"{source.name} looks like an adjacency matrix, but has {len(names):,} rows and "
            f"{width:,} columns. Make it square, or name its rows and columns. If each line is "
            f"one edge, pass {option('columns', [1, 2])}."
        )
    if not (_are_distinct(above) and _are_distinct(before)):
        raise LofaError(f"{source.name}: each row and column needs a name of its own. Rename some.")
    index = {name: node for node, name in enumerate(dict.fromkeys(before + above))}
    degrees = list(map(len, columns))
    notes = []
    if (
        not (shape.above and named_rows)
        and all(map(is_number, index))
        and source.format != "matrix"
    ):
        numbering = "" if shape.above or named_rows else ", with nodes numbered from 0"
        fix = f"pass {option('columns', [1, 2])} if each line is one edge"
        notes.append(f"read as an adjacency matrix{numbering} ({fix})")
    if set(above) != set(before):
        notes.append("the matrix's rows and columns are not the same nodes")
    edges = EdgeList.canonical(
        source.name,
        list(index),
        np.repeat(np.arange(len(before)), degrees),
        np.array([index[name] for name in above])[np.concatenate(columns)],
        weights=np.concatenate(weights),
        column="the matrix",
        lines=np.repeat(np.array(lines, np.int32), degrees),
        notes=tuple(notes),
        default_is_one=True,
    )
    return _without_totals(edges)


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


def _shape(source: Source, insist: bool = False) -> Shape | None:
    """Try each way of naming the nodes. Unless the user insists, the numbers must look right."""
    rows = [cells for _, cells in islice(_rows(source), max(len(source.sample), 3))]
    if len(rows) < 2:
        return None
    size = len(rows[1])
    while size and not any(any(row[size - 1 : size]) for row in rows):
        size -= 1  # a separator at the end of each line
    top = _numbers(rows[1][1 : min(size, 20)])
    if size < 3 - insist or 2 * np.isnan(top).sum() >= len(top):
        return None
    first, body = rows[0][:size], rows[1:]
    words = [cell for cell in first if np.isnan(_numbers([cell]))[0]]
    if all(named_ends(first)) or any(folded(word) in WEIGHTS for word in words[2:]):
        return None
    count = sum(1 for _ in islice(_rows(source), size + 2))
    starts = [row[0] for row in body]
    named = _are_distinct(starts) and bool(np.isnan(_numbers(starts)).any())

    def square(rows: list[list[str]], start: int, by_words: bool = True) -> bool:
        """Where the names may be numbers, only a plain matrix tells them from the entries."""
        if (values := _block(rows, start, size)) is None or insist:
            return values is not None
        if by_words:
            return size - start > 2 and is_adjacency(values)
        return size - start > 3 and (values == 0).sum() >= len(values) and _is_plain(values)

    if len(first) >= size - 1:  # names on both sides; R leaves out the corner
        above, corner = first[1 - size :], len(first) < size or not first[0]
        same = set(starts) <= set(above) and _are_distinct(starts) and count == size
        if same and (named or (size > 4 and (corner or bool(words)))):
            return Shape(above, True, size - 1)
        values = _block(body, 1, size) if same and size > 4 and _are_numbered(above) else None
        if values is not None and values.max() <= 1:
            return Shape(above, True, size - 1)
        headed = count == size and all(above) and (corner or (named and len(words) > 1))
        if headed and square(body, 1) and (named or same or _are_renamed(above, starts)):
            return Shape(above, True, size - 1)
        crossed = size > 3 and ((named and len(words) >= size - 1) or (size > 5 and corner))
        values = _block(body, 1, size) if crossed and _are_distinct(starts) else None
        if values is not None and (insist or _is_sparse(values)):
            return Shape(above, True, size - 1)  # as pandas.crosstab makes it
    before = count == size - 1 and _are_distinct([first[0], *starts])
    if before and square(rows, 1, named):
        return Shape([], True, size - 1)
    above_only = count == size + 1 and len(first) == size and _are_distinct(first)
    if above_only and square(body, 0, len(words) == size or _are_numbered(first)):
        return Shape(first, False, size)
    if count == size and square(rows, 0) and (size > 3 or source.header is not False or insist):
        return Shape([], False, size)
    # Numbers that could only be edges between the nodes 0 and 1 are a matrix of the wrong shape.
    values = np.concatenate([_numbers(row) for row in rows])
    odd = ((values >= 0) & (values <= 1)).all() and size + len(rows) > 7
    return Shape([], False, size) if odd or (insist and not words) else None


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


def _are_distinct(names: list[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def _numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    return np.array([0.0 if c == "0" else WORDS.get(c.lower(), to_number(c)) for c in cells])


def _are_renamed(above: list[str], before: list[str]) -> bool:
    """R heads the rows 1 and "a b" with V1 or X1 and with a.b."""
    plain = [folded(re.sub(r"^[VX](?=\d)", "", name)) for name in above]
    alike = plain[: len(before)] == list(map(folded, before))
    return alike or all(
        INTEGER.fullmatch(p) and name[0] == "V" for p, name in zip(plain, above, strict=True)
    )
