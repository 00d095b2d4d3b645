"""A Snakemake logger that shows progress, failures and a summary, in place of every job's record.

Snakemake finds it by the package's name, and `logger: lofa` in the profile turns it on. The full
log is still written. It imports nothing of lofa, because the Snakefile chooses which lofa runs.
"""

import logging
import sys
from contextlib import suppress
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_lofa import messages, screen
from snakemake_logger_plugin_lofa.failures import Failures, log_lines
from snakemake_logger_plugin_lofa.progress import PRINTING, Progress

NOTE_LINES = 4  # of a successful job's log


def _snakemakes_own_handler(settings: Any, stream: Any) -> Any:
    """It prints what we do not condense. These classes are private, so there is a plain spare."""
    try:
        from snakemake.logging import ColorizingTextHandler, DefaultFilter, DefaultFormatter

        formatter = DefaultFormatter(settings.quiet, settings.show_failed_logs)
        flags = settings.debug_dag, settings.verbose, settings.dryrun, settings.printshellcmds
        chosen = DefaultFilter(settings.quiet, *flags)
        return ColorizingTextHandler(settings.nocolor, stream, formatter, chosen)
    except (ImportError, TypeError):
        return logging.StreamHandler(stream)


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    writes_to_stream = True
    has_filter = True
    writes_to_file = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        logging.raiseExceptions = False  # or each line for a log on a full disk prints a traceback
        given = self.common_settings
        stream = sys.stdout if given.stdout else sys.stderr
        self.usual = _snakemakes_own_handler(given, stream)
        self.in_full = given.debug_dag or given.verbose or given.printshellcmds
        self.quiet = {str(kind).lower() for kind in given.quiet or ()}
        hidden = self.in_full or given.dryrun or "all" in self.quiet or "progress" in self.quiet
        self.progress = Progress(stream, hidden)
        screen.show_status, screen.say = self.progress.show_status, self.progress.say
        self.made: list[str] = []
        self.jobs: dict[int, Any] = {}  # those that are running, by their numbers
        self.failures = Failures()
        self.running = self.has_run_jobs = self.complete = self.troubled = False
        self.has_printed = False  # whether a rule has said its own last word
        self.has_hidden_jobs = False  # in a dry run

    def emit(self, record: Any) -> None:
        event, text = getattr(record, "event", None), record.getMessage()
        self._follow(event, text, record)
        with suppress(BrokenPipeError):
            advice = self._advice(text) if record.levelno >= logging.WARNING else None
            if advice is not None:
                self.progress.say(*advice)
            elif self.in_full:
                self.usual.handle(record)
            elif self.common_settings.dryrun:
                self._condense_dry_run(event, text, record)
            elif self.running:
                self._condense(event, text, record)
            elif not text.startswith(messages.PREAMBLE):
                self.usual.handle(record)

    def _follow(self, event: Any, text: str, record: Any) -> None:
        """Note how far the run has come, which the summary needs."""
        if event == LogEvent.WORKFLOW_STARTED:
            self.running = True
        elif event == LogEvent.PROGRESS:
            self.complete = record.done == record.total
        elif event == LogEvent.JOB_INFO:
            self.made += map(str, record.output)
            self.has_run_jobs = True
            self.has_printed |= record.rule_name in PRINTING
            self.complete = bool(self.common_settings.dryrun)
        elif text.startswith(messages.NOTHING_TO_DO):
            self.complete = True
        elif record.levelno >= logging.ERROR or text.startswith(messages.STOPPING):
            self.troubled = True
        elif text.startswith(messages.JOBS_ENDED) and self.made and not self.troubled:
            self.complete = True  # with --until, Snakemake counts jobs that it never runs

    def _advice(self, text: str) -> list[str] | None:
        """Return what to say in place of a message, if it is of a fault of the machine."""
        if not self.running and (cache := messages.NO_CACHE.search(text)):
            advice = "Set XDG_CACHE_HOME to a folder that you can write, and run again."
            return [f"Snakemake cannot write its cache ({cache[1]}). {advice}"]
        return None if self.common_settings.verbose else self.failures.of_shortage(text)

    def _condense_dry_run(self, event: Any, text: str, record: Any) -> None:
        """Show a user's own jobs as Snakemake does. Ours are counted once, and then summed up."""
        if event == LogEvent.JOB_INFO:
            hidden = screen.is_ours and screen.is_ours(record.rule_name)
            self.has_hidden_jobs |= bool(hidden)
        elif event == LogEvent.RUN_INFO or text.startswith(messages.REASONS):
            hidden = self.has_hidden_jobs
        else:
            hidden = event == LogEvent.WORKFLOW_STARTED or text.startswith(messages.PREAMBLE)
        if not hidden:
            self.usual.handle(record)

    def _condense(self, event: Any, text: str, record: Any) -> None:
        if event == LogEvent.RUN_INFO:
            self.progress.start(record.stats)
        elif event == LogEvent.JOB_INFO:
            self.jobs[record.jobid] = record
            self.progress.begin(record.rule_name)
        elif event == LogEvent.JOB_FINISHED and (job := self.jobs.pop(record.job_id, None)):
            was_a_cell = self.progress.advance(job.rule_name)
            if not was_a_cell and not self.quiet:
                self.progress.say(*log_lines(job, NOTE_LINES))
        elif event == LogEvent.JOB_ERROR:
            self.progress.say(*self.failures.of_job(record))
        elif event == LogEvent.GROUP_ERROR:
            self.progress.say(*self.failures.of_group(record))
        else:
            self._condense_message(text, record)

    def _condense_message(self, text: str, record: Any) -> None:
        if retry := messages.RETRY.match(text):
            number = int(retry[1])
            self.failures.jobs.pop(number, None)
            outputs = self.jobs[number].output if number in self.jobs else []
            self.progress.say(f"Trying again: {outputs[0]}" if outputs else text)
        elif text.startswith(messages.STOPPING):
            self.progress.say("Stopping. Finished cells are kept: the same command goes on.")
        elif text.startswith(messages.FULL_LOG):
            self.progress.stop()
            self.progress.say(*self.failures.of_all(text))
        elif text.startswith(messages.JOBS_ENDED):
            self.progress.stop()
            self.running = False  # a report may follow
            self.usual.addFilter(lambda later: not _is_echo(later.getMessage()))
        elif record.levelno >= logging.WARNING and not _is_echo(text):
            with self.progress.paused():
                self.usual.handle(record)

    def close(self) -> None:
        self.progress.stop()
        if self.complete and "all" not in self.quiet:
            self.complete = False
            if summary := self._summary():
                _print_in_any_encoding(summary)
        super().close()

    def _summary(self) -> str:
        dry_run = bool(self.common_settings.dryrun)
        try:
            text = screen.summary(self.made, dry_run) if screen.summary else ""
        except (Exception, SystemExit) as error:  # Snakemake would drop it without a word
            return f"The run is complete, but it has no summary: {error}"
        if self.has_hidden_jobs:
            return f"{text}\nAdd --verbose to see every job.".lstrip()
        if text or dry_run or self.has_printed:
            return text
        return "Done." if self.has_run_jobs else "Nothing to be done."


def _is_echo(text: str) -> bool:
    return any(echo in text for echo in messages.ECHOES)


def _print_in_any_encoding(text: str) -> None:
    encoding = sys.stdout.encoding
    if not "±".encode(encoding, "ignore"):
        text = text.replace("±", "+/-")
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
