"""Find or download a named dataset, and read it. Nothing is kept before it has been checked."""

import gzip
import hashlib
import io
import os
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lofa.errors import LofaError, refuse_unknown
from lofa.files import expanded, read_bytes, write_bytes
from lofa.networks.download import get
from lofa.networks.edges import EdgeList

MAX_TEXT = 2**26  # bytes, far more than any dataset has
SNAP = "https://snap.stanford.edu/data"
MIRROR = (
    "https://raw.githubusercontent.com/abhishekumrawal/Community-IM/"
    "3c2abd1e71ba0ea2fecc69615fa88cbb60c79b8e/network_data"
)


@dataclass(frozen=True)
class Dataset:
    file: str
    sha256: str | None = None  # of the uncompressed text
    urls: tuple[str, ...] = ()


DATASETS = {
    "facebook": Dataset(
        "facebook_combined.txt",
        "f41c026ed8af3cc3359f1ca5573d0605fb09ae0eefa34544b820fd8c6e2ef296",
        (f"{SNAP}/facebook_combined.txt.gz", f"{MIRROR}/facebook_network.txt"),
    ),
    "wiki-vote": Dataset(
        "wiki-Vote.txt",
        "d2afbedf262126f820c6b3dd9f39a6d68e6f5ea839c0508297032ca77578b28a",
        (f"{SNAP}/wiki-Vote.txt.gz", f"{MIRROR}/wikipedia_network.txt"),
    ),
    "les-miserables": Dataset("les-miserables.txt"),
    "karate": Dataset("karate.txt"),
}
# Those that NetworkX holds: its function, and the first line of our file.
BUNDLED = {
    "les-miserables": ("les_miserables_graph", "co-appearances in Les Miserables (Knuth, 1993)"),
    "karate": ("karate_club_graph", "friendships in a karate club (Zachary, 1977)"),
}


def fetch(name: str, folder: Path) -> Path:
    """Return a dataset's checked file: from `LOFA_DATA`, from `folder`, or downloaded into it."""
    refuse_unknown(name, DATASETS, "dataset")
    if name in BUNDLED:
        return write_bytes(folder / DATASETS[name].file, bundled(name))
    return _find(name, folder) or _download(name, folder)


def _find(name: str, folder: Path) -> Path | None:
    dataset = DATASETS[name]
    places = [folder]
    if shared := os.environ.get("LOFA_DATA"):
        places.insert(0, expanded(Path(shared)))
    for place in places:
        for path in (place / dataset.file, place / f"{dataset.file}.gz"):
            if not path.exists():
                continue
            found = sha256_of(_text(read_bytes(path)))
            if found != dataset.sha256:
                raise LofaError(
                    f"{path} is not the {name} dataset: the SHA-256 of its text is {found}, "
                    f"not {dataset.sha256}. Delete it, or replace it with {dataset.urls[0]}."
                )
            return path
    return None


def _download(name: str, folder: Path) -> Path:
    dataset = DATASETS[name]
    failures = ""
    for url in dataset.urls:
        try:
            text = _text(_text(get(url)))  # a server may compress even a .gz file
        except LofaError as error:
            failures += f"  {error}\n"
            continue
        found = sha256_of(text)
        if found == dataset.sha256:
            return write_bytes(folder / dataset.file, text)
        failures += f"  {url} is not the expected file: the SHA-256 of its text is {found}.\n"
    raise LofaError(
        f"cannot download the {name} dataset:\n{failures}"
        f"Get {dataset.urls[0]} by other means, and put it (or {dataset.file}) in {folder} or in "
        "the folder that the environment variable LOFA_DATA names. "
        "The `demo` study needs no download."
    )


def read_dataset(path: Path) -> EdgeList:
    """Read a file that `fetch` returned. Its checksum is known, so nothing needs checking."""
    text = _text(read_bytes(path)).decode()
    pairs = [line.split() for line in text.splitlines() if line and not line.startswith("#")]
    labels, ids = np.unique(pairs, return_inverse=True)
    sources, targets = ids.reshape(-1, 2).T
    directed = _declared_direction(text)
    return EdgeList.canonical(str(path), labels.tolist(), sources, targets, directed=directed)


def _declared_direction(text: str) -> bool | None:
    """SNAP's files may say it in their first line."""
    if text.startswith("# Directed"):
        return True
    if text.startswith("# Undirected"):
        return False
    return None


def _text(data: bytes) -> bytes:
    """Undo gzip. What is not gzip stays as it is, and what is damaged then fails its checksum."""
    try:
        with gzip.open(io.BytesIO(data)) as file:
            return file.read(MAX_TEXT)
    except (OSError, EOFError, zlib.error):
        return data


def sha256_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def bundled(name: str) -> bytes:
    import networkx as nx

    function, about = BUNDLED[name]
    graph = getattr(nx, function)()
    lines = sorted(f"{min(edge)} {max(edge)}\n" for edge in graph.edges)
    return f"# Undirected graph: {about}, from NetworkX\n{''.join(lines)}".encode()
