"""What to say of failed jobs. Each different error is shown once, since many cells fail alike."""

import errno
import os
import shlex
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from snakemake_logger_plugin_lofa import messages
from snakemake_logger_plugin_lofa.progress import PRINTING, is_cell

ERROR_LINES = 30  # of a failed job's log
SHOWN_FAILURES = 3
STARTED_IN = Path.cwd()  # Snakemake has not yet followed --directory
# Where the machine has run out of something, any part of Snakemake may fail with a traceback.
SHORTAGES = {
    errno.ENOSPC: "Make room on the disk",
    errno.EDQUOT: "Make room within your quota",
    errno.EMFILE: "Use fewer --cores, or raise the limit with `ulimit -n`",
}


class Failures:
    def __init__(self) -> None:
        self.jobs: set[int] = set()  # their numbers
        self._shown: set[str] = set()  # the last line of each error on the screen
        self._shortages: set[int] = set()
        self._replay: list[str] = []  # the line for the last cell that was shown

    def of_job(self, job: Any) -> list[str]:
        """Note that a job failed, and return the lines to show."""
        if job.jobid in self.jobs:
            return []
        self.jobs.add(job.jobid)
        lines = log_lines(job, ERROR_LINES)
        if job.rule_msg:  # a cluster's own word, as of a timeout
            lines += _without_details(job.rule_msg)
        if not self._is_new(lines[-1] if lines else job.rule_name):
            return []
        title = ": ".join([f"Error in rule {job.rule_name}", *job.output[:1]])
        shown = ["", title, *(f"  {line}" for line in lines)]
        if job.log:
            shown.append(f"Its log: {', '.join(job.log)}")
        if is_cell(job.rule_name) and job.output and not self._shortages:
            self._replay = [f"To debug the cell: {replay_command(job.output[0])}"]
            shown += self._replay
        return shown

    def of_the_rest(self, full_log: str) -> list[str]:
        """Count the failures that were not shown, and end with the command again."""
        unshown = len(self.jobs) - len(self._shown)
        if unshown <= 0:
            return []
        return ["", f"Other jobs that failed: {unshown:,}. {full_log}", *self._replay]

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
        self.jobs.update(job.jobid for job in jobs)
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


def replay_command(cell: str) -> str:
    """Return the command as it is typed where Snakemake was started."""
    command = f"lofa replay {shlex.quote(os.path.relpath(cell, STARTED_IN))}"
    script = Path(sys.prefix).parent / "run"
    if Path(sys.prefix).name == ".venv" and script.is_file():
        typed = "./run" if script.parent == STARTED_IN else shlex.quote(str(script))
        return f"{typed} {command}"
    return command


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
