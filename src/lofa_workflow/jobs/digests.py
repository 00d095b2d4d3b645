"""What a recipe knows a file, a library or a rule by. None of it depends on a time or a place."""

import ast
import hashlib
import os
import re
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from lofa_workflow.jobs.trace import OURS, SOURCE, Stamp, stamp
from lofa_workflow.studies.search_paths import shipped

# They only carry a download, which a checksum then checks.
CARRIERS = {"certifi", "chardet", "charset_normalizer", "idna", "requests", "tqdm", "urllib3"}
C_COMMENT = re.compile(rb'("(?:\\.|[^"\\])*")|(?:\s|/\*.*?\*/|//[^\n]*)+', re.DOTALL)
RUN_BLOCK = re.compile(r"^    run:\n((?: {8}.*\n|\s*(?:#.*)?\n)+)", re.MULTILINE)
_known: dict[tuple[str, Stamp], str | None] = {}


def of_file(path: str, was: Stamp | None = None) -> str | None:
    """Return a digest of a file or folder, or None if there is none.

    With `was`, the digest is of the file as it was then, or "unknown".
    """
    now = stamp(path)
    if (path, now) not in _known:
        _known[path, now] = _digest(Path(path))
    return _known.get((path, now if was is None else was), "unknown" if was else None)


def _digest(path: Path) -> str | None:
    try:
        if path.is_dir():
            names = sorted({entry.name for entry in path.iterdir()} - {"__pycache__"})
            if f"{path}/".startswith(OURS):  # all the code below it, for a result vouched for
                names = [str(of_file(f"{path}/{name}")) for name in names if name[-3:] != ".so"]
            return _of_bytes(repr(names).encode())
        if path.suffix == ".py":
            return of_python(path.read_bytes())
        if path.suffix in (".c", ".h") and str(path).startswith(OURS):
            return _of_bytes(C_COMMENT.sub(lambda m: m[1] or b" ", path.read_bytes()).strip())
        if path.is_file():  # and not a pipe, which would never end
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return None


def of_python(source: bytes) -> str:
    """Code counts by its syntax tree without docstrings, so comments and layout do not."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return _of_bytes(source)
    _drop_docstrings(tree)
    return _of_bytes(ast.dump(tree).encode(errors="backslashreplace"))


def _drop_docstrings(node: ast.AST) -> None:
    for name in ("body", "orelse", "finalbody", "handlers", "cases"):
        if isinstance(block := getattr(node, name, None), list):
            block[:] = [each for each in block if not _is_bare_constant(each)]
            for each in block:
                _drop_docstrings(each)


def _is_bare_constant(statement: ast.AST) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)


def _of_bytes(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def of_rule(function: str) -> str | None:
    """Return a digest of the `run:` block that names this function."""
    for file in sorted(shipped().glob("workflow/rules/*.smk")):
        for block in RUN_BLOCK.findall(file.read_text("utf-8")):
            if function in block:
                return of_python(f"if True:\n{block}".encode())
    return None


@cache
def of_library(name: str) -> str | None:
    if name == "Python":
        return f"{sys.version_info.major}.{sys.version_info.minor}"
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(name)
    return None


@cache
def libraries_of(module: str) -> list[str]:
    """Return the installed distributions that provide a top-level module."""
    starts = f"\n{module}/", f"\n{module}."
    found = (each for each, files in _installed() if any(start in files for start in starts))
    return [] if module in CARRIERS else [each.name for each in found]


@cache
def _installed() -> list[tuple[metadata.Distribution, str]]:
    return [(each, f"\n{each.read_text('RECORD')}") for each in metadata.distributions()]


def of_variable(name: str) -> str:
    """Return the folders that a variable such as PYTHONPATH lists, other than ours."""
    folders = filter(None, os.environ.get(name, "").split(os.pathsep))
    return ":".join(os.path.relpath(each) for each in folders if Path(each).resolve() != SOURCE)
