import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from lofa.errors import LofaError
from lofa_extras.reading import limits
from lofa_extras.reading.read import read_edges

PACKERS = [bytes, gzip.compress, bz2.compress, lzma.compress]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "graph").write_bytes(content)
        return read_edges(tmp_path / "graph", **options)

    return read


@pytest.mark.parametrize("pack", PACKERS)
@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 4000), ("MAX_LINES", 1000)])
def test_size_limits_apply_to_the_content(read, monkeypatch, pack, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert len(read(pack(b"a b\n" * 1000)).sources) == 1000
    with pytest.raises(LofaError, match=f"graph is over the limit of {value:,}"):
        read(pack(b"a b\n" * 1001))


def test_unpacking_stops_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", limits.CHUNK)
    damaged_at_the_end = gzip.compress(b"a" * 4 * limits.CHUNK)[:-8]
    with pytest.raises(LofaError, match="over the limit"):
        read(damaged_at_the_end)


@pytest.mark.parametrize("pack", PACKERS[:2])
def test_line_length(read, pack):
    line = b"a " + b"b" * (limits.MAX_EDGE_BYTES - 2)
    assert len(read(pack(b"a c\n" + line + b"\n")).labels) == 3
    with pytest.raises(LofaError, match="line 2: longer than the limit"):
        read(pack(b"a c\n" + line + b"b\n"))


def test_a_declared_size_allocates_nothing(read):
    matrix = b"%%MatrixMarket matrix coordinate pattern general\n"
    with pytest.raises(LofaError, match="declares 1,000,000,000,000 nodes"):
        read(matrix + b"1000000000000 1000000000000 1\n1 2\n")
    with pytest.raises(LofaError, match="1,000,000,000,000 entries"):
        read(matrix + b"2 2 1000000000000\n1 2\n")
    with pytest.raises(LofaError, match="declares 1,000,000,000,000 nodes"):
        read(b"1000000000000 1\n1 2\n", header=True)


def test_markup_limits(read, monkeypatch):
    with pytest.raises(LofaError, match="entities"):
        read(b'<!DOCTYPE g [<!ENTITY a "aaa">]><graphml>&a;</graphml>')
    with pytest.raises(LofaError, match="nested deeper"):
        read(b"graph [ " + b"a [ " * 5000)
    monkeypatch.setattr(limits, "MAX_MARKUP_BYTES", 10)
    with pytest.raises(LofaError, match="over the limit of 10 bytes"):
        read(b"graph [ node [ id 0 ] ]")


def zipped(members, claimed=None):
    """`claimed` replaces the last member's size, which spares packing that many bytes."""
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
        archive.infolist()[-1].file_size = claimed or archive.infolist()[-1].file_size
    return file.getvalue()


def workbook(old=b"", new=b"", claimed=None):
    with zipfile.ZipFile(Path(__file__).parent / "cases/g_sheet.xlsx") as archive:
        members = {name: archive.read(name).replace(old, new, 1) for name in archive.namelist()}
    return zipped(members, claimed)


CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from lofa.errors import LofaError
from lofa_extras.reading.read import read_edges
for name in sys.argv[1:]:
    try:
        print("read", read_edges(Path(name)).name)
    except LofaError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on memory")
def test_each_real_limit_refuses_within_half_a_gigabyte(tmp_path):
    deep, long = 100_000, gzip.compress(b"a" * 2**24)
    banner = b"%%MatrixMarket matrix coordinate pattern general\n"
    unnamed = "1,000,000 nodes that no line names"
    files = {
        "large": (b"", "1,073,741,824 bytes"),
        "bytes.gz": (long * 65, "1,073,741,824 bytes"),
        "lines.gz": (gzip.compress(b"\n" * 2**20) * 48, "50,000,000 lines"),
        "line.gz": (long, "10,000,000 bytes"),
        "edge.txt": (b"a " + b"b" * 100_000, "100,000 bytes"),
        "markup.gz": (gzip.compress(b"<graphml>") + long * 16, "268,435,456 bytes"),
        "bytes.zip": (zipped({"g": "a b"}, 2**31), "bytes once unpacked"),
        "untrue.zip": (zipped({"g": b"a b\n" * 2**20}, 4), "cut or corrupt"),
        "inner.zip": (zipped({"g.gz": gzip.compress(b"\n" * 2**20) * 48}), "50,000,000 lines"),
        "nested.zip": (zipped({"g": zipped({"h": "a b"})}), "archive in an archive"),
        "members.zip": (zipped(dict.fromkeys(map(str, range(10_001)), "")), "10,000 members"),
        "bytes.xlsx": (workbook(claimed=2**29), "268,435,456 bytes"),
        "rows.xlsx": (workbook(b'<row r="3"', b'<row r="99999999999"'), "1,048,576 rows"),
        "deep.xlsx": (workbook(b"<sheetData>", b"<a>" * deep), "100 levels"),
        "deep.json": (b"[" * deep, "100 levels"),
        "deep.gml": (b"graph [ " + b"a [ " * deep, "100 levels"),
        "deep.graphml": (b"<graphml>" + b"<a>" * deep, "100 levels"),
        "deep.gexf": (b"<gexf>" + b"<a>" * deep, "100 levels"),
        "entity.gexf": (b'<!DOCTYPE g [<!ENTITY a "aaa">]><gexf>&a;</gexf>', "entities"),
        "nodes.net": (b"*Vertices 20000001\n", "20,000,000"),
        "nodes.metis": (b"20000001 1\n2\n1\n", "20,000,000"),
        "nodes.mtx": (b"20000001 20000001 1\n1 2\n", "20,000,000"),
        "tiny.net": (b"*Vertices 20000000\n*Arcs\n1 2\n", unnamed),
        "tiny-matrix.net": (b"*Vertices 20000000\n*Matrix\n0 1\n", "expected 20,000,000 numbers"),
        "tiny.metis": (b"20000000 1\n2\n1\n", unnamed),
        "blank.metis.gz": (gzip.compress(b"20000000 1\n2\n1" + b"\n" * 20_000_000), unnamed),
        "tiny.mtx": (banner + b"20000000 20000000 1\n1 2\n", unnamed),
        "tiny-bare.mtx": (b"20000000 20000000 1\n1 2\n", unnamed),
        "tiny-count.txt": (b"20000000 30\n" + b"1 2\n" * 30, unnamed),
        "cells.mtx": (b"%%MatrixMarket matrix array real general\n999999 999999\n1", "1 entries"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    os.truncate(tmp_path / "large", 2**30 + 1)
    command = [sys.executable, "-c", CAPPED, *(tmp_path / name for name in files)]
    threads = {"OPENBLAS_NUM_THREADS": "1"}  # each would reserve memory
    said = subprocess.check_output(command, text=True, env=os.environ | threads).splitlines()
    for (name, (_, limit)), message in zip(files.items(), said, strict=True):
        assert name in message
        assert limit in message
