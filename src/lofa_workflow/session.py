"""One call of Snakemake: its plan, its workers, and what it reports at the end."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any

from lofa.environments import compiled
from lofa_workflow.jobs.job import run_job
from lofa_workflow.jobs.plan import Plan, exit_on_error
from lofa_workflow.jobs.pool import Pool
from lofa_workflow.jobs.worker import YOUNG_OBJECTS
from lofa_workflow.snakemake_parts import SnakemakeParts
from lofa_workflow.studies import results, search_paths
from lofa_workflow.terminal import previous_results
from snakemake_logger_plugin_lofa import screen

STOPS = {signal.SIGINT: "Ctrl-C", signal.SIGTERM: "SIGTERM"}


class Session:
    def __init__(self, root: Path, workflow: Any, ancient: Callable[[str], str]) -> None:
        gc.set_threshold(YOUNG_OBJECTS)
        os.environ[search_paths.VARIABLE] = str(root)
        results.study.cache_clear()  # a program may call Snakemake more than once
        self.snakemake, self.folder = SnakemakeParts(workflow), Path.cwd()
        self.plan = Plan(ancient, self.snakemake.is_touching)
        self.pool = Pool(lambda text: screen.show_status(text))
        self.studies: list[str] = []  # those asked for by name
        self._stop_jobs_on(signal.SIGINT)
        if self.snakemake.is_main():
            screen.summary = self.summary
        if self.snakemake.restarts_for_each_job():
            print("lofa: add --force-use-threads to run many times faster.", file=sys.stderr)

    def start(self) -> None:
        """Prepare for the first job. Snakemake does not call this for a module."""
        if self.snakemake.is_touching():
            return
        with exit_on_error():
            compiled.ensure_current()
        self._stop_jobs_on(signal.SIGTERM)
        self.snakemake.lift_rate_limit()
        stale = list(self.plan.reasons)
        # They load their libraries while the network is being built.
        if any(path.endswith("/network.npz") for path in stale):
            self.pool.start("prepare")
            self.pool.start("cell")
            Thread(target=_prepare_summary).start()
        if any(path.endswith(".csv") for path in stale):
            self.pool.start("analyse")
        tables = [path for path in self.plan.outputs() if path.endswith("/runs.csv")]
        with exit_on_error():
            previous_results.keep([*tables, *filter(results.cell_at, self._requested())])
        gc.freeze()  # or Python would search the whole plan for garbage, again and again

    def job(self, function: str, *paths: Any, log: Any, show: bool = False, **more: Any) -> None:
        """Call `function(*paths, **options)` in a worker, with the options of the job's outputs.

        With `show`, print its log once it has ended, well or not.
        """
        try:
            run_job(self.pool, self.plan.jobs[str(log)], function, paths, str(log), more)
        finally:
            if show:
                print(Path(str(log)).read_text("utf-8", "replace"), end="", flush=True)

    def summary(self, made: list[str], dry_run: bool) -> str:
        """`made` lists the outputs of the jobs that ran, or that would run."""
        from lofa_workflow.terminal.run_summary import run_report

        with chdir(self.folder):
            return run_report(self, made, self._requested(), dry_run)

    def _requested(self) -> list[str]:
        return list(filter(results.is_result, self.snakemake.requested_files()))

    def _stop_jobs_on(self, number: signal.Signals) -> None:
        """Snakemake would wait for the running jobs, which may never end."""
        if callable(usual := signal.getsignal(number)):
            with suppress(ValueError):  # outside the main thread
                signal.signal(number, partial(self._stop, usual))

    def _stop(self, usual: Callable[..., Any], number: int, frame: Any) -> None:
        self.pool.stop(STOPS[signal.Signals(number)])
        usual(number, frame)


def _prepare_summary() -> None:
    with suppress(Exception):  # the summary itself will report a fault
        import lofa_workflow.terminal.study_summary  # noqa: F401 - it takes over a second
