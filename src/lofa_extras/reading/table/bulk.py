"""Read the body of a large table at once, if it has no quotes, comments, gaps or long names."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import REAL
from lofa_extras.reading.rows import SPACES
from lofa_extras.reading.table.header import Layout

MIN_BYTES = 2**22  # below this, importing pandas costs more than it saves
LABEL_BYTES = (8, 16, 24)
PLAIN = rb"[\w.:/@+-]"


def read_in_bulk(
    data: bytes, name: str, first_line: int, layout: Layout, delimiter: str
) -> EdgeList | None:
    """Return what reading row by row from `first_line` would, or None if that is needed."""
    if len(data) < MIN_BYTES or layout.edge_type is not None:
        return None
    start = 0
    for _ in range(first_line - 1):
        start = data.index(b"\n", start) + 1
    fitting = (s for s in LABEL_BYTES if _plain_body(layout, delimiter, s).fullmatch(data, start))
    if (size := next(fitting, None)) is None:
        return None

    fields: list[Any] = [("ends", f"S{size}", 2)]
    columns = [layout.source, layout.target]
    if layout.weight is not None:
        fields.append(("weight", np.float64))
        columns.append(layout.weight)
    body = io.BytesIO(data)
    body.seek(start)
    between = None if delimiter == SPACES else delimiter
    table = np.loadtxt(body, fields, delimiter=between, usecols=columns, ndmin=1)
    labels, ends = _number_labels(table["ends"].ravel())
    return EdgeList.canonical(
        name,
        labels,
        ends[0::2],
        ends[1::2],
        weights=None if layout.weight is None else table["weight"].copy(),
        column=layout.weight_name,
        lines=np.arange(first_line, first_line + len(table), dtype=np.int32),
    )


def _plain_body(layout: Layout, delimiter: str, label_bytes: int) -> re.Pattern[bytes]:
    cells = [PLAIN + b"++"] * layout.width
    cells[layout.source] = cells[layout.target] = PLAIN + b"{1,%d}+" % label_bytes
    if layout.weight is not None:
        cells[layout.weight] = REAL
    if delimiter == SPACES:
        row = rb"[ \t]*+%s[ \t]*+" % rb"[ \t]++".join(cells)
    else:
        row = re.escape(delimiter.encode()).join(cells)
    return re.compile(rb"(?:%s(?:\n|\Z))++\n*+" % row)


def _number_labels(cells: NDArray[np.bytes_]) -> tuple[list[str], NDArray[np.intp]]:
    """Compare labels eight bytes at a time, as integers, and so make no string for a repeat."""
    from pandas import factorize

    first, *rest = cells.view(np.uint64).reshape(len(cells), -1).T
    codes, distinct = factorize(first)
    for word in rest:
        word_codes, distinct = factorize(word)
        codes *= len(distinct)
        codes += word_codes
        del word_codes
        codes, distinct = factorize(codes)
    labels = np.empty(len(distinct), cells.dtype)
    labels[codes] = cells
    return [label.decode() for label in labels.tolist()], codes
