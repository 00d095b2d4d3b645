"""What a recipe knows a file by. A digest depends on neither the file's time nor its place."""

import ast
import hashlib
import re
from pathlib import Path

from lofa_workflow.jobs.places import is_ours
from lofa_workflow.jobs.stamps import Stamp, stamp

UNKNOWN = "unknown"  # in place of the digest of a file that changed while a job used it
# A string, which is kept, or a run of white space and comments, which counts as one space.
C_LAYOUT = re.compile(rb'("(?:\\.|[^"\\])*")|(?:\s|/\*.*?\*/|//[^\n]*)+', re.DOTALL)
_known: dict[tuple[str, Stamp], str | None] = {}


def of_file(path: str) -> str | None:
    """Return a digest of a file, or of a folder with all below it, or None if there is none."""
    now = stamp(path)
    if now is None:
        return None
    if (path, now) not in _known:
        if Path(path).is_dir():  # its stamp misses an edit of a file in it
            return _of_folder(Path(path))
        _known[path, now] = _of_content(Path(path))
    return _known[path, now]


def as_it_was(path: str, was: Stamp | None) -> str | None:
    """Return the digest that a file had when its stamp was `was`."""
    if was is None:
        return None
    return of_file(path) if stamp(path) == was else _known.get((path, was), UNKNOWN)


def _of_folder(folder: Path) -> str:
    entries = {}
    for path in sorted(folder.rglob("*")):
        is_built = "__pycache__" in path.parts or (path.suffix == ".so" and is_ours(str(path)))
        if path.is_file() and not is_built:
            entries[str(path.relative_to(folder))] = of_file(str(path))
    return of_bytes(repr(entries).encode(errors="backslashreplace"))


def _of_content(path: Path) -> str | None:
    try:
        if not path.is_file():  # such as a pipe, which would never end
            return None
        if path.suffix == ".py":
            return of_python(path.read_bytes(), ours=is_ours(str(path)))
        if path.suffix in (".c", ".h") and is_ours(str(path)):
            return of_bytes(C_LAYOUT.sub(lambda found: found[1] or b" ", path.read_bytes()).strip())
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def of_python(source: bytes, ours: bool = False) -> str:
    """Code counts by its syntax tree without docstrings, so comments and layout do not.

    In our own code, the version number and the wording of errors do not count either.
    """
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return of_bytes(source)
    _drop_text(tree, ours)
    return of_bytes(ast.dump(tree).encode(errors="backslashreplace"))


def _drop_text(node: ast.AST, ours: bool) -> None:
    match node:
        case ast.Assign(targets=[ast.Name("__version__")]) if ours:
            node.value = ast.Constant(None)
        case ast.Raise(exc=ast.Call() as error) if ours:
            error.args = []
        case ast.Return(value=ast.Call(func=ast.Name("LofaError")) as error) if ours:
            error.args = []
    for name in ("body", "orelse", "finalbody", "handlers", "cases"):
        if isinstance(block := getattr(node, name, None), list):
            block[:] = [each for each in block if not _is_docstring(each)]
            for each in block:
                _drop_text(each, ours)


def _is_docstring(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def of_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
