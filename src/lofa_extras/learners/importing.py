"""Find a function from its import path: `package.module:function` or `file.py:function`."""

import importlib
import importlib.util
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import wraps
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from lofa.errors import LofaError, suggestion
from lofa.files import expanded

# A config may name one of ours by its old place, such as lofa.learners.frugal:frugal.
_OURS = "frugal|mse3|og_opaque|sgb|thompson|uniform"
_MOVED = rf"^lofa\.environments\.(?=tasks\.)|^lofa\.(?=learners\.({_OURS}):)"


@dataclass
class _Loaded:
    """What this process has loaded of its user's code."""

    folders: list[str] = field(default_factory=list)  # that we added to sys.path, latest first
    files: dict[str, ModuleType] = field(default_factory=dict)  # by the name in sys.modules
    # The working folder that importing a module changed to, by the module's file.
    working_folders: dict[str, Path] = field(default_factory=dict)


_loaded = _Loaded()


def current_path(import_path: str) -> str:
    return re.sub(_MOVED, "lofa_extras.", import_path)


def load_function(import_path: str) -> Callable[..., Any]:
    """If the import changes the working folder, that is put off until the function is called."""
    where, _, name = current_path(import_path).rpartition(":")
    try:
        if where.startswith(("lofa.", "lofa_extras.")) and not where.endswith(".py"):
            module, folder = _import(where), None
        else:
            module, folder = _load_users(where)
    except (ImportError, OSError, SyntaxError) as error:
        fix = "Write file.py:function or module:function."
        raise LofaError(f"cannot load {import_path}: {error}. {fix}") from None
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        functions = (each for each, value in vars(module).items() if callable(value))
        raise LofaError(f"{where} has no function {name!r}.{suggestion(name, functions)}")
    return _called_in(folder, function) if folder else function


def searched_folders() -> list[Path]:
    """Return the folders that have been searched for a user's code."""
    return list(map(Path, _loaded.folders))


@contextmanager
def nothing_loaded() -> Iterator[None]:
    """Search no folder of an earlier load within this block, and none of its own afterwards."""
    global _loaded
    earlier, search_path = _loaded, list(sys.path)
    sys.path[:] = [entry for entry in sys.path if entry not in earlier.folders]
    _loaded = _Loaded()
    try:
        yield
    finally:
        _loaded, sys.path[:] = earlier, search_path


def _called_in(folder: Path, function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*arguments: Any, **parameters: Any) -> Any:
        os.chdir(folder)
        return function(*arguments, **parameters)

    return call


def _load_users(where: str) -> tuple[ModuleType, Path | None]:
    """Return a user's module, and the working folder that it changes to, if any."""
    start = Path.cwd()
    try:
        module = _load_file(Path(where)) if where.endswith(".py") else _load_module(where)
    finally:
        end = Path.cwd()
        if end != start:
            os.chdir(start)
    origin = getattr(module, "__file__", where)
    if end != start:  # remembered, since Python imports a module only once
        _loaded.working_folders[origin] = end
    return module, _loaded.working_folders.get(origin)


def _load_module(name: str) -> ModuleType:
    sys.audit("lofa.own_code", name.partition(".")[0])  # a job now notes what it reads
    _search(Path())
    return _import(name)


def _import(name: str) -> ModuleType:
    if not all(part.isidentifier() for part in name.split(".")):
        raise ImportError(f"{name!r} is no module name")
    return importlib.import_module(name)


def _load_file(path: Path) -> ModuleType:
    """Run the file anew, as a module that a spawned process can import by its name."""
    path = expanded(path)
    sys.audit("lofa.own_code", path.name)
    source = path.read_bytes()  # cached bytecode would miss a same-sized edit within one second
    file = path.parent.resolve() / path.name
    _vacate(file.stem)
    _search(file.parent)  # so that it can import the files beside it
    name = file.stem if _name_is_free(file) else _alias_of(file)
    _vacate(name)
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec  # always so for a .py path
    module = sys.modules[name] = _loaded.files[name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(source, file, "exec", dont_inherit=True), vars(module))
    except BaseException:
        sys.modules.pop(name, None)
        raise
    return module


def _name_is_free(file: Path) -> bool:
    """Tell whether `import` with the file's name would load no other module."""
    name = file.stem
    if "." in name or name in sys.modules or name in sys.stdlib_module_names:
        return False
    found = PathFinder.find_spec(name)
    return not (found and found.origin) or Path(found.origin).resolve() == file.resolve()


def _alias_of(file: Path) -> str:
    from lofa_extras.learners.aliases import alias_of  # only a taken name pays for this import

    return alias_of(file)


def _vacate(name: str) -> None:
    """Give another name to the file that we last loaded under this one.

    It may be a cell's task, whose functions must stay within reach of pickle.
    """
    module = _loaded.files.pop(name, None)
    if module is None or sys.modules.get(name) is not module:
        return
    del sys.modules[name]
    alias = f"{_alias_of(Path(str(module.__file__)))}-first"
    if alias in sys.modules:  # a cell plays the first copy of its task, so only that one is kept
        return
    sys.modules[alias] = module
    for value in list(vars(module).values()):
        with suppress(AttributeError, TypeError):
            if callable(value) and value.__module__ == name:
                value.__module__ = alias


def _search(folder: Path) -> None:
    """Look for imports in `folder`: after the libraries, but before other learners' folders."""
    place = str(folder.resolve())
    if place in sys.path and place not in _loaded.folders:
        return
    others = [other for other in _loaded.folders if other != place]
    _loaded.folders = [place, *others]
    sys.path[:] = [entry for entry in sys.path if entry not in _loaded.folders] + _loaded.folders
    # Two learners may each have their own helper.py, and Python would give both the first.
    theirs = [
        name for other in others for name in list(sys.modules) if _is_imported_from(other, name)
    ]
    for name in theirs:
        if (folder / name).exists() or (folder / f"{name}.py").exists():
            _vacate(name)
            for loaded in [each for each in sys.modules if each.partition(".")[0] == name]:
                del sys.modules[loaded]


def _is_imported_from(folder: str, name: str) -> bool:
    """Tell whether the top-level module of this name is loaded, and lies in `folder`."""
    file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
    return file in (f"{folder}/{name}.py", f"{folder}/{name}/__init__.py")
