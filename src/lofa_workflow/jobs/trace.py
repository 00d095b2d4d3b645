"""Note what a job imports, opens, lists and writes, as a compiler notes the headers that it reads.

Our code and a user's are watched alike. Only the libraries are not, since they count by their
versions. A trace only takes notes. `observed.py` decides what they mean, once the job has ended.
"""

import glob
import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path
from types import CodeType, FrameType
from typing import Any

from lofa_workflow.jobs import from_source, places
from lofa_workflow.jobs.listings import BOOKKEEPING
from lofa_workflow.jobs.places import PACKAGES, SOURCE, is_installed, is_ours
from lofa_workflow.jobs.stamps import Stamp, stamp

SYSTEM = ("/proc/", "/sys/", "/dev/fd/", f"{Path(sysconfig.get_path('stdlib')).resolve()}/")
WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC
NO_FOLDER = -1  # as `dir_fd`: the path is not relative to an open folder, as it is within rmtree
STARTING = ("subprocess.Popen", "os.system", "os.fork", "os.forkpty", "os.posix_spawn")
FREQUENT = {"builtins.id", "object.__getattr__", "object.__setattr__", "sys._getframe"}  # and idle
KERNEL = (".so", "/environments/kernel")  # it counts by the C files that it was built from
TIDIES_UP = f"{SOURCE}/lofa/files.py"  # it lists a folder only to delete what a killed writer left


class Trace:
    """Starts to watch this process when it is made. A fork inherits what was seen so far."""

    def __init__(self) -> None:
        # `lofa_extras.learners.importing` announces these. They are no library, even if installed.
        self.user_packages: set[str] = set()
        self._read: dict[str, Stamp | None] = {}  # each file as it was when first read
        self._executed: set[str] = set()
        self._writable: set[str] = set()  # files and folders that the job may have changed
        self._patterns: set[str] = set()  # by which the job listed files
        self._imports: set[str] = set()  # that the job asked for, found or not
        self._started_process = False
        self._loaded_before = {*sys.modules, *sys.stdlib_module_names, *PACKAGES}
        from_source.import_from_source(lambda path: self._counts_by_content(_absolute(path)))
        sys.meta_path.insert(0, self)
        sys.addaudithook(self._audit)

    def report(self) -> dict[str, Any]:
        """Return the fields of `observed.Observed`."""
        # multiprocessing starts a process without an audit event.
        spawned = any(name.startswith("multiprocessing.popen_") for name in list(sys.modules))
        return {
            "read": dict(self._read),
            "executed": sorted(self._executed & set(self._read)),
            "writable": sorted(self._writable),
            "patterns": sorted(self._patterns),
            "imports": sorted(self._imports),
            "libraries": list(self._library_modules()),
            "started_process": self._started_process or spawned,
        }

    def _library_modules(self) -> Iterator[str]:
        for name, module in list(sys.modules.items()):
            if "." not in name and name not in self._loaded_before:
                with suppress(AttributeError, TypeError):  # it has no file, or is no module
                    paths = [module.__file__] if module.__file__ else list(module.__path__)
                    if any(map(is_installed, paths)):
                        yield name

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
        """Note each place where an import is looked for: a new file there would be used."""
        package = name.partition(".")[0]
        if package in self._loaded_before or not self._job_is_importing(sys._getframe(1)):
            return
        self._imports.add(package)
        found = PathFinder.find_spec(name, path)
        origin = found.origin if found and found.origin else ""
        if origin and not self._counts_by_content(_absolute(origin)):
            return
        for folder in sys.path if path is None else path:
            place = _absolute(Path(folder, name.rpartition(".")[2]))
            if self._counts_by_content(place):
                self._note(f"{place}.py")
                self._note(f"{place}/__init__.py")
            if origin and _absolute(origin).startswith((f"{place}.", f"{place}/")):
                self._note(_absolute(origin))  # it may be a compiled extension
                break

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in FREQUENT:
            # With a path that cannot be used, the call itself will say so, in its own way.
            with suppress(OSError, ValueError, TypeError):
                self._note_event(event, arguments)

    def _note_event(self, event: str, arguments: tuple[Any, ...]) -> None:
        match event:
            case "open":
                self._opened(arguments[0], arguments[2])
            case "lofa.own_code":
                self.user_packages.add(arguments[0])
            case "compile":
                self._executed.add(_absolute(arguments[1]))
            case "sqlite3.connect":
                self._opened(_database_file(arguments[0]), os.O_RDWR)
            case "ctypes.dlopen" if "/" in str(arguments[0]):
                self._opened(arguments[0], os.O_RDONLY)
            case "os.rename" | "os.link" | "os.symlink":
                self._may_change(arguments[0])
                self._may_change(arguments[1])
            case "os.remove" if arguments[1] == NO_FOLDER:
                self._may_change(arguments[0])
            case "os.truncate" | "shutil.rmtree":
                self._may_change(arguments[0])
            case "os.mkdir" if not stamp(_absolute(arguments[0])):
                self._may_change(arguments[0])
            case "os.listdir" | "os.scandir":
                self._listed(arguments[0], "*")
            case "glob.glob/2":
                self._listed(arguments[2], os.fsdecode(arguments[0]), by_pattern=True)
            case "pathlib.Path.glob":
                self._listed(arguments[0], str(arguments[1]), by_pattern=True)
            case "pathlib.Path.rglob":
                self._listed(arguments[0], f"**/{arguments[1]}", by_pattern=True)
            case _ if event in STARTING:
                self._started_process = True

    def _opened(self, file: Any, flags: int) -> None:
        path = _absolute(file)
        if not self._is_watched(path) or Path(path).is_dir():
            return
        if flags & WRITING:
            self._writable.add(path)
        if not flags & os.O_WRONLY and not self._library_is_loading(sys._getframe()):
            self._note(path)

    def _may_change(self, file: Any) -> None:
        if self._is_watched(path := _absolute(file)):
            self._writable.add(path)

    def _listed(self, folder: Any, pattern: str, by_pattern: bool = False) -> None:
        path = _absolute("." if folder is None else folder)
        if self._is_watched(path) and self._job_is_listing(sys._getframe(), by_pattern):
            self._patterns.add(str(Path(glob.escape(path), pattern)))

    def _note(self, path: str) -> None:
        if path not in self._read:
            self._read[path] = stamp(path)

    def _is_watched(self, path: str) -> bool:
        if not path or BOOKKEEPING.search(path) or (is_ours(path) and path.endswith(KERNEL)):
            return False
        return self._counts_by_content(path)

    def _counts_by_content(self, path: str) -> bool:
        """Tell a file of ours or the user's from one of a library, which counts by its version."""
        if is_installed(path):
            package = path.rpartition("-packages/")[2].partition("/")[0].removesuffix(".py")
            return is_ours(path) or package in self.user_packages
        return not _is_the_systems(path)

    def _is_the_jobs(self, code: CodeType) -> bool:
        file = code.co_filename
        return not file.startswith("<") and self._counts_by_content(_absolute(file))

    def _job_is_importing(self, frame: FrameType) -> bool:
        """What a library imports is covered by its version."""
        for code in _callers(frame):
            if not _imports_modules(code):
                return self._counts_by_content(_absolute(code.co_filename))
        return False

    def _library_is_loading(self, frame: FrameType) -> bool:
        """What a library reads as it is imported, such as time zones, is no input of the job."""
        for code in _callers(frame):
            if self._is_the_jobs(code):
                return False
            if code.co_name == "<module>" and is_installed(code.co_filename):
                return True
        return False

    def _job_is_listing(self, frame: FrameType, by_pattern: bool) -> bool:
        """Python lists folders too, to find modules, and to match a pattern that we have noted."""
        for code in _callers(frame):
            if self._is_the_jobs(code):
                return code.co_filename != TIDIES_UP
            if _imports_modules(code) or (_matches_pattern(code) and not by_pattern):
                return False
        return False


@cache
def _is_the_systems(path: str) -> bool:
    return any(f"{each}/".startswith(SYSTEM) for each in (path, os.path.realpath(path)))


def _callers(frame: FrameType | None) -> Iterator[CodeType]:
    """Yield the code that is running, from the innermost outwards, without this file's."""
    while frame:
        if frame.f_code.co_filename != __file__:
            yield frame.f_code
        frame = frame.f_back


def _imports_modules(code: CodeType) -> bool:
    return code.co_filename.startswith("<frozen importlib") or "/importlib/" in code.co_filename


def _matches_pattern(code: CodeType) -> bool:
    in_pathlib = "/pathlib" in code.co_filename and code.co_name in ("glob", "rglob")
    return in_pathlib or code.co_filename == glob.__file__


def _database_file(name: Any) -> Any:
    """SQLite also takes a file as an address, such as file:notes.db?mode=ro."""
    if isinstance(name, str) and name.startswith("file:"):
        from urllib.parse import unquote, urlsplit

        return unquote(urlsplit(name).path)
    return name


def _absolute(path: Any) -> str:
    """Return "" for what is no path, such as the number of an open file."""
    try:
        absolute = places.absolute(os.fsdecode(path))
    except (TypeError, ValueError, OSError):
        return ""
    if "/lofa" in absolute and not is_ours(absolute) and is_installed(absolute):
        real = os.path.realpath(absolute)  # the environment may be reached through a link
        return real if is_ours(real) else absolute
    return absolute
