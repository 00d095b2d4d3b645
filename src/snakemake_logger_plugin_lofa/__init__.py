"""A Snakemake logger that shows progress, failures and a summary, in place of every job's record.

Snakemake finds it by the package's name, and `logger: lofa` in the profile turns it on. The full
log is still written. It imports nothing of lofa, because the Snakefile chooses which lofa runs.
"""

import logging
import re
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_lofa import screen
from snakemake_logger_plugin_lofa.progress import PRINTING, Progress

NOTE_LINES = 4  # of a successful job's log
ERROR_LINES = 30  # of a failed job's log
SHOWN_FAILURES = 3
SLURM_ERROR = re.compile(r"slurmstepd.*error|CANCELLED AT")
PREAMBLE = "Assuming unrestricted shared filesystem"
# The traceback with which Snakemake ends before it reads the Snakefile, as in a read-only home.
NO_CACHE = re.compile(
    r'sourcecache\.py", line \d+, in __init__.*Error: \[Errno \d+] ([^\n]*)', re.S
)
# What Snakemake says of a failed job, besides the job's own record.
ECHOES = (
    "JobFailedError in file",
    "Exiting because a job execution failed",
    "At least one job did not complete successfully",
)


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_stream = True
    has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        from snakemake.logging import ColorizingTextHandler, DefaultFilter, DefaultFormatter

        given = self.common_settings
        stream = sys.stdout if given.stdout else sys.stderr
        formatter = DefaultFormatter(given.quiet, given.show_failed_logs)
        shown = given.quiet, given.debug_dag, given.verbose, given.dryrun, given.printshellcmds
        self.usual = ColorizingTextHandler(given.nocolor, stream, formatter, DefaultFilter(*shown))
        self.in_full = any(shown[1:])
        self.quiet = {str(kind).lower() for kind in given.quiet or ()}
        hidden = self.in_full or bool({"all", "progress"} & self.quiet)
        self.progress = Progress(stream, hidden)
        screen.show_status = self.progress.show_status
        self.made: list[str] = []
        self.jobs: dict[int, Any] = {}
        self.failures: set[int] = set()
        self.shown: set[str] = set()  # the last line of each error on the screen
        self.running = self.complete = False

    def emit(self, record: Any) -> None:
        event, text = getattr(record, "event", None), record.getMessage()
        self.running |= event == LogEvent.WORKFLOW_STARTED
        if text.startswith("Nothing to be done"):
            self.complete = True
        elif event == LogEvent.PROGRESS:
            self.complete = record.done == record.total
        elif event == LogEvent.JOB_INFO:
            self.made += map(str, record.output)
            self.complete = bool(self.common_settings.dryrun)
        with suppress(BrokenPipeError):
            if not self.running and (cache := NO_CACHE.search(text)):
                advice = "Set XDG_CACHE_HOME to a folder that you can write, and run again."
                self.progress.say(f"Snakemake cannot write its cache ({cache[1]}). {advice}")
            elif self.in_full:
                self.usual.handle(record)
            elif self.running:
                self._condense(event, text, record)
            elif not text.startswith(PREAMBLE):
                self.usual.handle(record)

    def _condense(self, event: Any, text: str, record: Any) -> None:
        if event == LogEvent.RUN_INFO:
            self.progress.start(record.stats)
        elif event == LogEvent.JOB_INFO:
            self.jobs[record.jobid] = record
            self.progress.begin(record.rule_name)
        elif event == LogEvent.JOB_FINISHED and (job := self.jobs.pop(record.job_id, None)):
            if not self.progress.advance(job.rule_name) and not self.quiet:
                self.progress.say(*_log_lines(job, NOTE_LINES))
        elif event == LogEvent.JOB_ERROR:
            self._report_failure(record)
        elif event == LogEvent.GROUP_ERROR:
            self._report_group(record)
        elif text.startswith("Trying to restart job"):
            self.failures.discard(number := int(text.split()[-1].rstrip(".")))
            outputs = self.jobs[number].output if number in self.jobs else []
            self.progress.say(f"Trying again: {outputs[0]}" if outputs else text)
        elif text.startswith(("Terminating processes", "Will exit after")):
            self.progress.say("Stopping. Finished cells are kept: the same command goes on.")
        elif text.startswith("Complete log") and self.failures:
            unshown = max(0, len(self.failures) - len(self.shown))
            self.progress.stop()
            self.progress.say(*[f"Other jobs that failed: {unshown:,}."] * bool(unshown), text)
        elif text.startswith("Elapsed time"):
            self.progress.stop()
            self.running = False  # a report may follow
            self.usual.addFilter(lambda later: not _is_echo(later.getMessage()))
        elif record.levelno >= logging.WARNING and not _is_echo(text):
            with self.progress.paused():
                self.usual.handle(record)

    def _report_failure(self, job: Any) -> None:
        """Show each different error once: a broken learner fails in many cells alike."""
        if job.jobid in self.failures:
            return
        lines = _log_lines(job, ERROR_LINES)
        error = lines[-1] if lines else str(job.jobid)
        self.failures.add(job.jobid)
        if error not in self.shown and len(self.shown) < SHOWN_FAILURES:
            self.shown.add(error)
            title = ": ".join([f"Error in rule {job.rule_name}", *job.output[:1]])
            told = [job.rule_msg] if job.rule_msg else []  # a cluster's own word, as of a timeout
            logs = [f"Its log: {', '.join(job.log)}"] if job.log else []
            self.progress.say("", title, *(f"  {line}" for line in [*lines, *told]), *logs)

    def _report_group(self, group: Any) -> None:
        """On a cluster, one cell takes its whole group down. Show those that say why."""
        jobs = [SimpleNamespace(**job) for job in group.job_error_info]
        for job in [each for each in jobs if _log_lines(each, ERROR_LINES)] or jobs[:1]:
            self._report_failure(job)
        for log in group.aux_logs:  # Snakemake drops a group's status, but Slurm writes it there
            causes = [line for line in _read(log) if SLURM_ERROR.search(line)]
            self.progress.say(*causes[-2:], f"The cluster's log: {log}")
        self.failures.update(job.jobid for job in jobs)

    def close(self) -> None:
        self.progress.stop()
        if self.complete and "all" not in self.quiet:
            self.complete = False
            try:
                dry_run = bool(self.common_settings.dryrun)
                text = screen.summary(self.made, dry_run) if screen.summary else ""
                text = text or "Done: everything asked for is up to date." * (not dry_run)
            except (Exception, SystemExit) as error:  # Snakemake would drop it without a word
                text = f"The run is complete, but it has no summary: {error}"
            encoding = sys.stdout.encoding
            text = text if "±".encode(encoding, "ignore") else text.replace("±", "+/-")
            print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
        super().close()


def _is_echo(text: str) -> bool:
    return any(echo in text for echo in ECHOES)


def _log_lines(job: Any, most: int) -> list[str]:
    """Return the last lines of a job's log."""
    lines = [line for log in job.log if job.rule_name not in PRINTING for line in _read(log)]
    if len(lines) > most:
        lines[: 1 - most] = [f"({len(lines) - most + 1:,} earlier lines are in {job.log[0]})"]
    return lines


def _read(log: str) -> list[str]:
    """Return a log's lines, with control characters made harmless."""
    try:
        lines = Path(log).read_text("utf-8", "replace").splitlines()
    except OSError:
        return []
    return ["".join(c if c.isprintable() else repr(c)[1:-1] for c in line) for line in lines]
