"""From what a job was seen to do, to the parts of its recipe.

An input is a file that the job only read. One that it wrote, renamed or deleted is its own.
"""

import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from lofa.errors import LofaError
from lofa_workflow.jobs import digests, libraries, places, recipes
from lofa_workflow.jobs.listings import pattern_name
from lofa_workflow.jobs.places import is_ours
from lofa_workflow.jobs.stamps import Stamp, stamp


class Observed(NamedTuple):
    """What `Trace.report` says. Every path is absolute."""

    read: dict[str, Any]  # each file's stamp when it was first read
    executed: list[str]
    writable: list[str]  # opened for writing, renamed, deleted or, for a folder, made
    patterns: list[str]
    imports: list[str]
    libraries: list[str]
    started_process: bool

    def without_data(self) -> "Observed":
        """For a download, which may lie in another place on each machine, or be deleted."""
        code = {path: was for path, was in self.read.items() if is_ours(path)}
        return self._replace(read=code, patterns=[], writable=[])


def parts_of(job: recipes.Job, seen: Observed, began: int) -> recipes.Recipe:
    """Return the recipe's parts. `began` is the job's start, on the file system's clock."""
    every_temporary_file = f"{tempfile.gettempdir()}/*"  # any program may change that list
    patterns = [pattern_name(each) for each in seen.patterns if each != every_temporary_file]
    listings = {pattern: job.listing(pattern) for pattern in patterns}
    own = _own_files(seen, listings, began)
    parts: recipes.Recipe = {"code": {}, "files": {}}
    for path in sorted(seen.read.keys() - own):
        was = Stamp(*seen.read[path]) if seen.read[path] else None
        digest = digests.as_it_was(path, was)
        if digest != digests.of_file(path) and (is_ours(path) or path in seen.executed):
            raise LofaError(
                f"{places.name_of(path)} changed during the run, which stopped so that no table "
                "mixes two versions of it. Run the same command again."
            )
        if is_ours(path):
            parts["code"][recipes.code_name(path)] = digest
        else:
            parts["files"][places.name_of(path)] = digest

    parts["listings"] = listings
    versioned = {name for module in seen.libraries for name in libraries.providing(module)}
    parts["libraries"] = {name: libraries.version(name) for name in ["Python", *sorted(versioned)]}
    unversioned = {module for module in seen.libraries if libraries.has_no_version(module)}
    modules = sorted(unversioned.union(seen.imports))
    parts["imports"] = {module: libraries.identity(module) for module in modules}
    wrote = _worth_noting(own - set(map(places.absolute, job.outputs)))
    parts["wrote"] = {places.name_of(path): digests.of_file(path) for path in wrote}
    return parts


def _own_files(seen: Observed, listings: dict[str, list[str]], began: int) -> set[str]:
    """Return the files that changed while the job ran, and that it may have changed itself."""
    listed = {places.absolute(name) for names in listings.values() for name in names}
    writable, own = set(seen.writable), set()
    for path in {*seen.read, *writable, *listed}:
        if is_ours(path) and path not in writable:
            continue
        now = stamp(path)
        changed = now.changed >= began if now else bool(seen.read.get(path)) or path in writable
        by_the_job = path in writable or not writable.isdisjoint(map(str, Path(path).parents))
        by_its_process = seen.started_process and path not in seen.executed
        if changed and (by_the_job or by_its_process):
            own.add(path)
    return own


def _worth_noting(own: set[str]) -> list[str]:
    """Leave out the job's temporary files, which no other job can have read."""
    noted = []
    for path in sorted(own):
        was_temporary = not stamp(path) and Path(path).is_relative_to(tempfile.gettempdir())
        if not (was_temporary and places.name_of(path) == path):
            noted.append(path)
    return noted
