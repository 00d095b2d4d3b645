"""Tell cheaply that a file has changed. Stamps are compared only within one run."""

import os
from typing import NamedTuple


class Stamp(NamedTuple):
    inode: int
    size: int
    modified: int  # in nanoseconds; a program may set it
    changed: int  # in nanoseconds; only the system sets it


def stamp(path: str) -> Stamp | None:
    try:
        found = os.stat(path)  # noqa: PTH116 - a plan calls this for thousands of files
    except (OSError, ValueError):
        return None
    return Stamp(found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns)
