"""Matrix Market. Entry (i, j) is an arc from node i to node j, counted from 1 as in the file.

SciPy's reader refuses the files of Network Repository, and reads the value "0,5" as 0.
"""

import io
import re

import numpy as np
from numpy.typing import NDArray

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import REAL
from lofa_extras.reading.limits import check_node_count, line_at
from lofa_extras.reading.source import Source
from lofa_extras.reading.table import read as table

BANNER = re.compile(
    rb"\s*%*[ \t]*MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+([\w-]+)"
    rb"(?:[ \t]+(general|symmetric|skew-symmetric|hermitian)\b.*|[ \t]*)\n(?:[ \t]*(?:%.*)?\n)*+",
    re.IGNORECASE,
)
SIZE = re.compile(rb"[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*\n")
ENTRY = re.compile(rb"^[ \t]*+([^%\s][^%\n]*)", re.MULTILINE)
INDEX = rb"\d{1,15}"
VALUE = rb"(?:\+?%s|(?i:[-+]?(?:inf(?:inity)?|nan)))" % REAL


def recognises(source: Source) -> bool:
    return source.starts(rb"(?i)\s*+%*+[ \t]*MatrixMarket\s")


def read(source: Source) -> EdgeList:
    if not recognises(source):  # without the banner it is an edge list, perhaps below its size
        return table.read(source)
    if source.attribute:
        raise source.error(1, f"a matrix has no named columns. Leave out {option('columns')}.")
    data = source.data + b"\n"
    if not (banner := BANNER.match(data)):
        raise source.error(
            1,
            "expected '%%MatrixMarket matrix', then coordinate or array, the type of the values, "
            "and general or symmetric. Correct the line.",
        )
    storage, field, symmetry = (word.decode().lower() for word in banner.groups(b"general"))
    sparse, size = storage == "coordinate", SIZE.match(data, banner.end())
    line = line_at(data, banner.end())
    if sparse and (not size or not size[3]):  # Network Repository may leave the size out
        return table.read(source).noting("the matrix does not give its size")
    if not size or int(size[1]) != int(size[2]) or sparse != bool(size[3]):
        raise source.error(
            line,
            "expected the size of a square matrix, 'n n entries' (for an array, 'n n'). A graph "
            "has a row and a column for each node.",
        )
    n, general = int(size[1]), symmetry == "general"
    check_node_count(n, source.name)
    entries = _entries(source, data, size.end(), sparse)

    diagonal = symmetry != "skew-symmetric"
    counted = int(size[3]) if sparse else n * n if general else n * (n - 1) // 2 + n * diagonal
    # Some files count an undirected edge twice, or list it twice.
    doubled = sparse and not general and counted in (2 * len(entries), len(entries) / 2)
    if len(entries) != counted and not doubled:
        anyway = f", or pass {option('format', 'edgelist')} to take the entries as they are"
        raise source.error(
            line,
            f"declares {n:,} nodes and {counted:,} entries, but {len(entries):,} entries follow. "
            f"Get the whole file{anyway * sparse}.",
        )
    if not sparse:  # the values go column by column, and only below the diagonal if symmetric
        cells = np.ones((n, n), bool)
        columns, rows = np.nonzero(cells if general else np.triu(cells, 1 - diagonal))
        entries = np.column_stack([rows + 1, columns + 1, entries])[entries.any(axis=1)]
    ends = entries[:, :2]
    first = 0 if ends.size and ends.min() == 0 and ends.max() < n else 1
    if (outside := np.flatnonzero(((ends < first) | (ends >= first + n)).any(axis=1))).size:
        found = next(m for i, m in enumerate(ENTRY.finditer(data, size.end())) if i == outside[0])
        raise source.error(
            line_at(data, found.start()), f"a node is not from 1 to {n:,}. Correct it, or the size."
        )
    weighted = entries.shape[1] > 2 and field != "complex" and diagonal
    ignored = ["ignored the values, which are no probabilities"] * (entries.shape[1] > 2)
    return EdgeList(
        source.name,
        [str(node) for node in range(first, first + n)],
        (ends[:, 0] - first).astype(np.int32),
        (ends[:, 1] - first).astype(np.int32),
        directed=general,
        weights=entries[:, 2].copy() if weighted else None,
        column="the value column",
        notes=() if weighted else tuple(ignored),
        default_is_one=True,
    )


def _entries(source: Source, data: bytes, start: int, sparse: bool) -> NDArray[np.float64]:
    """The first entry says how many numbers each has, since banners are often wrong about it."""
    if not (first := ENTRY.search(data, start)):
        return np.empty((0, 2 if sparse else 1))
    width = min(max(len(first[1].split(None, 4)), 1 + sparse), 4)
    cells = rb"[ \t]+".join(([INDEX] * 2 * sparse + [VALUE] * 4)[:width])
    malformed = re.compile(rb"^(?![ \t]*+(?:%s[ \t]*)?(?:%%|$))" % cells, re.MULTILINE)
    if bad := malformed.search(data, start):
        raise source.error(
            line_at(data, bad.start()),
            f"expected {width} number(s) with spaces between them, written like 1 or 0.5. "
            "Correct the line.",
        )
    body = io.BytesIO(data)
    body.seek(start)
    return np.loadtxt(body, comments="%", ndmin=2, encoding="latin-1")
