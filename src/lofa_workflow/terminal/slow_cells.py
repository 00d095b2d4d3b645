"""Name a cell that takes far longer than the others. It may never end."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock, Thread

from lofa_workflow.jobs.recipes import Job
from snakemake_logger_plugin_lofa import screen
from snakemake_logger_plugin_lofa.commands import replay_command
from snakemake_logger_plugin_lofa.progress import duration

LEAST_SECONDS = 20.0
FACTOR = 10  # times the longest of the cells that have ended
MOST_NAMED = 3


class SlowCells:
    def __init__(self) -> None:
        self._began: dict[str, float] = {}  # the running cells that have not been named
        self._longest = 0.0
        self._watcher = Lock()

    @contextmanager
    def watching(self, job: Job) -> Iterator[None]:
        if job.rule != "cell":
            yield
            return
        if self._watcher.acquire(blocking=False):
            Thread(target=self._watch, daemon=True).start()
        began = self._began[job.outputs[0]] = time.monotonic()
        try:
            yield
        finally:
            self._began.pop(job.outputs[0], None)
            self._longest = max(self._longest, time.monotonic() - began)

    def _watch(self) -> None:
        named = 0
        while named < MOST_NAMED:
            time.sleep(LEAST_SECONDS / 20)
            for cell, began in list(self._began.items()):
                seconds = time.monotonic() - began
                if seconds > max(LEAST_SECONDS, FACTOR * self._longest) and named < MOST_NAMED:
                    self._began.pop(cell, None)
                    screen.say(*self._notice(cell, seconds))
                    named += 1

    def _notice(self, cell: str, seconds: float) -> list[str]:
        others = "No cell has ended yet."
        if self._longest:
            others = f"No cell that has ended took over {duration(self._longest)}."
        return [
            f"Still running after {duration(seconds)}: {cell}",
            f"  {others} If you press Ctrl-C, its log shows where it was.",
            f"  To debug the cell: {replay_command(cell)}",
        ]
