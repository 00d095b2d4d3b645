"""Tell Snakemake, which knows only the times of files, what the recipes say must run."""

import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.errors import LofaError, as_key, spelling
from lofa_workflow.jobs.recipes import Check, Job
from lofa_workflow.jobs.rules import Paths, Rules
from lofa_workflow.jobs.trace import stamp
from lofa_workflow.jobs.worker import print_traceback

# These rules must say that results were vouched for, so they run again instead.
NEVER_VOUCHED = ("provenance", "overview")


@contextmanager
def exit_on_error() -> Iterator[None]:
    """End with an error's own message, which Snakemake would bury."""
    try:
        with spelling(as_key):
            yield
    except LofaError as error:
        sys.exit(f"lofa: {error}")
    except Exception as error:  # raised by a user's file as it is loaded
        print_traceback(error)
        sys.exit(1)


class Plan:
    """Snakemake reruns a job if an input is newer than an output. We make that say the truth.

    Each job has one more input, its study's folder `stale`. For a job whose recipe has changed,
    that folder is made newer than the outputs. For any other, it is marked `ancient`, as is each
    input that is newer only by accident, so that Snakemake disregards their times.
    """

    def __init__(
        self, rules: Rules, ancient: Callable[[str], str], is_touching: Callable[[], bool]
    ) -> None:
        self.rules = rules
        self.check = Check(rules.job_of)
        self.jobs: dict[str, Job] = {}  # by the paths of their logs
        self.reasons: dict[str, str] = {}  # why each stale result is so
        self.vouched: list[str] = []
        self.stale_markers: set[str] = set()
        self._ancient = ancient
        self._is_touching = is_touching

    def outputs(self) -> list[str]:
        return [output for job in self.jobs.values() for output in job.outputs]

    def inputs(self, rule: str, wildcards: Any, after: list[str]) -> dict[str, Paths]:
        """Note a job, judge it, and return its inputs as Snakemake must see them.

        `after` has results that must be made first, although the job does not read them.
        """
        with exit_on_error():
            log = self.rules.log(rule, wildcards)
            inputs = self.rules.inputs(rule, wildcards)
            job = self.rules.job(rule, wildcards, inputs)
            job.options()  # it refuses a wrong path
            must_run = self._judge(job, after)
        self.jobs[log] = job

        oldest_output = min(map(_time, job.outputs), default=math.inf)
        limit = math.inf if must_run else oldest_output  # what is newer must be disregarded
        seen: dict[str, Paths] = {}
        for name, paths in inputs.items():
            if isinstance(paths, str):
                seen[name] = self._as_seen(paths, limit)
            else:
                seen[name] = [self._as_seen(path, limit) for path in paths]
        if after:
            seen["after"] = after if must_run else list(map(self._ancient, after))
        if job.outputs:
            seen["stale"] = self._stale_marker(wildcards, must_run, oldest_output)
        return seen

    def _judge(self, job: Job, after: list[str]) -> bool:
        """Tell whether the job must run, and note why."""
        reasons = [self.check.why_stale(output) for output in job.outputs]
        # Snakemake makes a missing file only for a job that runs.
        reasons += [f"{path} was missing" for path in after if not stamp(path)]
        why = next(filter(None, reasons), "")
        if not why:
            return False
        if self._is_touching() and job.rule not in NEVER_VOUCHED:
            for output in filter(stamp, job.outputs):
                extras.load("vouch")(output, job)
                self.vouched.append(output)
            return False
        self.reasons.update(dict.fromkeys(job.outputs, why))
        return True

    def _as_seen(self, path: str, limit: float) -> str:
        actual = self.rules.prefix + path
        if self.rules.prefix and not self.rules.is_result(actual):
            # Snakemake would put a module's prefix before a user's relative path too.
            actual = path = str(Path(path).absolute())
        if limit < math.inf and _time(actual) > limit:
            return self._ancient(path)
        return path

    def _stale_marker(self, wildcards: Any, must_run: bool, oldest_output: float) -> str:
        study = wildcards.get("study") or wildcards.get("setting", "").partition("/")[0]
        marker = f".snakemake/lofa/{study or '.other'}/stale"
        folder = self.rules.prefix + marker
        if folder not in self.stale_markers:
            self.stale_markers.add(folder)
            Path(folder).mkdir(parents=True, exist_ok=True)
        if not must_run:
            return self._ancient(marker)
        if oldest_output < math.inf:
            _make_newer_than(folder, oldest_output)
        return marker


def _time(path: str) -> float:
    """Return when a file was modified, in seconds. For a missing one that is yet to come."""
    found = stamp(path)
    return found.modified / 1e9 if found else math.inf


def _make_newer_than(folder: str, time: float) -> None:
    for seconds in (0.001, 2):  # the coarsest file systems count in steps of two seconds
        if _time(folder) <= time:
            os.utime(folder, (time + seconds, time + seconds))
