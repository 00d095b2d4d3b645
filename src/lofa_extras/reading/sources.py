"""Where a user's graph comes from: a file, standard input, a dataset's name or an address."""

import io
import os
import re
import sys
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote, urlsplit

from lofa.errors import LofaError, refuse_unknown, suggestion
from lofa.files import expanded, write_bytes
from lofa.networks.datasets import BUNDLED, DATASETS, bundled, fetch, sha256_of
from lofa.networks.download import get
from lofa.networks.edges import EdgeList
from lofa_extras.reading.read import FORMATS, READING, WEB_PAGE, read_edges
from lofa_extras.reading.unpack import COMPRESSIONS, decompress, unpacked_bytes

# A server's few words of refusal, which would pass for an edge or two.
REFUSAL = re.compile(
    rb"(?i)\b((sign|log)[ -]in|login required|access denied|unauthori[sz]ed|forbidden|not found"
    rb"|too many requests|rate limit|unavailable|expired|authenticat)"
)


def file_or_dataset(path: Path) -> Path | IO[Any]:
    """Return what a user's word stands for: a file, standard input ("-") or a named dataset."""
    if str(path) == "-":
        if sys.stdin is None:
            raise LofaError("standard input is closed. Pipe a graph in, or name its file.")
        return sys.stdin.buffer if hasattr(sys.stdin, "buffer") else sys.stdin
    path, name = expanded(path), str(path).lower()
    exists = os.path.exists(path)  # noqa: PTH110 (Path's own can raise)
    if name in DATASETS and not (exists and not path.is_dir()):
        cache = expanded(Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")) / "lofa"
        return _named(
            bundled(name) if name in BUNDLED else unpacked_bytes(fetch(name, cache)), name
        )
    if not exists and not path.suffix and (hint := suggestion(name, DATASETS)):
        raise LofaError(f"cannot read {path}: there is no such file or dataset.{hint}")
    return path


def download_of(url: str, folder: Path) -> Path:
    """Return where the download of `url` is kept."""
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise LofaError(f"cannot download {url!r}: give an http:// or https:// address.")
    name = re.sub(r"[^\w.-]", "_", unquote(parts.path.rpartition("/")[2]), flags=re.ASCII)
    # The prefix keeps apart two addresses that end in the same name.
    return folder / f"{sha256_of(url.encode())[:12]}-{name[-100:] or 'graph'}"


def download(url: str, folder: Path, sha256: str | None, **reading: Any) -> EdgeList:
    """Read the graph at `url`, and keep its file in `folder` only if that succeeds.

    `sha256` is of the file or of its uncompressed text.
    """
    path, name = download_of(url, folder), re.split("[?#]", url)[0]
    try:
        kept = _checked(path.read_bytes(), str(path), sha256)
    except (OSError, LofaError):
        data = _checked(_file_at(url), url, sha256)
    else:
        try:
            return _graph_in(kept, name, reading)
        except LofaError as error:
            if sha256:  # the right file, so the fault is in the options
                raise
            try:
                data = _file_at(url)
            except LofaError as failure:
                raise LofaError(f"{error}\nTo replace the copy in {folder}: {failure}") from None
    edges = _graph_in(data, name, reading)
    write_bytes(path, data)
    return edges


def _file_at(url: str) -> bytes:
    """Some servers compress what they send without being asked, even a compressed file."""
    sent = get(url)
    inner = decompress(sent, url)
    return inner if any(re.match(magic, inner) for magic in COMPRESSIONS) else sent


def _graph_in(data: bytes, name: str, reading: dict[str, Any]) -> EdgeList:
    words = len(data) < 500 and data.count(b"\n") < 4 and REFUSAL.search(data)
    if words or re.match(WEB_PAGE, data[:100_000].removeprefix("\ufeff".encode())):
        fix = "Use the address of the file itself, or a browser if that needs a sign-in"
        raise LofaError(f"{name} gave a web page or a message, and no graph. {fix}.")
    return read_edges(_named(data, name), **reading)


def _named(data: bytes, name: str) -> IO[bytes]:
    file = io.BytesIO(data)
    file.name = name
    return file


def _checked(data: bytes, name: str, sha256: str | None) -> bytes:
    if sha256 is None or sha256.lower() == sha256_of(data):
        return data
    if (found := sha256_of(decompress(data, name))) != sha256.lower():
        cause = f"the SHA-256 of its text is {found}, not {sha256}"
        raise LofaError(f"{name} is not the expected file: {cause}.")
    return data


def read_source(graph: dict[str, Any], downloads: Path) -> EdgeList:
    """Return the graph that a config's key `graph` describes."""
    reading = {key: graph[key] for key in READING if key in graph}
    if url := graph.get("url"):
        return download(url, downloads, graph.get("sha256"), **reading)
    file = fetch(graph["dataset"], downloads) if "dataset" in graph else Path(graph["file"])
    return read_edges(file, **reading)


def check_format(name: str) -> None:
    refuse_unknown(name, FORMATS, "graph.format")
