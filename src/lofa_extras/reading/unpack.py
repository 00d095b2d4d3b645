"""From a file to the bytes of one graph: decompress it, and take it out of an archive.

Everything happens in memory, so an archive's member is never written to the path that it names.
"""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, Any

from lofa.errors import LofaError, option
from lofa.files import expanded
from lofa_extras.reading import limits
from lofa_extras.reading.members import choose, is_aside
from lofa_extras.reading.source import Source
from lofa_extras.reading.workbook import read_sheet

Opener = Callable[[], Any]

COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
# The ways in which the standard library reports a damaged file.
DAMAGE = (
    *(OSError, EOFError, ValueError, OverflowError, RuntimeError),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError),
)
ZIP = (b"PK\3\4", b"PK\5\6")
COMMENT = re.compile(rb"(?m)^\s?[#%].*")
PROSE = re.compile(rb"(?i) (?:the|of|and|is|this|from|by) ")


def unpack(file: Path | IO[Any], member: str | None) -> Source:
    name = name_of(file)
    data = read_bytes(file)
    source = Source(name, data)
    if _is_archive(data) and not _is_workbook(data):
        source, member = _from_archive(data, name, member), None
    if _is_workbook(source.data):
        return read_sheet(source, member)
    if _is_archive(source.data):
        raise LofaError(f"{source.name} is an archive in an archive. Unpack the outer one.")
    if member is not None:
        raise LofaError(f"{name} is no archive or workbook. Leave out {option('member')}.")
    return source


def name_of(file: Path | IO[Any]) -> str:
    name = file if isinstance(file, Path) else getattr(file, "name", None)
    if name and isinstance(name, str | os.PathLike):
        return "standard input" if name == "<stdin>" else str(name)
    return "the open file"


def read_bytes(file: Path | IO[Any]) -> bytes:
    """Return the content of a file, a pipe or an open file, decompressed."""
    name = name_of(file)
    try:
        if not isinstance(file, Path):
            return decompress(b"".join(limits.chunks(file, name)), name)
        file = expanded(file)
        limits.check(file.stat().st_size, limits.MAX_BYTES, "bytes", name)
        with file.open("rb") as opened:
            return decompress(b"".join(limits.chunks(opened, name)), name)
    except LofaError:
        raise
    except (OSError, ValueError, EOFError) as error:
        fix = "Check the path" if isinstance(file, Path) else "Open it with mode 'rb'"
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise LofaError(f"cannot read {name}: {cause}. {fix}.") from None


def decompress(data: bytes, name: str) -> bytes:
    """Undo gzip, bzip2 or xz, told by the content and not by the name."""
    for magic, opener in COMPRESSIONS.items():
        if re.match(magic, data):
            return _measured(lambda: opener(io.BytesIO(data)), name)  # noqa: B023
    return data


def _measured(opener: Opener, name: str) -> bytes:
    """Unpack twice, at first only to measure, so that refusing a huge content takes no memory."""
    try:
        size = sum(map(len, limits.chunks(opener(), name)))
        return bytes(opener().read(size))
    except DAMAGE as error:
        raise _damaged(error, name) from None


def _is_archive(data: bytes) -> bool:
    return data.startswith(ZIP) or data[257:263] in (b"ustar\0", b"ustar ")


def _is_workbook(data: bytes) -> bool:
    """Look in the zip file's list of members, which stands at its end."""
    return data.startswith(ZIP) and b"xl/workbook.xml" in data[max(data.find(b"PK\1\2"), 0) :]


def _from_archive(data: bytes, name: str, member: str | None) -> Source:
    try:
        files = _zip_files(data, name) if data.startswith(ZIP) else _tar_files(data, name)
        likely = [path for path in files if not is_aside(path)]
        if member is None and len(likely) > 1:
            likely = [path for path in likely if not _is_prose(files[path])]
    except DAMAGE as error:
        raise _damaged(error, name) from None

    def content(path: str) -> bytes:
        return decompress(_measured(files[path], f"{name}/{path}"), f"{name}/{path}")

    path = choose(list(files), likely, member, name)
    nodes = re.sub(r"edges\.csv$", "nodes.csv", path)  # as Netzschleuder ships a graph
    listed = content(nodes) if nodes != path and nodes in files else b""
    return Source(f"{name}/{path}", content(path), node_table=listed)


def _zip_files(data: bytes, name: str) -> dict[str, Opener]:
    limits.check(data.count(b"PK\1\2"), limits.MAX_MEMBERS, "members", name)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise LofaError(f"{name} is an OpenDocument file. Save the sheet as .xlsx or CSV.")

    def opened(entry: zipfile.ZipInfo) -> IO[bytes]:
        limits.check(entry.file_size, limits.MAX_BYTES, "bytes once unpacked", name)
        # Python unpacks the other methods with no bound on memory.
        if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise LofaError(f"{name} has a password or an unusual compression. Unpack it first.")
        return archive.open(entry)

    entries = (entry for entry in archive.infolist() if not entry.filename.endswith("/"))
    return {_printable(entry.filename): partial(opened, entry) for entry in entries}


def _tar_files(data: bytes, name: str) -> dict[str, Opener]:
    archive = tarfile.TarFile(fileobj=io.BytesIO(data))
    files: dict[str, Opener] = {}
    for number, entry in enumerate(archive, 1):
        limits.check(number, limits.MAX_MEMBERS, "members", name)
        if entry.isfile():
            files[_printable(entry.name)] = partial(archive.extractfile, entry)
    return files


def _is_prose(opener: Opener) -> bool:
    """Tell a description of the graph, such as the karate.txt beside karate.gml."""
    text = COMMENT.sub(b"", opener().read(2000))
    structured = re.search(rb"[<\[{\t]|\*[A-Za-z]|\S[,;][^\s]|\n[^ \n]+ [^ \n]+\n.+\n", text)
    return len(PROSE.findall(text)) > 1 and not structured


def _printable(path: str) -> str:
    return path if path.isprintable() else ascii(path)[1:-1]


def _damaged(error: Exception, name: str) -> LofaError:
    if isinstance(error, LofaError):
        return error
    return LofaError(f"{name} is cut or corrupt ({error}). Get it again.")
