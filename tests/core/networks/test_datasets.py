"""Downloads, from a server on the loopback interface that stands in for SNAP and the mirror."""

import gzip
import hashlib
import io
import itertools
import socket
import threading
import time
from contextvars import copy_context
from dataclasses import replace
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
from requests.adapters import HTTPAdapter
from urllib3.util import connection

import lofa
from lofa.errors import LofaError
from lofa.networks import datasets
from lofa.networks import download as web
from lofa.networks.build import build_network
from lofa.networks.datasets import fetch
from lofa_extras.reading.read import read_edges
from lofa_extras.reading.sources import download, download_of

TEXT = b"".join(b"%d %d\n" % (node, node + 1) for node in range(100))
PACKED = gzip.compress(TEXT)
SHA256 = hashlib.sha256(TEXT).hexdigest()
# What the server sends, and the length that it announces.
FAULTS = {
    "missing": None,
    "hung up": (PACKED[:50], len(PACKED)),
    "cut": (PACKED[:50], 50),
    "corrupt": (PACKED[:30] + bytes(10) + PACKED[40:], len(PACKED)),
    "another graph": (b"1 2\n", 4),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        if self.server.busy:
            status, after = self.server.busy.pop(0)
            self.send_response(status)
            if after:
                self.send_header("Retry-After", after)
            return self.end_headers()
        if not (answer := self.server.files.get(self.path)):
            return self.send_error(404)
        self.send_response(self.server.status)
        for name, value in {"Content-Length": answer[1], **self.server.headers}.items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(answer[0])

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url, server.asked = f"http://127.0.0.1:{server.server_port}", []
        server.busy, server.status, server.headers = [], 200, {}
        server.files = {"/snap.gz": (PACKED, len(PACKED)), "/mirror": (TEXT, len(TEXT))}
        urls = (f"{server.url}/snap.gz", f"{server.url}/mirror")
        for name, dataset in datasets.DATASETS.items():
            monkeypatch.setitem(datasets.DATASETS, name, replace(dataset, sha256=SHA256, urls=urls))
        server.waits = []
        server.clock = SimpleNamespace(sleep=server.waits.append, monotonic=lambda: 1.0)
        monkeypatch.setattr(web, "time", server.clock)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("LOFA_DATA", raising=False)
        thread = threading.Thread(target=server.serve_forever, args=(0.005,))
        thread.start()
        yield server
        server.shutdown()
        thread.join()


def test_snap_is_asked_first_and_once(server, tmp_path):
    for _ in range(2):
        assert fetch("facebook", tmp_path).read_bytes() == TEXT
    assert server.asked == ["/snap.gz"]
    assert [path.name for path in tmp_path.iterdir()] == ["facebook_combined.txt"]


@pytest.mark.parametrize("fault", FAULTS)
def test_the_mirror_is_next(server, tmp_path, fault):
    server.files["/snap.gz"] = FAULTS[fault]
    assert fetch("facebook", tmp_path).read_bytes() == TEXT
    assert server.asked == ["/snap.gz"] * (4 if fault == "hung up" else 1) + ["/mirror"]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_leaves_no_file_and_says_what_to_do(server, tmp_path, fault):
    server.files = dict.fromkeys(server.files, FAULTS[fault])
    with pytest.raises(LofaError) as error:
        fetch("facebook", tmp_path)
    for words in ("facebook_combined.txt", str(tmp_path), "LOFA_DATA", "`demo`"):
        assert words in str(error.value)
    assert not list(tmp_path.iterdir())


def test_a_silent_server_is_given_up(server, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUT", (1, 0.05))
    server.shutdown()  # still listening, but never answering
    with pytest.raises(LofaError, match="went silent"):
        fetch("facebook", tmp_path)


@pytest.mark.parametrize(
    ("file", "content"),
    [("wiki-Vote.txt", TEXT), ("wiki-Vote.txt.gz", PACKED)],
    ids=["text", "gzip"],
)
def test_lofa_data_comes_first_and_is_checked(server, tmp_path, monkeypatch, file, content):
    monkeypatch.setenv("LOFA_DATA", str(tmp_path))
    (tmp_path / file).write_bytes(content)
    assert fetch("wiki-vote", tmp_path / "other") == tmp_path / file
    (tmp_path / file).write_bytes(b"1 2\n")
    with pytest.raises(LofaError, match="is not the wiki-vote dataset"):
        fetch("wiki-vote", tmp_path / "other")
    assert not server.asked


def test_the_demo_graph_needs_no_download(server, tmp_path):
    _, summary = build_network(read_edges(fetch("les-miserables", tmp_path)))
    assert "77 nodes, 508 arcs, undirected (as declared)" in summary
    assert not server.asked


def test_a_mistyped_name(tmp_path):
    with pytest.raises(LofaError, match="Did you mean 'facebook'"):
        fetch("facebok", tmp_path)


@pytest.mark.parametrize(
    "sha256", [None, SHA256, hashlib.sha256(PACKED).hexdigest()], ids=["none", "text", "file"]
)
def test_an_address_is_downloaded_once(server, tmp_path, sha256):
    for _ in range(2):
        assert len(download(f"{server.url}/snap.gz", tmp_path, sha256).sources) == 100
    assert download_of(f"{server.url}/snap.gz", tmp_path).read_bytes() == PACKED
    assert len(server.asked) == 1


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_download_is_not_kept(server, tmp_path, fault):
    server.files["/graph"] = FAULTS[fault]
    with pytest.raises(LofaError, match="/graph"):
        download(f"{server.url}/graph", tmp_path, SHA256 if fault == "another graph" else None)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("status", [201, 202, 203, 206, 300, 302, 304])
def test_only_the_answer_200_is_the_file(server, tmp_path, status):
    server.status, server.files["/graph"] = status, (TEXT[:40], 40)
    with pytest.raises(LofaError, match=f"answered {status}, and not with the whole file"):
        download(f"{server.url}/graph", tmp_path, None)
    assert not list(tmp_path.iterdir())


def test_a_redirection_is_followed_but_not_in_circles(server, tmp_path):
    server.status, server.headers = 302, {"Location": "/mirror"}
    with pytest.raises(LofaError, match="TooManyRedirects"):
        download(f"{server.url}/snap.gz", tmp_path, None)
    assert server.asked[:2] == ["/snap.gz", "/mirror"]


@pytest.mark.parametrize(
    ("answer", "headers"),
    [
        ((TEXT[:40], len(TEXT)), {}),
        ((b"28\r\n%s\r\n" % TEXT[:40], None), {"Transfer-Encoding": "chunked"}),
        ((PACKED[:-20], None), {"Content-Encoding": "gzip"}),
    ],
    ids=["length", "chunked", "gzip"],
)
def test_a_cut_body_is_not_kept_under_any_urllib3(server, tmp_path, monkeypatch, answer, headers):
    def lenient(adapter, request, raw, build=HTTPAdapter.build_response):
        raw.enforce_content_length = False  # the default of urllib3 1.26
        return build(adapter, request, raw)

    monkeypatch.setattr(HTTPAdapter, "build_response", lenient)
    server.files["/graph"], server.headers = answer, headers
    with pytest.raises(LofaError, match=r"broke off|cut"):
        download(f"{server.url}/graph", tmp_path, None)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sent", [PACKED, gzip.compress(PACKED)], ids=["labelled", "packed again"])
@pytest.mark.parametrize("checked", [PACKED, TEXT], ids=["file", "text"])
def test_a_content_encoding_does_not_change_the_checksum(server, tmp_path, sent, checked):
    server.files, server.headers = {"/snap.gz": (sent, len(sent))}, {"Content-Encoding": "gzip"}
    url = f"{server.url}/snap.gz"
    assert len(download(url, tmp_path, hashlib.sha256(checked).hexdigest()).sources) == 100
    assert download_of(url, tmp_path).read_bytes() == PACKED
    assert fetch("facebook", tmp_path).read_bytes() == TEXT


def test_a_download_has_the_size_limit(server, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "MAX_BYTES", 100)
    with pytest.raises(LofaError, match="over the limit"):
        download(f"{server.url}/mirror", tmp_path, None)


def test_only_web_addresses_are_downloaded(tmp_path):
    with pytest.raises(LofaError, match="give an http"):
        download((tmp_path / "graph.txt").as_uri(), tmp_path, None)


@pytest.mark.parametrize(
    ("answers", "waits"),
    [
        ([(503, ""), (429, ""), (500, "soon")], [1, 2, 4]),
        ([(429, "7"), (503, "1")], [7, 2]),
        ([(503, 30)], [pytest.approx(29, abs=3)]),
    ],
    ids=["growing", "seconds", "date"],
)
def test_a_busy_server_is_asked_again_after_a_wait(server, tmp_path, answers, waits):
    server.busy = [
        (status, after if isinstance(after, str) else formatdate(time.time() + after, usegmt=True))
        for status, after in answers
    ]
    assert len(download(f"{server.url}/mirror", tmp_path, None).sources) == 100
    assert server.waits == waits


@pytest.mark.parametrize(
    ("answer", "tries", "message"),
    [
        ((503, ""), 4, "503 on the last of 4 tries.*run again later"),
        ((429, "3600"), 1, "wait of 3,600 s"),
        ((404, ""), 1, "404. Check the address"),
        ((403, ""), 1, "sign-in"),
    ],
)
def test_a_lasting_fault_is_named(server, tmp_path, answer, tries, message):
    server.busy = [answer] * 9
    with pytest.raises(LofaError, match=message):
        download(f"{server.url}/mirror", tmp_path, None)
    assert len(server.asked) == tries


def test_no_network_is_reported_without_a_wait(server, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as closed:
        port = closed.getsockname()[1]
    with pytest.raises(LofaError, match="connection failed"):
        download(f"http://127.0.0.1:{port}/graph", tmp_path, None)
    assert not server.waits


@pytest.mark.parametrize("by_proxy", [False, True])
def test_a_slow_connection_gets_more_time(server, tmp_path, monkeypatch, by_proxy):
    def connect(address, timeout, connect=connection.create_connection, **options):
        limits.append(timeout)
        if timeout < seconds_needed:
            raise TimeoutError
        return connect(address, timeout, **options)

    monkeypatch.setattr(connection, "create_connection", connect)
    url = f"{server.url}/mirror"
    if by_proxy:  # the server is its own proxy
        monkeypatch.setenv("http_proxy", server.url)
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.delenv("NO_PROXY", raising=False)
        server.files[url] = server.files["/mirror"]
    limits, seconds_needed = [], 5
    assert web.get(url) == TEXT
    assert limits == [3, 6]
    limits, seconds_needed = [], 60
    with pytest.raises(LofaError, match="connecting took too long on the last of 3 tries"):
        web.get(url)
    assert limits == [3, 6, 12]


PAGES = [b"<!DOCTYPE html>\n<p>Sign in</p>", b"Access denied", b'{"error": "Not found"}', b""]


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("reading", [{}, {"format": "edgelist", "columns": [1, 2]}])
def test_only_a_graph_is_kept(server, tmp_path, page, reading):
    server.files["/graph"] = (page, len(page))
    with pytest.raises(LofaError, match="/graph"):
        download(f"{server.url}/graph", tmp_path, None, **reading)
    assert not list(tmp_path.iterdir())


def test_a_kept_page_is_replaced(server, tmp_path):
    path = download_of(f"{server.url}/mirror", tmp_path)
    path.write_bytes(PAGES[0])
    assert len(download(f"{server.url}/mirror", tmp_path, None).sources) == 100
    assert path.read_bytes() == TEXT


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_shows_progress(server, tmp_path, monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr("sys.stderr", screen)
    server.busy = [(503, "")]
    download(f"{server.url}/mirror", tmp_path, None)
    shown = [words in screen.getvalue() for words in ("downloading mirror", "again in 1 s", "%")]
    assert shown == [terminal] * 3


@pytest.mark.parametrize(
    ("length", "progress"), [(2**18, ["6%", "31%", "56%", "81%"]), (None, ["0.0 MB", "0.1 MB"])]
)
def test_a_report_takes_the_place_of_the_terminal(server, monkeypatch, length, progress):
    screen, said, ticks = io.StringIO(), [], itertools.count()
    screen.isatty = lambda: True
    monkeypatch.setattr("sys.stderr", screen)
    server.clock.monotonic = lambda: next(ticks) / 16  # a report for each fourth 16 KiB
    server.busy, server.files["/big?key"] = [(503, "")], (bytes(2**18), length)
    context = copy_context()
    context.run(web.REPORT.set, said.append)
    context.run(web.get, f"{server.url}/big?key")
    assert said[:3] == [
        "downloading big",
        "trying the download again in 1 s, since the server answered 503",
        "downloading big",
    ]
    assert said[3 : 3 + len(progress)] == [f"downloading big: {done}" for done in progress]
    assert (len(said), screen.getvalue()) == (7, "")


def test_the_library_keeps_a_dataset_in_the_users_cache(server, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    for _ in range(2):
        assert lofa.greedy("facebook", k=1, probability=1).seed_set == ["0"]
    assert server.asked == ["/snap.gz"]
    assert [path.name for path in tmp_path.iterdir()] == ["cache"]
