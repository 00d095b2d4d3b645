"""From a file to the bytes of one graph: decompress it, and take it out of an archive or workbook.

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
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

from lofa.errors import LofaError, option, suggestion
from lofa.files import expanded
from lofa_extras.reading import limits, workbook
from lofa_extras.reading.markup import elements
from lofa_extras.reading.source import Source
from lofa_extras.reading.wording import first_few

Opener = Callable[[], Any]

COMPRESSIONS = {rb"\x1f\x8b": gzip, rb"BZh\d(1AY&SY|\x17rE8P)": bz2, rb"\xfd7zXZ": lzma}
# The ways in which the standard library reports a damaged file.
DAMAGE = (OSError, EOFError, ValueError, OverflowError, RuntimeError, zlib.error, lzma.LZMAError)
WORKBOOK = "xl/workbook.xml"
# What the collections ship beside a graph: descriptions, pictures, and tables of its nodes.
NO_GRAPH = re.compile(
    r"(?i)^(\.|read_?me|licen[cs]e|copying|citation|meta\.|ent\.|gprops\.)"
    r"|^(about|info|notes?|metadata|legend|description)(\.\w+)?$"
    r"|(^|[._ -])(nodes?|vertices|node_?(list|labels|names?|attrs)|coord)(\.\w+)?$"
    r"|\.(html?|md|pdf|bib|png|jpe?g|svg|docx?|py|r|m|clu|vec|labels|types|(graph|link)_\w+)$"
)


def unpack(file: Path | IO[Any], member: str | None) -> Source:
    source = Source(shown_name(file), unpacked_bytes(file))
    with _reporting_damage(source.name):
        if (files := _files_in(source)) is not None and WORKBOOK not in files:
            source, member = _from_archive(source.name, files, member), None
            files = _files_in(source)
        if files and WORKBOOK in files:
            return _from_workbook(source, files, member)
    if files is not None:
        raise LofaError(f"{source.name} is an archive in an archive. Unpack the outer one.")
    if member is not None:
        raise LofaError(f"{source.name} is no archive or workbook. Leave out {option('member')}.")
    return source


def shown_name(file: Path | IO[Any]) -> str:
    name = file if isinstance(file, Path) else getattr(file, "name", None)
    if name and isinstance(name, str | os.PathLike):
        return "standard input" if name == "<stdin>" else str(name)
    return "the open file"


def unpacked_bytes(file: Path | IO[Any]) -> bytes:
    """Return the content of a file, a pipe or an open file, decompressed."""
    name = shown_name(file)
    try:
        if not isinstance(file, Path):
            return decompress(b"".join(limits.chunks(file, name)), name)
        limits.check(expanded(file).stat().st_size, limits.MAX_BYTES, "bytes", name)
        with expanded(file).open("rb") as opened:
            return decompress(b"".join(limits.chunks(opened, name)), name)
    except LofaError:
        raise
    except (OSError, ValueError, EOFError) as error:
        fix = "Check the path" if isinstance(file, Path) else "Open it with mode 'rb'"
        cause = getattr(error, "strerror", None) or str(error).rstrip(".")
        raise LofaError(f"cannot read {name}: {cause}. {fix}.") from None


def decompress(data: bytes, name: str) -> bytes:
    """Undo gzip, bzip2 or xz, told by the content and not by the name."""
    for magic, module in COMPRESSIONS.items():
        if re.match(magic, data):
            with _reporting_damage(name):
                return _content(partial(_opened, module, data), name)
    return data


def _opened(module: Any, data: bytes) -> Any:
    return module.open(io.BytesIO(data))


def _content(opener: Opener, name: str) -> bytes:
    """Unpack twice, at first only to measure, so that refusing a huge content takes no memory."""
    size = sum(map(len, limits.chunks(opener(), name)))
    return bytes(opener().read(size))


@contextmanager
def _reporting_damage(name: str) -> Iterator[None]:
    try:
        yield
    except LofaError:
        raise
    except (*DAMAGE, zipfile.BadZipFile, tarfile.TarError) as error:
        raise LofaError(f"{name} is cut or corrupt ({error!s:.100}). Get it again.") from None


def _files_in(source: Source) -> dict[str, Opener] | None:
    """Return the members of a zip or tar archive, or None if this is no archive."""
    files: dict[str, Opener] = {}
    if source.starts(rb"PK\x03\x04|PK\x05\x06"):
        files = _zip_files(source.data, source.name)
    elif source.starts(rb"(?s).{257}ustar[\0 ]"):
        archive = tarfile.TarFile(fileobj=io.BytesIO(source.data))
        for number, entry in enumerate(archive, 1):
            limits.check(number, limits.MAX_MEMBERS, "members", source.name)
            if entry.isfile():
                files[entry.name] = partial(archive.extractfile, entry)
    else:
        return None
    return {path if path.isprintable() else ascii(path)[1:-1]: files[path] for path in files}


def _zip_files(data: bytes, name: str) -> dict[str, Opener]:
    limits.check(data.count(b"PK\1\2"), limits.MAX_MEMBERS, "members", name)
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = {entry.filename: entry for entry in archive.infolist() if entry.filename[-1:] != "/"}
    if {"mimetype", "content.xml"} <= set(entries):
        raise LofaError(f"{name} is an OpenDocument file. Save the sheet as .xlsx or CSV.")
    if WORKBOOK in entries:
        limits.check_markup_size(sum(entry.file_size for entry in entries.values()), name)

    def opened(entry: zipfile.ZipInfo) -> IO[bytes]:
        limits.check(entry.file_size, limits.MAX_BYTES, "bytes once unpacked", name)
        # Python unpacks the other methods with no bound on memory.
        if entry.flag_bits & 1 or entry.compress_type not in (0, zipfile.ZIP_DEFLATED):
            raise LofaError(f"{name} has a password or an unusual compression. Unpack it first.")
        return archive.open(entry)

    return {path: partial(opened, entry) for path, entry in entries.items()}


def _from_archive(name: str, files: dict[str, Opener], member: str | None) -> Source:
    def content(path: str) -> bytes:
        return decompress(_content(files[path], f"{name}/{path}"), f"{name}/{path}")

    likely = list(filter(_may_be_graph, files))
    if member is None and len(likely) > 1:
        likely = [path for path in likely if not _is_prose(files[path]().read(2000))]
    path = _choose(list(files), likely, member, name)
    nodes = re.sub(r"edges\.csv$", "nodes.csv", path)  # as Netzschleuder ships a graph
    listed = content(nodes) if nodes != path and nodes in files else b""
    return Source(f"{name}/{path}", content(path), node_table=listed)


def _from_workbook(source: Source, files: dict[str, Opener], member: str | None) -> Source:
    # Hold the workbook's XML to the limits before openpyxl, which has none, opens it.
    for path, opener in files.items():
        part = Source(source.name, _content(opener, source.name))
        if path.endswith((".xml", ".rels")):
            list(elements(part, ()))

    def choose(titles: list[str], tables: list[str]) -> str:
        return _choose(titles, list(filter(_may_be_graph, tables)), member, source.name)

    return workbook.read_sheet(source, choose)


def _choose(members: list[str], likely: list[str], asked: str | None, name: str) -> str:
    """Return the member that the user asked for, or else the only `likely` one."""
    if not members:
        raise LofaError(f"{name} is empty. Check that it is the right file.")
    found = likely or members
    problem = f"holds {len(likely)} graphs." if likely else "holds nothing named like a graph."
    if asked is not None:
        short = [m for m in members if asked.casefold() == m.rpartition("/")[2].casefold()]
        found = [asked] if asked in members else short
        problem = f"has {len(found) or 'no'} members named {asked!r}.{suggestion(asked, members)}"
    if len(found) == 1:
        return found[0]
    found = found or likely or members
    listed = first_few([repr(member) for member in found], 20)
    raise LofaError(f"{name} {problem} Choose one of {listed}, as in {option('member', found[0])}.")


def _may_be_graph(path: str) -> bool:
    name = path.rpartition("/")[2]
    return name.startswith("out.") or not NO_GRAPH.search(name)  # KONECT's graph is out.NAME


def _is_prose(start: bytes) -> bool:
    """Tell a description of the graph, such as the karate.txt beside karate.gml."""
    text = re.sub(rb"(?m)^\s?[#%].*", b"", start)
    structured = re.search(rb"[<\[{\t]|\*[A-Za-z]|\S[,;][^\s]|\n[^ \n]+ [^ \n]+\n.+\n", text)
    return len(re.findall(rb"(?i) (?:the|of|and|is|this|from|by) ", text)) > 1 and not structured
