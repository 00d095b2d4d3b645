"""Read a graph file: tell its format, and hand it to that format's reader."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import IO, Any

from lofa.errors import LofaError, option, refuse_unknown
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.decode import decode
from lofa_extras.reading.edges import NO
from lofa_extras.reading.formats import (
    adjacency_list,
    adjacency_matrix,
    gml,
    graph_xml,
    matrix_market,
    metis,
    netzschleuder,
    node_blocks,
    node_link,
    pajek,
)
from lofa_extras.reading.labels import noting_joined, noting_lookalikes
from lofa_extras.reading.source import Source
from lofa_extras.reading.table import read as table
from lofa_extras.reading.unpack import unpack

Reader = Callable[[Source], EdgeList]

WEB_PAGE = (
    rb"(?is)\s*+(?:<\?xml[^>]*+>\s*+|<!--.*?-->\s*+){0,3}+"
    rb"<(!doctype html|html|head|body|meta|title|script|div|form|h1|p)[\s>]"
)
# Formats that name themselves: the reader, and how a file starts. They are tried in this order.
BY_START: dict[str, tuple[Reader, bytes]] = {
    "graphml": (partial(graph_xml.read, gexf=False), rb"\s*+<(?s:.*?)(?<=[<:])graphml[\s>]"),
    "gexf": (partial(graph_xml.read, gexf=True), rb"\s*+<(?s:.*?)(?<=[<:])gexf[\s>]"),
    "mtx": (matrix_market.read, matrix_market.START),
    "gml": (gml.read, rb'(?:\s|#.*+|\w++\s++(?:"[^"]*+"|[\d.]++))*+graph\s*\['),
    "pajek": (pajek.read, rb"(?i)(?:\s|[%#].*+|/\*.*+)*+\*(vertices|network)\b"),
    "json": (node_link.read, rb'\s*+(\{\s*+["}]|\[\s*+[\[{])'),
    "multiline-adjlist": (node_blocks.read_multiline, node_blocks.MULTILINE_START),
}
# The others are told by the shape of their lines, and an edge list is whatever remains.
BY_SHAPE: dict[str, tuple[Reader, Callable[[Source], object]]] = {
    "netzschleuder": (netzschleuder.read, netzschleuder.recognises),
    "lgl": (node_blocks.read_lgl, node_blocks.is_lgl),
    "metis": (metis.read, metis.recognises),
    "matrix": (adjacency_matrix.read, adjacency_matrix.find_shape),
    "adjlist": (adjacency_list.read, adjacency_list.recognises),
    "sif": (adjacency_list.read_sif, adjacency_list.is_sif),
}
READERS: dict[str, Reader] = dict.fromkeys(["edgelist", "csv", "tsv"], table.read)
READERS |= {name: entry[0] for name, entry in (BY_START | BY_SHAPE).items()}
# How files without a reader start, which would pass for edge lists.
UNREAD = {
    "a web page": WEB_PAGE,
    "XML other than GraphML and GEXF": rb"\s*<(\?xml|graph\s)",
    "a Graphviz file": rb"(?s:\s|/\*.*?\*/|//[^\n]*+)*+(strict\s+)?(di)?graph\b[^\n{]*+\s*"
    rb"""\{(?!["'}])""",
    "a DIMACS file": rb"(?:c\b.*+\n|\n)*+p [a-z]+ +\d+ +\d+",
    "a UCINET DL file": rb"(?i)\s*dl[\s,]+n[rm]? *= *\d",
    "a GDF, LEDA, VNA or Tulip file": rb"(?i)\s*(nodedef>|LEDA\.GRAPH|\*node data|\(tlp )",
    "a Git LFS pointer to a file that was not fetched": rb"version https://git-lfs",
}
TABULAR = ("matrix", "adjlist", "sif")  # which a CSV or TSV file may hold in place of edges
# As SNAP and KONECT write it, as people do, and in the banner of Matrix Market
DIRECTION = re.compile(
    r"[#%]\s*(?:(?:graph |edge )?type\s*[:=]\s*)?((?:un)?directed)\b(?:\s*[:=]\s*(\w+)$)?"
    r"|%\s*(asym|sym|bip)\b|%+\s*matrixmarket.*\s(symmetric|hermitian|general)$"
)
MARKUP = ("graphml", "gexf", "gml", "json")  # which may stand in one line
FORMATS = (*READERS, "xlsx")  # a sheet is unpacked as a table, whose format is then told
READING = ("format", "encoding", "header", "columns", "member")  # the options of `read_edges`


def read_edges(
    file: Path | IO[Any],
    *,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    member: str | None = None,
) -> EdgeList:
    """Read the file, or raise a `LofaError` that says which option or line is at fault.

    `header` says whether the first line is a header or a "nodes edges" count. `columns` is the
    source, the target and optionally the probability, each by name or by number from 1. `member`
    is the name of an archive's file or of a workbook's sheet.
    """
    refuse_unknown(format, FORMATS, option("format"))
    if header not in (None, True, False):
        raise LofaError(f"{option('header')} is {header!r:.40}, but must be True, False or None.")
    source = unpack(file, None if member is None else str(member))
    source.format = format if format in READERS else None
    source.encoding = "utf-8" if isinstance(file, io.TextIOBase) else source.encoding or encoding
    source.header, source.columns = header, column_names(columns)
    decode(source)
    reader = READERS[_tell_format(source)]
    source.directed = _declared_direction(source)
    if reader in (table.read, node_blocks.read_lgl, node_blocks.read_multiline):
        limits.check_lengths(source.data, source.name, limits.MAX_EDGE_BYTES)
    edges = reader(source).noting(*source.notes)
    if edges.directed is None:
        edges = replace(edges, directed=source.directed)

    if not edges.labels:
        raise LofaError(f"{source.name} has no nodes. Check that it is the right file.")
    if not (text := "".join(edges.labels)).isascii() and re.search("[\ud800-\udfff]", text):
        raise LofaError(f"{source.name}: a label escapes only half of a character. Correct it.")
    if source.columns and len(source.columns) == 2:
        edges = replace(edges, weights=None)
    if reader in (table.read, adjacency_list.read, adjacency_list.read_sif):
        edges = noting_joined(edges)
    return noting_lookalikes(edges)


def column_names(columns: Any) -> list[str] | None:
    """Check the option `columns`, which may also be one string with commas."""
    if columns is None:
        return None
    listed = columns if hasattr(columns, "__iter__") else [columns]
    names = [str(c).strip() for c in (columns.split(",") if isinstance(columns, str) else listed)]
    if len(names) not in (2, 3) or not all(names):
        forms = "source,target or source,target,probability"
        raise LofaError(f"{option('columns')} takes {forms}, not {','.join(names)!r}.")
    return names


def _tell_format(source: Source) -> str:
    name = source.format or _format_by_start(source)
    if name in MARKUP:
        limits.check_markup_size(len(source.data), source.name)
    else:
        limits.check_lengths(source.data, source.name, limits.MAX_LINE_BYTES)
    if name is None:
        return _format_by_shape(source, BY_SHAPE) or "edgelist"
    if name in ("csv", "tsv"):
        return _format_by_shape(source, TABULAR) or name
    return name


def _format_by_start(source: Source) -> str | None:
    if not source.starts(WEB_PAGE):
        for name, (_, start) in BY_START.items():
            if source.starts(start):
                return name
    for kind, start in UNREAD.items():
        if source.starts(start):
            fix = f"Get it as an edge list, CSV or GraphML, or pass {option('format')} if it is one"
            raise LofaError(f"{source.name} looks like {kind}, which cannot be read. {fix}.")
    return None


def _format_by_shape(source: Source, names: Iterable[str]) -> str | None:
    for name in names:
        if source.columns and name in TABULAR:  # the user said that each row is one edge
            continue
        _, recognises = BY_SHAPE[name]
        with suppress(LofaError):  # the text cannot be cut as this format would have it
            if recognises(source):
                return name
    return None


def _declared_direction(source: Source) -> bool | None:
    """Return the direction that the comments on top of a file, or its workbook, give."""
    for number, line in source.top_comments():
        if match := DIRECTION.match(line.lower()):
            word = match[1] or match[3] or match[4]
            if word == "bip":
                problem = "in a bipartite graph the same id in the two columns means two nodes"
                fix = "Give the sides distinct names, and remove this line"
                raise source.error(number, f"{problem}. {fix}.")
            directed = word in ("directed", "asym", "general")
            return not directed if match[2] in NO else directed  # as in "# directed: false"
    return source.directed
