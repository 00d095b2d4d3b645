"""One call of Snakemake: its targets, its plan, its workers, and what it reports at the end."""

import atexit
import gc
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Collection, Iterable
from contextlib import chdir, suppress
from functools import partial
from pathlib import Path
from threading import Thread
from typing import IO, Any

from lofa.environments import compiled
from lofa.errors import LofaError
from lofa.networks.network import Network
from lofa_workflow.formatting import listed
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.job import bring_back_to_now, run_job
from lofa_workflow.jobs.planning import Plan, exit_on_error
from lofa_workflow.jobs.pool import Ending, Pool, allow_open_files
from lofa_workflow.jobs.rules import Rules
from lofa_workflow.jobs.worker import YOUNG_OBJECTS
from lofa_workflow.snakemake_parts import SnakemakeParts
from lofa_workflow.studies import results, search_paths
from lofa_workflow.studies.checks import check_study
from lofa_workflow.studies.config_file import schema
from lofa_workflow.studies.source import refuse_large_k
from lofa_workflow.studies.study import Study
from lofa_workflow.studies.targets import IMPLIED, OUR_TARGETS, Asked, Targets
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.slow_cells import SlowCells
from snakemake_logger_plugin_lofa import screen

RULES_VERSION = 2  # it goes up when rule files that were written earlier can no longer run
INSPECT = "lofa_workflow.studies.inspection:inspect_code"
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


class Session:
    def __init__(self, root: Path, workflow: Any, rules: Any, version: object) -> None:
        if version != RULES_VERSION:
            from lofa.earlier_releases import exit_for_update

            exit_for_update(root)
        gc.set_threshold(YOUNG_OBJECTS)
        os.environ[search_paths.VARIABLE] = str(root)
        self.snakemake = SnakemakeParts(workflow)
        self.rules = Rules(rules, root, self.snakemake.outputs_matching)
        self.plan = Plan(self.rules, partial(_force, workflow), self.snakemake.is_touching)
        self.pool = Pool(lambda text: screen.show_status(text))
        self.asked = Asked()
        self._is_main = self.snakemake.is_main()
        self._study_rules: Collection[str] = ()
        self._folder = Path.cwd()
        self._slow_cells = SlowCells()
        results.begin_run(
            partial(check_study, is_made=self.rules.files.is_made, inspect=self._inspect)
        )
        self.snakemake.around_planning(self._read_targets, self._take_over_our_jobs)
        self._stop_jobs_on(signal.SIGINT)
        atexit.register(self._remove_orphaned_recipes)
        if self._is_main:
            screen.summary = self.summary
            screen.is_ours = self._is_ours

    # While Snakemake plans

    def note_study_rules(self, names: Collection[str]) -> None:
        """A study is a target by a rule of its name, unless the user defines one later."""
        self._study_rules = list(names)
        self.snakemake.let_rules_replace(names)

    def _read_targets(self) -> None:
        self._folder = Path.cwd()  # a user's `workdir:` has had its effect
        rules = self.snakemake.rules()
        if IMPLIED not in rules or self.rules.prefix:  # a module that renames things
            return
        with_wildcards = [name for name, rule in rules.items() if rule.has_wildcards()]
        targets = Targets(
            self.asked, rules, with_wildcards, self.rules.files.is_made, self.rules.files.is_result
        )
        with exit_on_error():
            self.snakemake.rewrite_targets(targets.spelled_out)
            if self._is_main:
                self._check_config(rules)

    def _check_config(self, rules: Iterable[str]) -> None:
        """--config is there for a user's own rules. It changes no study."""
        given = self.snakemake.given_config()
        if keys := [key for key in given if key in schema()["properties"]]:
            advice = f"set {listed(keys)} in config/<study>.yaml, not by --config or --configfile."
            ours = {*self._study_rules, *OUR_TARGETS, *self.rules.by_name()}
            if ours.issuperset(rules):
                raise LofaError(f"to change a study, {advice}")
            print(f"lofa: only your own rules see this. For a study, {advice}", file=sys.stderr)

    def _take_over_our_jobs(self) -> None:
        self.snakemake.leave_to_recipes(self._judge)
        if self._is_main:
            self.snakemake.before_the_first_job(self.start)

    def _judge(self, planned: Any) -> tuple[str, bool] | None:
        job = self.plan.jobs.get(str(planned.log[0])) if planned.log else None
        if not job:
            return None
        why_stale = self.plan.reasons.get(job.outputs[0], "") if job.outputs else ""
        return why_stale, len(planned.input) <= len(job.results) + len(job.files)

    def _inspect(self, **code: Any) -> None:
        """Load a user's code in a worker, so that nothing that it does reaches Snakemake."""
        with tempfile.TemporaryFile() as log:
            ending = self.pool.run(INSPECT, [], code, log, "cell")
            if ending.status:
                log.seek(0)
                sys.stderr.write(log.read().decode(errors="replace"))
                raise LofaError(ending.error or "its code fails as it is loaded, as shown above.")

    def simulated(self, study: Study) -> list[str]:
        """Return a study's cells and yardsticks, once every k is known to fit its network."""
        for setting in study.settings:
            network = self.rules.prefix + str(setting.network_path)
            if setting.task or self.rules.files.is_made(setting.graph.get("file", "")):
                continue
            if not self.plan.check.why_stale(network):  # or else its rule checks k
                key = f"config/{study.name}.yaml: k"
                refuse_large_k(study.ks[-1], Network.load(Path(network)).n, key)
        return list(map(str, study.simulated_paths()))

    # While it runs

    def start(self) -> None:
        """Prepare for the first job. In a module of another workflow, jobs run without this."""
        if self.snakemake.is_touching():
            return
        to_make = self.snakemake.outputs_to_make() | self.plan.reasons.keys()
        jobs = [job for job in self.plan.jobs.values() if not to_make.isdisjoint(job.outputs)]
        tables = [path for path in self.plan.outputs() if path.endswith("/runs.csv")]
        shown = [*tables, *(cell.path for cell in self.asked.all_cells())]
        with exit_on_error():
            allow_open_files(min(self.snakemake.local_cores(), len(self.plan.jobs)))
            compiled.ensure_current()
            previous_results.keep([path for path in shown if path in to_make])
        self._stop_jobs_on(signal.SIGTERM)
        self.snakemake.lift_rate_limit()
        self.snakemake.pass_on_why_a_group_failed()
        if self.snakemake.local_cores():  # each loads its libraries while the first jobs run
            for kind in {WORKERS.get(job.rule, "analyse") for job in jobs}:
                self.pool.start(kind)
        if any(job.rule == "network" for job in jobs):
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
            with self._slow_cells.watching(job):
                return self.pool.run(
                    function, paths, options, file, WORKERS.get(job.rule, "analyse")
                )

        bring_back_to_now([*job.results, *job.files])
        check = recipes.Check(self.rules.job_of, among_cells=job.rule in ("cell", "greedy"))
        try:
            run_job(job, call, check, log)
        finally:
            if show and log.exists():
                print(log.read_text("utf-8", "replace"), end="", flush=True)

    def _stop_jobs_on(self, number: signal.Signals) -> None:
        """Snakemake would wait for the running jobs, which may never end."""
        if callable(usual := signal.getsignal(number)):
            with suppress(ValueError):  # outside the main thread
                signal.signal(number, partial(self._stop, usual))

    def _stop(self, usual: Callable[..., Any], number: int, frame: Any) -> None:
        self.pool.stop(STOPS[signal.Signals(number)])
        usual(number, frame)

    # At its end

    def _is_ours(self, rule: str) -> bool:
        """Tell whether the summary of a dry run speaks for a rule's jobs."""
        makes_nothing = rule in self._study_rules and self.snakemake.rules()[rule].norun
        return makes_nothing or rule in OUR_TARGETS or rule in self.rules.by_name()

    def summary(self, made: list[str], dry_run: bool) -> str:
        """`made` lists the outputs of the jobs that ran, or that would run."""
        from lofa_workflow.terminal import run_summary

        with chdir(self._folder):
            if self.snakemake.is_touching():
                return run_summary.what_was_vouched_for(self.plan)
            if dry_run:
                return run_summary.what_would_run(self.plan, made)
            return run_summary.what_ran(self.plan, made, self.asked, self.snakemake.stops_early())

    def _remove_orphaned_recipes(self) -> None:
        """Snakemake knows nothing of recipes, so `--delete-all-output` would leave them."""
        for output in self.plan.outputs():
            existed = self.plan.reasons.get(output) != recipes.MISSING
            if existed and not (self._folder / output).exists():
                with suppress(OSError):
                    (self._folder / recipes.path_of(output)).unlink()


def _force(workflow: Any, outputs: Iterable[str]) -> None:
    """No result is right without this, so it has no spare as those in `snakemake_parts` have."""
    workflow.dag.forcefiles.update(outputs)


def _prepare_summary() -> None:
    with suppress(Exception):  # the summary itself will report a fault
        import lofa_workflow.terminal.study_summary  # noqa: F401 - it takes over a second
