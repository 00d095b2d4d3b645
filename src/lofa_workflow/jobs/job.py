"""Run one job: check what it reads, call its function in a worker, and store its recipe."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from lofa.errors import LofaError
from lofa_workflow.jobs import digests, recipes
from lofa_workflow.jobs.plan import Job, options_of
from lofa_workflow.jobs.pool import Pool
from lofa_workflow.jobs.trace import stamp
from lofa_workflow.studies.results import is_result


class JobFailedError(Exception):
    """The job's log says why."""


def run_job(pool: Pool, job: Job, function: str, paths: Any, log: str, more: Any) -> None:
    Path(log).parent.mkdir(parents=True, exist_ok=True)
    with Path(log).open("w", encoding="utf-8", errors="backslashreplace") as file:
        try:
            if not _run(pool, job, function, paths, file, more):
                return
        except LofaError as error:
            print(f"lofa: {error}", file=file)
    raise JobFailedError(f"see {log}")


def _run(pool: Pool, job: Job, function: str, paths: Any, log: Any, more: Any) -> int:
    for path in job.inputs + job.signals:  # Snakemake fails a job whose input is dated ahead
        if (found := stamp(path)) and found[2] > time.time_ns():
            with suppress(OSError):
                os.utime(path)
    read = {path: digests.of_file(path) for path in job.inputs if is_result(path)}
    given = {os.path.abspath(path): stamp(path) for path in job.inputs if path not in read}  # noqa: PTH100
    recipes.Check(options_of).require(read)
    options = options_of(job.outputs[0]) if job.outputs else {}
    arguments = {name: value for name, value in options.items() if name[0] != "_"}

    ending = pool.run(function, paths, arguments | more, log)
    if ending.cause:
        raise LofaError(ending.cause)
    if not ending.status:
        ending.trace["files"] |= given
        parts = recipes.from_trace(function, ending.trace, list(read))
        for output in job.outputs:
            recipes.save(output, parts, options, read)
    return ending.status
