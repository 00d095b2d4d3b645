"""Find a function from its import path: `package.module:function` or `file.py:function`."""

import importlib
import importlib.util
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lofa.errors import LofaError, suggestion
from lofa.files import expanded

_user_folders: list[str] = []  # those that we have added to sys.path
# Where the second release had our learners and tasks. A config may name them so.
_OURS = "frugal|mse3|og_opaque|sgb|thompson|uniform"
_MOVED = rf"^lofa\.environments\.(?=tasks\.)|^lofa\.(?=learners\.({_OURS}):)"


def current_path(import_path: str) -> str:
    return re.sub(_MOVED, "lofa_extras.", import_path)


def load_function(import_path: str) -> Callable[..., Any]:
    where, _, name = current_path(import_path).rpartition(":")
    try:
        module = _load_file(Path(where)) if where.endswith(".py") else _load_module(where)
    except (ImportError, OSError, SyntaxError) as error:
        fix = "Write file.py:function or module:function."
        raise LofaError(f"cannot load {import_path}: {error}. {fix}") from None
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise LofaError(f"{where} has no function {name!r}.{suggestion(name, vars(module))}")
    return function


def _load_module(name: str) -> Any:
    if not all(part.isidentifier() for part in name.split(".")):
        raise ImportError(f"{name!r} is no module name")
    if not name.startswith(("lofa.", "lofa_extras.")):
        sys.audit("lofa.own_code", name.partition(".")[0])  # a job now notes what it reads
        _search(Path())
    return importlib.import_module(name)


def _load_file(path: Path) -> Any:
    path = expanded(path)
    sys.audit("lofa.own_code", path.name)
    _search(path.parent)  # so that it can import the files beside it
    spec = importlib.util.spec_from_file_location(f"_lofa_user_{path.stem}", path)
    assert spec and spec.loader  # always so for a .py path
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # From the text, because cached bytecode misses a same-sized edit within one second.
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def _search(folder: Path) -> None:
    """Look for imports in `folder`: after the libraries, but before other learners' folders."""
    place = str(folder.resolve())
    if place in sys.path and place not in _user_folders:
        return
    sys.path[:] = [entry for entry in sys.path if entry not in _user_folders]
    _user_folders[:] = [place, *(other for other in _user_folders if other != place)]
    sys.path += _user_folders
    # Two learners may each have their own helper.py, and Python would give both the first.
    for name in (entry.name.removesuffix(".py") for entry in folder.iterdir()):
        file = getattr(sys.modules.get(name), "__file__", None) or ""
        homes = (str(Path(other, name)) for other in _user_folders[1:])
        if file and any(file in (f"{home}.py", f"{home}/__init__.py") for home in homes):
            for loaded in [each for each in sys.modules if each.partition(".")[0] == name]:
                del sys.modules[loaded]
