"""Run one job: check what it reads, call its function in a worker, and store its recipe."""

import glob
import os
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import IO

from lofa.errors import LofaError
from lofa.files import unwritable
from lofa_workflow.jobs import digests, observed, places, recipes
from lofa_workflow.jobs.pool import Ending
from lofa_workflow.jobs.recipes import Check, Job
from lofa_workflow.jobs.trace import Stamp, stamp

# Calls the job's function in a worker, which prints to the given log.
Call = Callable[[IO[bytes]], Ending]


class JobFailedError(Exception):
    """The job's log says why."""


def run_job(job: Job, call: Call, check: Check, log: Path) -> None:
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_bytes(b"")
        with log.open("ab", buffering=0) as file:
            try:
                succeeded = _run(job, call, check, file)
            except LofaError as error:
                file.write(f"lofa: {error}\n".encode(errors="backslashreplace"))
                succeeded = False
    except OSError as error:
        raise JobFailedError(str(unwritable(log, error))) from None
    if not succeeded:
        raise JobFailedError(f"see {log}")


def _run(job: Job, call: Call, check: Check, log: IO[bytes]) -> bool:
    began = os.fstat(log.fileno()).st_ctime_ns
    inputs = {path: digests.of_file(path) for path in job.results}
    declared_files, declared_patterns = _declared(job.files)
    options = job.options()
    check.require(job.results)

    ending = call(log)
    if ending.error:
        raise LofaError(ending.error)
    if ending.status:
        return False

    seen = observed.Observed(**ending.trace)
    for path in job.results:
        seen.read.pop(places.absolute(path), None)
    seen.read.update(declared_files)
    seen.patterns.extend(declared_patterns)
    parts = {"options": options, "inputs": inputs} | observed.parts_of(seen, began)
    for output in job.outputs:
        recipes.save(output, job, parts)
    return True


def _declared(paths: list[str]) -> tuple[dict[str, Stamp | None], list[str]]:
    """Treat what a rule declares as if the job read it. A folder is listed, and read whole."""
    files: list[Path] = []
    patterns = []
    for path in map(Path, map(places.absolute, paths)):
        if path.is_dir():
            patterns.append(f"{glob.escape(str(path))}/**")
            below = (each for each in path.rglob("*") if "__pycache__" not in each.parts)
            files += filter(Path.is_file, below)
        else:
            files.append(path)
    return {str(file): stamp(str(file)) for file in files}, patterns


def bring_back_to_now(paths: Iterable[str]) -> None:
    """Snakemake fails a job whose input is dated ahead of its output."""
    for path in paths:
        found = stamp(path)
        if found and found.modified > time.time_ns():
            with suppress(OSError):
                os.utime(path)
