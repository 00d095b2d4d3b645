"""How large a file may be. Each limit is checked before the memory that it guards is taken."""

from collections.abc import Iterator
from typing import IO, AnyStr

import numpy as np

from lofa.errors import LofaError

MAX_BYTES = 2**30  # of a file, and of its content once unpacked
MAX_MARKUP_BYTES = 2**28  # of XML, GML, JSON and workbooks, which can take 30 times that in memory
MAX_LINES = 50_000_000  # also of edges where a line may hold many, and of a workbook's cells
MAX_LINE_BYTES = 10_000_000  # also of one tag or text in XML
MAX_EDGE_BYTES = 100_000  # of a line that holds one edge
MAX_NODES = 20_000_000  # that a file may declare without listing them
MAX_MEMBERS = 10_000  # of an archive
MAX_DEPTH = 100  # of nesting in XML, GML and JSON

CHUNK = 2**20


def check(count: int, limit: int, unit: str, name: str) -> None:
    if count > limit:
        raise LofaError(f"{name} is over the limit of {limit:,} {unit}. Use a smaller graph.")


def chunks(file: IO[AnyStr], name: str) -> Iterator[bytes]:
    """Yield a file's content, and stop as soon as it passes the limit on bytes or on lines."""
    size = lines = 0
    while piece := file.read(CHUNK):
        chunk = piece.encode(errors="surrogatepass") if isinstance(piece, str) else piece
        size += len(chunk)
        lines += chunk.count(b"\n") or chunk.count(b"\r")
        check(size, MAX_BYTES, "bytes", name)
        check(lines, MAX_LINES, "lines", name)
        yield chunk


def check_markup_size(size: int, name: str) -> None:
    if size > MAX_MARKUP_BYTES:
        raise LofaError(
            f"{name} is over the limit of {MAX_MARKUP_BYTES:,} bytes for XML, GML, JSON and "
            "unpacked workbooks. Save the graph as a list of edges."
        )


def check_node_count(count: int, name: str) -> None:
    if count > MAX_NODES:
        raise LofaError(
            f"{name} declares {count:,} nodes, over the limit of {MAX_NODES:,}. "
            "Correct the count, or pass a plain list of edges."
        )


def check_depth(depth: int, name: str) -> None:
    if depth > MAX_DEPTH:
        raise LofaError(
            f"{name} is nested deeper than the limit of {MAX_DEPTH} levels. "
            "Remove the nested data, or save the graph as a list of edges."
        )


def check_brackets(data: bytes, name: str) -> None:
    """Check the nesting of brackets and braces, in a text without its strings."""
    steps = np.zeros(256, np.int8)
    steps[list(b"[{")], steps[list(b"]}")] = 1, -1
    depth = 0
    for start in range(0, len(data), CHUNK):
        depths = depth + np.cumsum(steps[np.frombuffer(data[start : start + CHUNK], np.uint8)])
        check_depth(depths.max(), name)
        depth = depths[-1]


def check_lengths(data: bytes, name: str, limit: int, separator: bytes = b"\n") -> None:
    start = 0
    while start + limit < len(data):
        end = data.rfind(separator, start, start + limit + 1)
        if end < 0:
            raise LofaError(
                f"{name}, line {line_at(data, start)}: longer than the limit of {limit:,} bytes. "
                "Save the graph as a list with one edge on each line."
            )
        start = end + 1


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
