"""A module name for a user's file whose own name is taken, as that of random.py is.

A spawned process imports a function's module by its name. An alias is a submodule of this file,
so that process imports this file first, which teaches it to find the user's.
"""

import os
import sys
import zlib
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path
from urllib.parse import quote, unquote

__path__: list[str] = []  # Python looks for submodules only in what has this
PREFIX = f"{__name__}."


def alias_of(file: Path) -> str:
    """Return a name that is the same in every process, as caches on disk need."""
    stem = quote(file.stem).replace(".", "%2E")
    folder_digest = zlib.crc32(os.fsencode(file.parent.resolve()))
    return f"{PREFIX}{stem}_{folder_digest:08x}"


class _Finder:
    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Look in sys.path, which a spawned process inherits. It ends in the user's folders."""
        if not name.startswith(PREFIX):
            return None
        stem = unquote(name.removeprefix(PREFIX).rpartition("_")[0])
        places = (Path(folder, f"{stem}.py") for folder in sys.path)
        files = [file for file in places if file.is_file()]
        exact = [file for file in files if name.startswith(alias_of(file))]
        # Numba's cache still has the old alias of a file whose folder was moved.
        candidates = exact or files
        return spec_from_file_location(name, candidates[-1]) if candidates else None


sys.meta_path.append(_Finder())
