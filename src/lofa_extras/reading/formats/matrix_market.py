"""Matrix Market. Entry (i, j) is an arc from node i to node j, counted from 1 as in the file.

SciPy's reader refuses the files of Network Repository, and reads the value "0,5" as 0.
"""

import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import REAL
from lofa_extras.reading.edges import noting_count, numbered
from lofa_extras.reading.limits import line_at
from lofa_extras.reading.source import Source
from lofa_extras.reading.table import read as table

START = rb"(?i)\s*+%*+[ \t]*MatrixMarket\s"
BANNER = re.compile(
    rb"\s*%*[ \t]*MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+([\w-]+)"
    rb"(?:[ \t]+(general|symmetric|skew-symmetric|hermitian)\b.*|[ \t]*)\n(?:[ \t]*(?:%.*)?\n)*+",
    re.IGNORECASE,
)
SIZE = re.compile(rb"[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*\n")
ENTRY = re.compile(rb"^[ \t]*+([^%\s][^%\n]*)", re.MULTILINE)
INDEX = rb"\d{1,15}"
VALUE = rb"(?:\+?%s|(?i:[-+]?(?:inf(?:inity)?|nan)))" % REAL


def read(source: Source) -> EdgeList:
    if not source.starts(START):  # without the banner it is an edge list, perhaps below its size
        return table.read(source)
    if source.attribute:
        raise source.error(1, f"a matrix has no named columns. Leave out {option('columns')}.")
    if not (banner := BANNER.match(data := source.data + b"\n")):
        example = "%%MatrixMarket matrix coordinate real general"
        raise source.error(1, f"expected a banner such as '{example}'. Correct the line.")
    storage, field, symmetry = (word.decode().lower() for word in banner.groups(b"general"))
    sparse, size = storage == "coordinate", SIZE.match(data, banner.end())
    line = line_at(data, banner.end())
    if sparse and (not size or not size[3]):  # Network Repository may leave the size out
        return table.read(source).noting("the matrix does not give its size")
    if not size or int(size[1]) != int(size[2]) or sparse != bool(size[3]):
        form = "n n entries" if sparse else "n n"
        raise source.error(line, f"expected '{form}', as a graph's matrix is square. Correct it.")
    n = int(size[1])
    general = symmetry == "general"
    diagonal = symmetry != "skew-symmetric"  # whether the file lists it
    entries = _entries(source, data, size.end(), sparse)
    listed = len(entries)

    count = int(size[3]) if sparse else _dense_count(n, general, diagonal)
    # Some files count an undirected edge twice, or list it twice.
    doubled = sparse and not general and count in (2 * listed, listed / 2)
    if listed != count and not doubled:
        problem = f"declares {n:,} nodes and {count:,} entries, but {listed:,} entries follow"
        fix = "Get them all"
        if sparse and listed:
            fix += f", or pass {option('format', 'edgelist')} to take the entries as they are"
        raise source.error(line, f"{problem}. {fix}.")
    if not sparse:  # the values go column by column, and only below the diagonal if symmetric
        first_diagonal = 0 if diagonal else 1
        columns, rows = np.triu_indices(n, -n if general else first_diagonal)
        entries = np.column_stack([rows + 1, columns + 1, entries])[entries.any(axis=1)]
    ends = entries[:, :2]
    ids = range(n) if ends.size and ends.min() == 0 and ends.max() < n else range(1, n + 1)
    if (outside := ((ends < ids.start) | (ends >= ids.stop)).any(axis=1)).any():
        found = next(islice(ENTRY.finditer(data, size.end()), int(outside.argmax()), None))
        problem = f"a node is not from 1 to {n:,}. Correct it, or the size."
        raise source.error(line_at(data, found.start()), problem)
    edges = numbered(source.name, ids, *ends.T, directed=general, column="the value column")
    if entries.shape[1] > 2 and field != "complex" and diagonal:
        edges = replace(edges, weights=entries[:, 2].copy())
    elif entries.shape[1] > 2:
        source.notes.append("ignored the values, which are no probabilities")
    return noting_count(edges, count) if sparse else edges


def _dense_count(n: int, general: bool, diagonal: bool) -> int:
    if general:
        return n * n
    below_diagonal = n * (n - 1) // 2
    return below_diagonal + n if diagonal else below_diagonal


def _entries(source: Source, data: bytes, start: int, sparse: bool) -> NDArray[np.float64]:
    """The first entry says how many numbers each has, since banners are often wrong about it."""
    indices = [INDEX, INDEX] if sparse else []
    least = 2 if sparse else 1
    if not (first := ENTRY.search(data, start)):
        return np.empty((0, least))
    width = min(max(len(first[1].split(None, 4)), least), 4)
    cells = rb"[ \t]+".join(indices + [VALUE] * (width - len(indices)))
    malformed = re.compile(rb"^(?![ \t]*+(?:%s[ \t]*)?(?:%%|$))" % cells, re.MULTILINE)
    if bad := malformed.search(data, start):
        problem = f"expected {width} number(s) like 1 or 0.5, with spaces between them"
        raise source.error(line_at(data, bad.start()), f"{problem}. Correct the line.")
    return np.loadtxt(io.BytesIO(data[start:]), comments="%", ndmin=2, encoding="latin-1")
