"""One call of Snakemake: its plan, its workers, and what it reports at the end."""

import atexit
import gc
import os
import resource
import signal
import sys
from collections.abc import Callable
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import IO, Any

from lofa.environments import compiled
from lofa.errors import LofaError
from lofa.networks.network import Network
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.job import bring_back_to_now, run_job
from lofa_workflow.jobs.planning import Plan, exit_on_error
from lofa_workflow.jobs.pool import Ending, Pool
from lofa_workflow.jobs.rules import Rules
from lofa_workflow.jobs.worker import YOUNG_OBJECTS
from lofa_workflow.snakemake_parts import SnakemakeParts
from lofa_workflow.studies import results, search_paths, targets
from lofa_workflow.studies.results import Place
from lofa_workflow.studies.source import refuse_large_k
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.asked import Asked
from snakemake_logger_plugin_lofa import screen

STOPS = {signal.SIGINT: "Ctrl-C", signal.SIGTERM: "SIGTERM"}
# The kind of worker that runs each rule's jobs. All other rules get "analyse", which has pandas.
WORKERS = {
    "dataset": "prepare",
    "louvain": "prepare",
    "network": "prepare",
    "probe_task": "prepare",
    "greedy_order": "prepare",
    "greedy": "prepare",
    "cell": "cell",
}
# How many files a run holds open: for each running job, and apart from those.
FILES_PER_JOB, OTHER_FILES = 6, 64


class Session:
    def __init__(
        self, root: Path, workflow: Any, rules: Any, ancient: Callable[[str], str]
    ) -> None:
        gc.set_threshold(YOUNG_OBJECTS)
        os.environ[search_paths.VARIABLE] = str(root)
        results.study.cache_clear()  # a program may call Snakemake more than once
        results.is_study.cache_clear()
        self.snakemake = SnakemakeParts(workflow)
        self.rules = Rules(rules, root)
        self.plan = Plan(self.rules, ancient, self.snakemake.is_touching)
        self.pool = Pool(lambda text: screen.show_status(text))
        self.asked = Asked()
        self._folder = Path.cwd()
        self._requested: set[str] | None = None
        self._stop_jobs_on(signal.SIGINT)
        atexit.register(self._remove_orphaned_recipes)
        if self.snakemake.is_main():
            screen.summary = self.summary
        if self.snakemake.restarts_for_each_job():
            print("lofa: add --force-use-threads to run many times faster.", file=sys.stderr)

    # While Snakemake plans

    def inputs(self, rule: str, wildcards: Any) -> dict[str, Any]:
        """Return a job's inputs. A cell that is asked for by its path also gets its yardstick."""
        if self._requested is None:
            self._requested = set(self.snakemake.requested_files())
            self.asked.files = sorted(self._requested)
        after = []
        if rule == "cell" and self._requested:
            path = "results/{setting}/runs/{algorithm}/k{k}/T{horizon}/seed{seed}.npz"
            if path.format_map(dict(wildcards.items())) in self._requested:
                after = [f"results/{wildcards.setting}/greedy/k{wildcards.k}.npz"]
        return self.plan.inputs(rule, wildcards, after)

    def simulated(self, study: Study) -> list[str]:
        """Return a study's cells and yardsticks, once every k is known to fit its network."""
        for setting in study.settings:
            network = self.rules.prefix + str(setting.network_path)
            if not setting.task and not self.plan.check.why_stale(network):  # or its rule checks k
                key = f"config/{study.name}.yaml: k"
                refuse_large_k(study.ks[-1], Network.load(Path(network)).n, key)
        return list(map(str, study.simulated_paths()))

    def slice(self, target: str) -> list[str]:
        """Note that a folder of cells was asked for, and return them with their yardsticks."""
        if self.snakemake.has_a_rule_for(folder := os.path.relpath(target)):  # a user's own
            return [folder]
        with exit_on_error():
            cells = self.asked.slices[target] = targets.cells_below(target)
        yardsticks = {str(cell.setting.greedy_path(cell.key.k)) for cell in cells}
        return [*sorted(yardsticks), *(cell.path for cell in cells)]

    # While it runs

    def start(self) -> None:
        """Prepare for the first job. Snakemake does not call this for a module."""
        if self.snakemake.is_touching():
            return
        stale = [job for job in self.plan.jobs.values() if self.plan.reasons.keys() & job.outputs]
        with exit_on_error():
            _allow_open_files(min(self.snakemake.local_cores(), len(self.plan.jobs)))
            compiled.ensure_current()
            previous_results.keep(self._compared_afterwards())
        self._stop_jobs_on(signal.SIGTERM)
        self.snakemake.lift_rate_limit()
        self.snakemake.pass_on_why_a_group_failed()
        if self.snakemake.local_cores():  # each loads its libraries while the first jobs run
            for kind in {WORKERS.get(job.rule, "analyse") for job in stale}:
                self.pool.start(kind)
        if any(job.rule == "network" for job in stale):
            Thread(target=_prepare_summary).start()
        gc.freeze()  # or Python would search the whole plan for garbage, again and again

    def job(
        self, function: str, /, *paths: Any, log: Any, show: bool = False, **options: Any
    ) -> None:
        """Call `function(*paths, **options)` in a worker, and store the recipes of its outputs.

        With `show`, print its log once it has ended, well or not.
        """
        log = Path(str(log))
        job = self.plan.jobs[str(log)]

        def call(file: IO[bytes]) -> Ending:
            return self.pool.run(function, paths, options, file, WORKERS.get(job.rule, "analyse"))

        bring_back_to_now([*job.results, *job.files, *self.plan.stale_markers])
        check = recipes.Check(self.rules.job_of, among_cells=job.rule in ("cell", "greedy"))
        try:
            run_job(job, call, check, log)
        finally:
            if show and log.exists():
                print(log.read_text("utf-8", "replace"), end="", flush=True)

    def _compared_afterwards(self) -> list[str]:
        """Return the results whose earlier state the summary shows."""
        tables = [path for path in self.plan.outputs() if path.endswith("/runs.csv")]
        cells: list[Place] = list(self.asked.cells())
        sliced = (cell for each in self.asked.slices.values() for cell in each)
        cells += [cell for cell in sliced if cell.path in self.plan.reasons]
        return [*tables, *(cell.path for cell in cells)]

    def _stop_jobs_on(self, number: signal.Signals) -> None:
        """Snakemake would wait for the running jobs, which may never end."""
        if callable(usual := signal.getsignal(number)):
            with suppress(ValueError):  # outside the main thread
                signal.signal(number, partial(self._stop, usual))

    def _stop(self, usual: Callable[..., Any], number: int, frame: Any) -> None:
        self.pool.stop(STOPS[signal.Signals(number)])
        usual(number, frame)

    # At its end

    def summary(self, made: list[str], dry_run: bool) -> str:
        """`made` lists the outputs of the jobs that ran, or that would run."""
        from lofa_workflow.terminal import run_summary

        with chdir(self._folder):
            if self.snakemake.is_touching():
                return run_summary.what_was_vouched_for(self.plan)
            if dry_run:
                return run_summary.what_would_run(self.plan, made)
            return run_summary.what_ran(self.plan, made, self.asked)

    def _remove_orphaned_recipes(self) -> None:
        """Snakemake knows nothing of recipes, so `--delete-all-output` would leave them."""
        for output in self.plan.outputs():
            existed = self.plan.reasons.get(output) != recipes.MISSING
            if existed and not (self._folder / output).exists():
                with suppress(OSError):
                    (self._folder / recipes.path_of(output)).unlink()


def _allow_open_files(jobs: int) -> None:
    """Raise the limit on open files, which on macOS is 256, as far as `jobs` at once need."""
    needed = jobs * FILES_PER_JOB + OTHER_FILES
    limit, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY or limit >= needed:
        return
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (needed, most))
    except (OSError, ValueError):
        cores = max(1, (limit - OTHER_FILES) // FILES_PER_JOB)
        if jobs > cores:
            raise LofaError(
                f"{jobs:,} jobs at once need about {needed:,} open files, but the limit is "
                f"{limit:,}. Use --cores {cores}, or raise the limit with `ulimit -n`."
            ) from None


def _prepare_summary() -> None:
    with suppress(Exception):  # the summary itself will report a fault
        import lofa_workflow.terminal.study_summary  # noqa: F401 - it takes over a second
