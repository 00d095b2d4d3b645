"""Read a graph file in any format that we know."""

import io
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

from lofa.errors import LofaError, option, refuse_unknown
from lofa.networks.edges import EdgeList
from lofa_extras.reading.decode import decode
from lofa_extras.reading.formats.registry import READERS, tell_format
from lofa_extras.reading.labels import noting_lookalikes
from lofa_extras.reading.unpack import unpack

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
    names = column_names(columns)
    if header not in (None, True, False):
        raise LofaError(f"{option('header')} is {header!r:.40}, but must be True, False or None.")
    source = unpack(file, None if member is None else str(member))
    source = replace(
        source,
        format=format if format in READERS else None,
        encoding="utf-8" if isinstance(file, io.TextIOBase) else source.encoding or encoding,
        header=header,
        columns=names,
    )
    source, notes = decode(source)
    edges = READERS[tell_format(source)].read(source)

    if not edges.labels:
        raise LofaError(f"{source.name} has no nodes. Check that it is the right file.")
    if not (text := "".join(edges.labels)).isascii() and re.search("[\ud800-\udfff]", text):
        raise LofaError(f"{source.name}: a label escapes only half of a character. Correct it.")
    if names and len(names) == 2:
        edges = replace(edges, weights=None)
    return noting_lookalikes(replace(edges, notes=(*notes, *edges.notes)))


def column_names(columns: Any) -> list[str] | None:
    """Check the option `columns`, which may also be one string with commas."""
    if columns is None:
        return None
    listed = columns if hasattr(columns, "__iter__") else [columns]
    names = [str(c).strip() for c in (columns.split(",") if isinstance(columns, str) else listed)]
    if len(names) not in (2, 3) or not all(names):
        raise LofaError(
            f"{option('columns')} takes source,target or source,target,probability, "
            f"not {','.join(names)!r}."
        )
    return names
