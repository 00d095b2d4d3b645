"""Run a study's steps without Snakemake: the same functions, in the same workers, as the rules."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.errors import LofaError
from lofa.experiment.cell import Key
from lofa_workflow.jobs.pool import Ending, Pool
from lofa_workflow.studies.study import Setting, Study


class Steps:
    """Each step starts in the background, so that the caller can work until `wait`."""

    def __init__(self, pool: Pool, threads: ThreadPoolExecutor) -> None:
        self._pool, self._threads = pool, threads
        self._rounds: dict[Future[tuple[Ending, str]], int] = {}

    def start(
        self, function: str, *paths: Any, worker: str = "prepare", rounds: int = 0, **options: Any
    ) -> None:
        step = self._threads.submit(self._run, function, paths, options, worker)
        self._rounds[step] = rounds

    def start_probe(self, setting: Setting) -> None:
        self.start(extras.EXTRAS["write_probe"], setting.problem_path, task=setting.task)

    def start_yardstick(self, setting: Setting, k: int, *order: Path) -> None:
        paths = setting.problem_path, setting.greedy_path(k), *order
        self.start("lofa.experiment.yardstick:write_yardstick", *paths, model=setting.model, k=k)

    def start_cells(self, study: Study, setting: Setting, keys: Iterable[Key]) -> None:
        for key in sorted(keys, key=lambda key: -key.horizon * key.k):  # longest first
            paths = setting.problem_path, setting.cell_path(key)
            options = study.cell_options(setting, key)
            function = "lofa.experiment.cell:write_cell"
            self.start(function, *paths, worker="cell", rounds=key.horizon, **options)

    def wait(self, progress: Callable[[int], object] = int) -> bool:
        """Pass on what the steps print, and tell whether all succeeded."""
        for step in as_completed(self._rounds):
            ending, printed = step.result()
            print(printed, end="", file=sys.stderr)
            if ending.error:
                raise LofaError(ending.error)
            if ending.status:
                return False
            progress(self._rounds.pop(step))
        return True

    def _run(self, function: str, paths: Any, options: Any, worker: str) -> tuple[Ending, str]:
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
            ending = self._pool.run(function, paths, options, log, worker)
            log.seek(0)
            return ending, log.read()


@contextmanager
def running(cores: int | None = None) -> Iterator[Steps]:
    every = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    pool, threads = Pool(), ThreadPoolExecutor(cores or every)
    try:
        yield Steps(pool, threads)
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)
