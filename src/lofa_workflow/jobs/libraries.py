"""What a recipe knows a library by, and what an `import` would find now."""

import os
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from lofa_workflow.jobs import digests, places
from lofa_workflow.jobs.places import is_installed

# They only carry a download, which a checksum then checks. So their versions do not count.
DOWNLOADERS = {"certifi", "chardet", "charset_normalizer", "idna", "requests", "tqdm", "urllib3"}


def _workers_search_path() -> list[str]:
    """A worker's sys.path lacks the folders that Snakemake has put before the standard library."""
    given = [folder for folder in os.environ.get("PYTHONPATH", "").split(os.pathsep) if folder]
    standard = str(Path(os.__file__).parent)
    start = sys.path.index(standard) if standard in sys.path else 0
    return [*given, *sys.path[start:]]


SEARCH_PATH = _workers_search_path()  # before a user's learner adds to sys.path


@cache
def version(name: str) -> str | None:
    """Return the version of an installed distribution, or of "Python"."""
    if name == "Python":
        return f"{sys.version_info.major}.{sys.version_info.minor}"
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(name)
    return None


@cache
def providing(module: str) -> list[str]:
    """Return the installed distributions that provide a top-level module."""
    if module in DOWNLOADERS:
        return []
    starts = f"\n{module}/", f"\n{module}."
    found = {each.name for each, files in _installed() if any(start in files for start in starts)}
    return sorted(filter(None, found))


def has_no_version(module: str) -> bool:
    return module not in DOWNLOADERS and not providing(module)


@cache
def _installed() -> list[tuple[metadata.Distribution, str]]:
    """Return each distribution with its files, a line each. Debian's list only their modules."""
    found = []
    for each in metadata.distributions():
        files = each.read_text("RECORD")
        if files is None:
            modules = (each.read_text("top_level.txt") or "").split()
            files = "\n".join(f"{module}/" for module in modules)
        found.append((each, f"\n{files}"))
    return found


@cache
def identity(module: str) -> str | None:
    """Say what `import module` finds, or None if it finds nothing among the libraries.

    An installed module is known by its version or, if it has none, by its content. Any other is
    known by its place, since the files that a job loads from there count one by one.
    """
    spec = _find(module)
    if spec is None:
        return None
    facts = [f"{name} {version(name)}" for name in providing(module)]
    for place in spec.submodule_search_locations or [str(spec.origin)]:
        if not is_installed(place):
            facts.append(places.name_of(place))
        elif has_no_version(module):
            facts.append(str(digests.of_file(place)))
    return ", ".join(facts)


def _find(module: str) -> ModuleSpec | None:
    for finder in sys.meta_path:
        with suppress(AttributeError, ImportError):
            if spec := finder.find_spec(module, SEARCH_PATH if finder is PathFinder else None):
                return spec
    return None
