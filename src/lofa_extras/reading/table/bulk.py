"""Let NumPy read a table without quotes, comments or gaps, which is several times as fast."""

import io
import re
import sys
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import REAL, SPACES
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.layout import Layout

PLAIN = rb"[\w.:/@+-]"  # a character of a cell
WHOLE = rb"(?:0|[1-9]\d{0,17}+)"  # a label that is an int64, written in the usual way
LABEL_BYTES = (8, 16, 24)
MANY_LABELS = 10**6  # pandas numbers them faster than NumPy, but for fewer is not worth importing

Numbered = tuple[list[str], NDArray[np.intp]]  # the distinct labels, and each cell's place in them


def read_in_bulk(source: Source, layout: Layout, first_line: int) -> EdgeList | None:
    """Return what reading row by row from `first_line` would, or None if that is needed."""
    body = io.BytesIO(source.data)
    start = sum(map(len, islice(body, first_line - 1)))  # which also moves `body` there
    label_type = _label_type(source, layout, start)
    if layout.kinds or label_type is None:
        return None
    fields: list[Any] = [("ends", label_type, 2)]
    if layout.weight is not None:
        fields.append(("weight", np.float64))
    delimiter = None if source.separator == SPACES else source.separator
    table = np.loadtxt(body, fields, delimiter=delimiter, usecols=layout.chosen, ndmin=1)
    labels, ends = _numbered(table["ends"].ravel())
    return EdgeList.canonical(
        source.name,
        labels,
        sources=ends[::2],
        targets=ends[1::2],
        directed=source.directed,
        weights=None if layout.weight is None else table["weight"].copy(),
        lines=np.arange(first_line, first_line + len(table), dtype=np.int32),
    )


def _label_type(source: Source, layout: Layout, start: int) -> str | None:
    """Return the smallest NumPy type that holds every label, if every row is plain."""
    patterns = {"int64": WHOLE} | {f"S{n}": PLAIN + b"{1,%d}+" % n for n in LABEL_BYTES}
    for label_type, label in patterns.items():
        known = {layout.source: label, layout.target: label, layout.weight: REAL}
        cells = [known.get(column, PLAIN + b"++") for column in range(layout.width)]
        if source.separator == SPACES:
            row = rb"[ \t]*+%s[ \t]*+" % rb"[ \t]++".join(cells)
        else:
            row = re.escape(source.separator.encode()).join(cells)
        if re.compile(rb"(?:%s(?:\n|\Z))++\n*+" % row).fullmatch(source.data, start):
            return label_type
    return None


def _numbered(cells: NDArray[Any]) -> Numbered:
    """Compare labels eight bytes at a time, as integers, and so make no string for a repeat."""
    first, *rest = cells.view(np.int64).reshape(len(cells), -1).T
    codes = _codes(first)
    for part in rest:
        part_codes = _codes(part)
        codes = _codes(codes * (part_codes.max() + 1) + part_codes)
    labels = np.empty(codes.max() + 1, cells.dtype)
    labels[codes] = cells
    to_text: Any = bytes.decode if cells.dtype.kind == "S" else str
    return list(map(to_text, labels.tolist())), codes


def _codes(values: NDArray[np.int64]) -> NDArray[np.intp]:
    """Number the distinct values from 0."""
    if len(values) < MANY_LABELS and "pandas" not in sys.modules:
        return np.unique(values, return_inverse=True)[1]
    from pandas import factorize

    return np.asarray(factorize(values)[0])
