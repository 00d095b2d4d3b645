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
from lofa_workflow.jobs.listings import pattern_name
from lofa_workflow.jobs.pool import Ending
from lofa_workflow.jobs.recipes import Check, Job
from lofa_workflow.jobs.stamps import Stamp, stamp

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
    declared_files, declared_patterns = _declared(job)
    options = job.options()
    check.require(job.results)

    ending = call(log)
    if ending.error:
        raise LofaError(ending.error)
    if ending.status:
        return False

    seen = observed.Observed(**ending.trace)
    if job.rule == "dataset" and not job.files:  # it counts by its address and its checksum
        seen = seen.without_data()
    for path in job.results:
        seen.read.pop(places.absolute(path), None)
    seen.read.update(declared_files)
    seen.patterns.extend(declared_patterns)
    parts = {"options": options, "inputs": inputs} | observed.parts_of(job, seen, began)
    for output in job.outputs:
        recipes.save(output, job, parts)
    return True


def _declared(job: Job) -> tuple[dict[str, Stamp | None], list[str]]:
    """Treat what a rule declares as if the job read it. A folder is listed, and read whole."""
    paths = list(map(places.absolute, job.files))
    patterns = [f"{glob.escape(path)}/**" for path in paths if Path(path).is_dir()]
    for pattern in patterns:
        paths += map(places.absolute, job.listing(pattern_name(pattern)))
    return {path: stamp(path) for path in paths if not Path(path).is_dir()}, patterns


def bring_back_to_now(paths: Iterable[str]) -> None:
    """Snakemake fails a job whose input is dated ahead of its output."""
    for path in paths:
        found = stamp(path)
        if found and found.modified > time.time_ns():
            with suppress(OSError):
                os.utime(path)
