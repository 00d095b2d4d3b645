"""Atomic writes, and the checksummed `.npz` container of graphs, networks and cells."""

import fcntl
import hashlib
import io
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError

Arrays = Mapping[str, NDArray[Any]]


def expanded(path: Path) -> Path:
    """Replace a leading ~. Path's own method fails on names such as Excel's ~$book.xlsx."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


@contextmanager
def atomic_write(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Open a file that appears at `path` whole or not at all. Of two writers, the later wins.

    It keeps the mode of a file that it replaces, and its group and owner where that is allowed.
    """
    # The name tells the machine and the process, so that what a killed writer left can be known.
    machine = zlib.crc32(os.uname().nodename.encode())
    prefix = f".{path.name[:40]}.{machine:08x}-"
    partial = path.parent / f"{prefix}{os.getpid()}-{os.urandom(4).hex()}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(path.parent, prefix)
        try:
            with partial.open("xb") as file:
                _copy_permissions(path, partial)
                yield file
                file.flush()
                if durable:  # it must outlast a power cut
                    sync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from None


def _copy_permissions(old: Path, new: Path) -> None:
    with suppress(OSError):  # there may be no old file, or the user may not be in its group
        status = old.stat()
        new.chmod(status.st_mode & 0o777)
        owner = status.st_uid if os.geteuid() == 0 else -1  # only root may give a file away
        os.chown(new, owner, status.st_gid)


def sync(descriptor: int) -> None:
    """Wait until a file is on the disk. On macOS, `fsync` alone leaves it in the drive's cache."""
    os.fsync(descriptor)
    with suppress(AttributeError, OSError):  # only macOS has it, and not on every file system
        fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)  # type: ignore[attr-defined,unused-ignore]


def unwritable(path: Path, error: OSError) -> LofaError:
    fix = "Check the folder's free space and permissions, then run again."
    return LofaError(f"cannot write {path}: {error.strerror or error}. {fix}")


def _remove_abandoned(folder: Path, prefix: str) -> None:
    """Delete the partial files whose writers on this machine have ended."""
    names = os.listdir(folder)  # noqa: PTH208 - a folder of cells has hundreds of files
    for name in (name for name in names if name.startswith(prefix)):
        writer = name.removeprefix(prefix).partition("-")[0]
        with suppress(OSError, ValueError, OverflowError):
            if not _is_running(int(writer)):
                (folder / name).unlink()


def _is_running(process: int) -> bool:
    try:
        os.kill(process, 0)  # signal 0 only asks
    except ProcessLookupError:
        return False
    return True


def write_bytes(path: Path, content: bytes) -> Path:
    with atomic_write(path) as file:
        file.write(content)
    return path


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def read_bytes(path: Path, repair: str = "") -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise LofaError(f"cannot read {path}: {error.strerror}. {repair}".rstrip()) from None


def checksum(meta: Mapping[str, Any], arrays: Arrays) -> str:
    """Return a SHA-256 of JSON data and arrays that no container detail affects."""
    digest = hashlib.sha256(json.dumps(meta, sort_keys=True).encode())
    for name, array in sorted(arrays.items()):
        digest.update(f"{name} {array.dtype.str} {array.shape}".encode())
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()


def save_record(
    path: Path, kind: str, version: int, meta: Mapping[str, Any], arrays: Arrays
) -> None:
    """Store arrays beside a JSON `meta` entry that names the format and holds a checksum."""
    meta = {"format": kind, "version": version, **meta}
    text = json.dumps({**meta, "sha256": checksum(meta, arrays)})
    with atomic_write(path, durable=False) as file:  # what a power cut damages is made again
        entries: dict[str, Any] = {"meta": np.array(text.encode()), **arrays}
        np.savez(file, **entries)


def load_record(path: Path, kind: str, version: int) -> tuple[dict[str, Any], Arrays]:
    """Read what `save_record` stored, refusing anything cut, altered or of another kind."""
    content = read_bytes(path)
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            arrays = dict(archive)
        meta = json.loads(arrays.pop("meta").item())
        intact = meta.pop("sha256") == checksum(meta, arrays)
    except Exception:  # zipfile, NumPy and json each have several ways to report damage
        intact = False
    if not intact or meta.pop("format", None) != kind:
        raise LofaError(f"{path} is cut, altered or not a {kind} file. Delete it and run again.")
    found = meta.pop("version")
    if found > version:
        raise LofaError(f"{path} has format version {found}, newer than {version}. Upgrade lofa.")
    return meta, arrays
