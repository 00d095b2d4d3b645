"""Give a user's code the fresh start that a worker gives it, and leave the caller as it was."""

import os
import random
import sys
import sysconfig
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from functools import partial
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

import numpy as np

from lofa.errors import as_key, spelling
from lofa_extras.learners.importing import nothing_loaded, searched_folders
from lofa_extras.replay.address import Address
from lofa_workflow.jobs.from_source import import_from_source
from lofa_workflow.jobs.places import PACKAGES, SOURCE, is_installed
from lofa_workflow.studies.search_paths import VARIABLE

STANDARD_LIBRARY = sysconfig.get_path("stdlib")


@contextmanager
def fresh_start(address: Address, *import_paths: str) -> Iterator[None]:
    """Work in the project's folder. Its modules, and those of `import_paths`, are read anew."""
    folders = [address.folder.resolve(), address.workflow.resolve(), *searched_folders()]
    modules = []
    for where in (import_path.rpartition(":")[0] for import_path in import_paths):
        if where.endswith(".py"):
            folders.append((address.folder / where).parent.resolve())
        else:
            modules.append(where)
    with (
        _as_a_job(address),
        _generators_kept(),
        _imported_anew(partial(_is_the_users, folders, modules)),
        _from_source(),
        spelling(as_key),
    ):
        yield


@contextmanager
def _as_a_job(address: Address) -> Iterator[None]:
    """A job has no arguments, and does not search the current folder before the libraries."""
    arguments, variables = sys.argv, dict(os.environ)
    asked_for = [SOURCE, *map(Path, filter(None, variables.get("PYTHONPATH", "").split(":")))]
    unwanted = {Path.cwd(), address.folder.resolve()} - {each.resolve() for each in asked_for}
    with nothing_loaded():  # which also restores sys.path
        sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() not in unwanted]
        sys.argv = arguments[:1]
        os.environ[VARIABLE] = str(address.workflow)
        try:
            with chdir(address.folder):
                yield
        finally:
            sys.argv = arguments
            for name in os.environ.keys() - variables.keys():
                del os.environ[name]
            os.environ.update(variables)


@contextmanager
def _generators_kept() -> Iterator[None]:
    pythons, numpys = random.getstate(), np.random.get_state(legacy=False)  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)  # noqa: NPY002


@contextmanager
def _imported_anew(chosen: Callable[[str], bool]) -> Iterator[None]:
    """Set the chosen modules aside, and put them back in place of those that the block imports."""

    def take_out() -> dict[str, ModuleType]:
        names = list(filter(chosen, list(sys.modules)))
        return {name: sys.modules.pop(name) for name in names}

    set_aside = take_out()
    invalidate_caches()  # or a file that was just written could be missed
    try:
        yield
    finally:
        take_out()
        sys.modules.update(set_aside)


def _is_the_users(folders: list[Path], modules: list[str], name: str) -> bool:
    """Tell whether a loaded module is one of `modules`, in a package of one, or in `folders`."""
    if name in modules or name.startswith("lofa_extras.learners.aliases."):
        return True
    package, location = name.partition(".")[0], _location(name)
    if not location or package in (*PACKAGES, "__main__", "__mp_main__"):
        return False
    if package in (module.partition(".")[0] for module in modules):
        return True
    if _is_a_library(location):
        return False
    path = Path(location).resolve()
    inside = (path.relative_to(folder) for folder in folders if path.is_relative_to(folder))
    # A hidden folder holds tools, such as an editor's debugger.
    return any(not any(part.startswith(".") for part in each.parts) for each in inside)


def _location(name: str) -> str | None:
    """Return a module's source file, or its folder if it has none. A compiled one loads once."""
    spec = getattr(sys.modules[name], "__dict__", {}).get("__spec__")
    if not isinstance(spec, ModuleSpec):
        return None
    if spec.origin:
        return spec.origin if spec.origin.endswith(".py") else None
    with suppress(KeyError):  # the package above it has gone
        return next(iter(spec.submodule_search_locations or []), None)
    return None


def _is_a_library(path: str) -> bool:
    return is_installed(path) or path.startswith(STANDARD_LIBRARY)


@contextmanager
def _from_source() -> Iterator[None]:
    end = import_from_source(lambda path: not _is_a_library(path))
    try:
        yield
    finally:
        end()
