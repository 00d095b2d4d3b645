"""Cells done and time left: one bar on a terminal, and a few plain lines in a pipe."""

import time
from contextlib import AbstractContextManager
from typing import Any, TextIO

from tqdm import tqdm

PLAIN_LINES = 4
STATUS_SECONDS = 5  # between two lines of a download's progress in a pipe
PRINTING = ("verify", "replication", "renew_reference")  # these rules print their own logs
BAR = "{n:,} of {total:,} {unit} |{bar}| {desc}"
STAGES = {
    "dataset": "fetching the graph",
    "louvain": "finding the community",
    "greedy_order": "finding the best set",
    "greedy": "finding the best set",
    "tables": "making the tables",
    "draw": "drawing",
    "overview": "writing the results page",
    "walkthrough": "running the notebook",
}


def is_cell(rule: str) -> bool:
    return rule.rpartition("_")[2] == "cell"  # a module may put a prefix before a rule's name


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


class Progress:
    def __init__(self, stream: TextIO, hidden: bool) -> None:
        self.stream, self.hidden = stream, hidden
        self.bar: Any = None
        self.cells = self.done = 0
        self.next_status = 0.0
        self.milestones: list[int] = []  # after how many cells a pipe gets a line
        self.first_began: float | None = None

    def start(self, jobs: dict[str, int]) -> None:
        self.cells = sum(count for rule, count in jobs.items() if is_cell(rule))
        if self.cells > 5 * PLAIN_LINES:
            self.milestones = [self.cells * part // PLAIN_LINES for part in range(1, PLAIN_LINES)]
        if self.hidden:
            return
        if self.stream.isatty():
            total, unit = (self.cells, "cells") if self.cells else (jobs["total"], "steps")
            look = {"bar_format": BAR, "leave": False, "dynamic_ncols": True, "miniters": 0}
            self.bar = tqdm(total=total, unit=unit, file=self.stream, **look)
        elif self.cells > 1:
            self.say(f"Running {self.cells:,} cells. A cell is one run of one learner.")

    def begin(self, rule: str) -> None:
        if rule in PRINTING:
            self.stop()
        elif is_cell(rule):
            self.first_began = self.first_began or time.monotonic()
        elif self.bar is not None and rule in STAGES and self.done in (0, self.cells):
            self.bar.set_description_str(STAGES[rule])

    def advance(self, rule: str) -> bool:
        """Count a finished job, and tell whether it was a cell."""
        if not is_cell(rule):
            if self.bar is not None and not self.cells:
                self.bar.update()
            return False
        self.done += 1
        spent = time.monotonic() - (self.first_began or 0)
        left = f"about {duration(spent * (self.cells / self.done - 1))} left"
        if self.bar is not None:
            self.bar.set_description_str(left, refresh=False)
            self.bar.update()
        elif not self.hidden and self.done in self.milestones:
            self.say(f"{self.done:,} of {self.cells:,} cells done, {left}")
        return True

    def show_status(self, text: str) -> None:
        if self.bar is not None:
            self.bar.set_description_str(text)
        elif not self.hidden and time.monotonic() > self.next_status:
            self.next_status = time.monotonic() + STATUS_SECONDS
            self.say(text)

    def paused(self) -> AbstractContextManager[None]:
        return tqdm.external_write_mode(self.stream)  # type: ignore[no-any-return]

    def say(self, *lines: str) -> None:
        if lines:
            with self.paused():
                print(*lines, sep="\n", file=self.stream, flush=True)

    def stop(self) -> None:
        if self.bar is not None:
            self.bar.close()
            self.bar = None
