"""Netzschleuder's edges.csv, whose nodes.csv adds isolated nodes and may give nodes names."""

import csv
import io
from collections.abc import Iterator

from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import Listing
from lofa_extras.reading.source import Source


def recognises(source: Source) -> bool:
    return source.node_table.startswith(b"# index") and source.starts(rb"# source, ?target\b")


def read(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute)
    nodes = Source(source.name.removesuffix("edges.csv") + "nodes.csv", source.node_table)
    for _, row in _records(nodes, ["index"]):
        listing.node(row["index"], row)
    for line, row in _records(source, ["source", "target"]):
        listing.edge((row.pop("source"), row.pop("target")), row, line)
    return listing.finish(labels=listing.names())


def _records(source: Source, needed: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    """The header is a comment, and a quotation mark in a cell has a backslash before it."""
    text = io.StringIO(source.data.decode(errors="replace"), newline=None)
    names = [name.strip() for name in text.readline().lstrip("#").split(",")]
    rows = csv.reader(text, escapechar="\\")
    try:
        for cells in filter(None, rows):
            row = dict(zip(names, cells, strict=False))
            if not all(row.get(name, "").isdigit() for name in needed):
                raise csv.Error
            yield rows.line_num + 1, row
    except csv.Error:
        problem = f"expected a short row with a number as its {' and '.join(needed)}. Correct it."
        raise source.error(rows.line_num + 1, problem) from None
