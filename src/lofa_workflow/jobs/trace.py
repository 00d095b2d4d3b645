"""Note what a job really imports and opens, as a compiler notes the headers that it reads.

Our own packages are always watched. Other files are watched once a user's code has been loaded,
which `lofa_extras.learners.importing` announces with the audit event `lofa.own_code`.
"""

import os
import re
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

SOURCE = Path(__file__).resolve().parents[2]  # the folder that holds our packages
OURS = tuple(f"{SOURCE}/{name}/" for name in ("lofa", "lofa_workflow", "lofa_extras"))
INSTALLED = ("/site-packages/", "/dist-packages/")
SYSTEM = ("/dev/", "/proc/", "/sys/", f"{Path(sysconfig.get_path('stdlib')).resolve()}/")
IMPORTING = re.compile(r"<frozen importlib|/importlib/")
Stamp = tuple[int, ...]  # empty for a file that does not exist


def stamp(path: str) -> Stamp:
    """Return numbers that change whenever the file does. They are compared only within one run."""
    try:
        found = os.stat(path)  # noqa: PTH116 - a plan calls this for thousands of files
    except OSError:
        return ()
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns


@cache
def compiled(source: bytes, path: str) -> CodeType:
    return compile(source, path, "exec", dont_inherit=True)


class Trace:
    """Starts to watch this process when it is made. A fork inherits what was seen so far."""

    def __init__(self) -> None:
        self.files: dict[str, Stamp] = {}  # each as it was when first read
        self.user_packages: set[str] = set()
        self._written: set[str] = set()
        self._no_libraries = {*sys.modules, *sys.stdlib_module_names}
        self._usual_get_code = SourceFileLoader.get_code
        SourceFileLoader.get_code = lambda *call: self._get_code(*call)  # type: ignore[method-assign]
        sys.meta_path.insert(0, self)
        sys.addaudithook(self._audit)

    def report(self) -> dict[str, Any]:
        """A file that the job itself wrote, such as a cache, is no input of it."""
        names = (name for name in sys.modules.keys() - self._no_libraries if "." not in name)
        homes = {name: str(getattr(sys.modules[name], "__file__", "")) for name in names}
        return {
            "files": {path: was for path, was in self.files.items() if path not in self._written},
            "modules": [n for n, at in homes.items() if _is_installed(at) and not self._is_own(at)],
            "own_code": bool(self.user_packages),
        }

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        """Note each place where a user's import is looked for: a new file there would be used."""
        if not self.user_packages:
            return
        found = PathFinder.find_spec(name, path)
        if found and found.origin and not self._is_own(found.origin):
            return
        for folder in sys.path if path is None else path:
            base = f"{folder or '.'}/{name.rpartition('.')[2]}"
            if self._is_own(base) and name not in sys.stdlib_module_names:
                self._note(f"{base}.py")
                self._note(f"{base}/__init__.py")
            if found and str(found.origin).startswith((f"{base}.", f"{base}/")):
                self._note(str(found.origin))  # it may be a compiled extension
                break

    def _get_code(self, loader: SourceFileLoader, name: str) -> CodeType | None:
        """Compile from the source: cached bytecode misses an edit of equal size and time."""
        if not self._is_own(loader.path):
            return self._usual_get_code(loader, name)
        self._note(loader.path)
        return compiled(loader.get_data(loader.path), loader.path)

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "lofa.own_code":
            self.user_packages.add(arguments[0])
        elif event == "open" and arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            self._written.add(_absolute(arguments[0]))
        elif event in ("open", "sqlite3.connect", "ctypes.dlopen"):
            path = _absolute(arguments[0])
            if self._is_watched(path) and not Path(path).is_dir():
                self._note(path)
        elif event in ("os.listdir", "os.scandir") and self.user_packages:
            path = _absolute(arguments[0] or ".")
            if self._is_watched(path) and self._user_is_calling(sys._getframe(1)):
                self._note(path)

    def _note(self, path: str) -> None:
        if (path := _absolute(path)) not in self.files:
            self.files[path] = stamp(path)

    def _is_watched(self, path: str) -> bool:
        if not path or path.endswith((".pyc", ".recipe.json")):
            return False
        if path.startswith(OURS):
            return not path.endswith(".so")  # the kernel counts by its source
        return bool(self.user_packages) and self._is_own(path)

    def _is_own(self, path: str) -> bool:
        """Tell a file of ours or the user's from one of a library, which counts by its version."""
        if _is_installed(path):
            inside = path.rpartition("-packages/")[2].partition("/")[0].removesuffix(".py")
            return path.startswith(OURS) or inside in self.user_packages
        return not os.path.realpath(path).startswith(SYSTEM) and not path.startswith(SYSTEM)

    def _user_is_calling(self, frame: FrameType | None) -> bool:
        """Python lists folders too, to find modules and packages. That says nothing of a job."""
        while frame and not IMPORTING.search(file := frame.f_code.co_filename):
            if file[0] != "<" and self._is_own(file):
                return not file.startswith(OURS)
            frame = frame.f_back
        return False


def _is_installed(path: str) -> bool:
    return any(folder in path for folder in INSTALLED)


def _absolute(path: Any) -> str:
    """Return "" for what is no path, such as the number of an open file."""
    with suppress(TypeError, ValueError, OSError):
        return os.path.abspath(os.fsdecode(path))  # noqa: PTH100 - links must stay links
    return ""
