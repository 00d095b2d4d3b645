"""How large a file may be. Each limit is checked before the memory that it guards is taken."""

from collections.abc import Iterator
from typing import IO, AnyStr

from lofa.errors import LofaError

MAX_BYTES = 2**30  # of a file, and of its content once unpacked
MAX_MARKUP_BYTES = 2**28  # of XML, GML, JSON and workbooks, which can take 30 times that in memory
MAX_LINES = 50_000_000  # also of edges where a line may hold many, and of a workbook's cells
MAX_LINE_BYTES = 10_000_000  # also of one tag or text in XML
MAX_EDGE_BYTES = 100_000  # of a line that holds one edge
MAX_NODES = 20_000_000  # that a file may declare by their number
MAX_UNLISTED_NODES = 1_000_000  # of those, beyond what the rest of the file could name
MAX_MEMBERS = 10_000  # of an archive
MAX_DEPTH = 100  # of nesting in XML, GML and JSON

CHUNK = 2**20
AS_EDGES = "Save the graph as a list with one edge on each line"


def check(count: int, limit: int, unit: str, name: str, fix: str = "Use a smaller graph") -> None:
    if count > limit:
        raise LofaError(f"{name} is over the limit of {limit:,} {unit}. {fix}.")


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
    check(size, MAX_MARKUP_BYTES, "bytes for XML, GML, JSON and unpacked workbooks", name, AS_EDGES)


def check_depth(depth: int, name: str) -> None:
    check(depth, MAX_DEPTH, "levels", name, "Remove the data that is nested deeper")


def check_node_count(count: int, listed: int, name: str) -> None:
    """`listed` is the most nodes that the file's lines could name."""
    name, fix = f"{name} declares {count:,} nodes, which", "Correct the count"
    check(count, MAX_NODES, "nodes", name, fix)
    check(count - listed, MAX_UNLISTED_NODES, "nodes that no line names", name, fix)


def check_lengths(data: bytes, name: str, limit: int, separator: bytes = b"\n") -> None:
    start = 0
    while start + limit < len(data):
        if (end := data.rfind(separator, start, start + limit + 1)) < 0:
            where = f"{name}, line {line_at(data, start)}"
            raise LofaError(f"{where}: longer than the limit of {limit:,} bytes. {AS_EDGES}.")
        start = end + 1


def line_at(data: bytes, offset: int) -> int:
    return data.count(b"\n", 0, offset) + 1
