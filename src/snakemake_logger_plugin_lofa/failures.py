"""What to say of failed jobs. Each different error is shown once, since many cells fail alike."""

import errno
import os
import re
from collections import defaultdict
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

from snakemake_logger_plugin_lofa import messages
from snakemake_logger_plugin_lofa.commands import replay_command
from snakemake_logger_plugin_lofa.progress import PRINTING, is_cell

ERROR_LINES = 30  # of a failed job's log
SHOWN_FAILURES = 3
COUNTED_CAUSES, CAUSE_WIDTH = 10, 160
# Where the machine has run out of something, any part of Snakemake may fail with a traceback.
SHORTAGES = {
    errno.ENOSPC: "Make room on the disk",
    errno.EDQUOT: "Make room within your quota",
    errno.EMFILE: "Use fewer --cores, or raise the limit with `ulimit -n`",
}


class Failure(NamedTuple):
    name: str  # the job's first output, or else its rule
    cause: str

    @property
    def kind(self) -> str:
        """Errors that differ only in their numbers have one cause."""
        return re.sub(r"-?\d+(\.\d+)?", "0", self.cause)


class Failures:
    def __init__(self) -> None:
        self.jobs: dict[int, Failure] = {}  # by their numbers
        self._shown: set[str] = set()  # the kind of each error on the screen
        self._shortages: set[int] = set()
        self._replay: list[str] = []  # the line for the last cell that was shown

    def of_job(self, job: Any) -> list[str]:
        """Note that a job failed, and return the lines to show."""
        if job.jobid in self.jobs:
            return []
        lines = log_lines(job, ERROR_LINES)
        if job.rule_msg:  # a cluster's own word, as of a timeout
            lines += _without_details(job.rule_msg)
        cause = lines[-1] if lines else f"an error in the rule {job.rule_name}"
        failure = self.jobs[job.jobid] = Failure(_name_of(job), cause)
        if not self._is_new(failure.kind):
            return []
        title = ": ".join([f"Error in rule {job.rule_name}", *job.output[:1]])
        shown = ["", title, *(f"  {line}" for line in lines)]
        if job.log:
            shown.append(f"Its log: {', '.join(job.log)}")
        if is_cell(job.rule_name) and job.output and not self._shortages:
            self._replay = [f"To debug the cell: {replay_command(job.output[0])}"]
            shown += self._replay
        return shown

    def of_all(self, full_log: str) -> list[str]:
        """Count the failures by their causes, and end with the command again."""
        if len(self.jobs) < 2:
            return []
        by_cause: dict[str, list[Failure]] = defaultdict(list)
        for failure in self.jobs.values():
            by_cause[failure.kind].append(failure)
        groups = sorted(by_cause.values(), key=len, reverse=True)
        failed = f"{len(self.jobs):,} jobs failed"
        if len(groups) == 1:
            return ["", f"{failed}, all with this cause. {full_log}", *self._replay]
        lines = ["", f"{failed}, with {len(groups):,} causes:"]
        for first, *others in groups[:COUNTED_CAUSES]:
            lines.append(f"  {1 + len(others):,} with: {first.cause[:CAUSE_WIDTH]}")
            lines.append(f"    {'such as ' if others else ''}{first.name}")
        if rest := sum(map(len, groups[COUNTED_CAUSES:])):
            lines.append(f"  {rest:,} with other causes")
        return [*lines, full_log, *self._replay]

    def of_group(self, group: Any) -> list[str]:
        """On a cluster, one cell takes its whole group down. Show those that say why."""
        jobs = [SimpleNamespace(**job) for job in group.job_error_info]
        shown = []
        said = _without_details(getattr(group, "cluster_said", None) or "")
        for log in group.aux_logs:
            said += [line for line in _read(log) if messages.SLURM_ERROR.search(line)][-2:]
            said.append(f"The cluster's log: {log}")
        if said and self._is_new(said[-1]):
            title = f"Error in a group of {len(jobs):,} jobs of the rule {jobs[0].rule_name}"
            shown += ["", title, *(f"  {line}" for line in said)]
        for job in jobs:
            # A group that was refused has no log. Its jobs' logs are of an earlier run.
            if (group.aux_logs or not said) and log_lines(job, ERROR_LINES):
                shown += self.of_job(job)
        if not said and not shown:
            shown += self.of_job(jobs[0])
        for job in jobs:
            self.jobs.setdefault(job.jobid, Failure(_name_of(job), "the failure of their group"))
        return shown

    def of_shortage(self, text: str) -> list[str] | None:
        """Return one line in place of a message about a full disk or the like, or else None."""
        for number, advice in SHORTAGES.items():
            if (cause := os.strerror(number)) in text:
                if number in self._shortages:
                    return []
                self._shortages.add(number)
                return [f"lofa: {cause}. {advice}, and run the same command again."]
        return None

    def _is_new(self, error: str) -> bool:
        if error in self._shown or len(self._shown) >= SHOWN_FAILURES:
            return False
        self._shown.add(error)
        return True


def _name_of(job: Any) -> str:
    return str(job.output[0] if job.output else job.rule_name)


def _without_details(message: str) -> list[str]:
    return messages.SLURM_DETAILS.sub("", message).splitlines()


def log_lines(job: Any, most: int) -> list[str]:
    """Return the last lines of a job's log."""
    if job.rule_name in PRINTING:
        return []
    lines = [line for log in job.log for line in _read(log)]
    if len(lines) <= most:
        return lines
    last = lines[1 - most :]
    return [f"({len(lines) - len(last):,} earlier lines are in {job.log[0]})", *last]


def _read(log: str) -> list[str]:
    """Return a log's lines, with control characters made harmless."""
    try:
        lines = Path(log).read_text("utf-8", "replace").splitlines()
    except OSError:
        return []
    return ["".join(c if c.isprintable() else repr(c)[1:-1] for c in line) for line in lines]
