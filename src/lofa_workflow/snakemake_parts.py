"""What the session uses of Snakemake's private parts. Results stay right without any of them.

Each method says what a user would notice if its part were gone. The messages that the logger knows
are in `snakemake_logger_plugin_lofa/messages.py`.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cache
from operator import attrgetter
from typing import Any

from snakemake.jobs import GroupJob, Job, Reason

# Given a job of Snakemake's: None if it has no recipe. Otherwise why its result is stale, or "",
# and whether the recipe covers all of its inputs.
Judge = Callable[[Any], tuple[str, bool] | None]
_DISREGARDED = property(lambda _: False, lambda *_: None)


class SnakemakeParts:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def _get(self, name: str, default: Any) -> Any:
        try:
            return attrgetter(name)(self._workflow)
        except AttributeError:
            return default

    def is_main(self) -> bool:
        """False in a module of another workflow. Without it, a run has no summary."""
        return bool(self._get("modifier.is_main_snakefile", bool)())

    def is_touching(self) -> bool:
        """Without it, --touch vouches for nothing, and stale results rerun."""
        return bool(self._get("touch", False))

    def stops_early(self) -> bool:
        """Without it, the summary after --until may name a user's file as needing nothing."""
        flags = "until", "omit_from", "allowed_rules", "batch"
        return any(self._get(f"dag_settings.{flag}", None) for flag in flags)

    def given_config(self) -> list[str]:
        """Without it, a study's key in --config is ignored in silence."""
        return list(self._get("config_settings.overwrite_config", None) or [])

    def rules(self) -> dict[str, Any]:
        """Without it, a file that a user's rule makes for a study must exist beforehand."""
        return {rule.name: rule for rule in self._get("rules", [])}

    def outputs_matching(self, path: str) -> Iterator[Any]:
        """Yield each rule's output that this path is one of."""
        for rule in self.rules().values():
            yield from (product for product in rule.products() if product.match(path))

    def outputs_to_make(self) -> set[str]:
        """Without it, a slice that a flag forces has no "before"."""
        return {str(path) for job in self._get("dag.needrun_jobs", list)() for path in job.output}

    def local_cores(self) -> int:
        """Return 0 on a cluster. Without it, workers start late, and no limit is checked."""
        return int(self._get("cores", 0) or 0) if self._get("local_exec", False) else 0

    def around_planning(self, before: Callable[[], None], after: Callable[[], None]) -> None:
        """Call `before` once all rules are defined, and `after` once there is an empty plan.

        Without it, only files and rules are targets, and jobs are slow and may rerun needlessly.
        """
        if usual := self._get("_prepare_dag", None):

            def prepare(*arguments: Any, **named: Any) -> None:
                before()
                usual(*arguments, **named)
                after()

            self._workflow._prepare_dag = prepare

    def rewrite_targets(self, rewrite: Callable[[str, bool], Iterable[str]]) -> None:
        """`rewrite` also learns whether the word is a target, or the value of a flag."""
        settings = self._workflow.dag_settings
        for flag in ("targets", "forcerun", "until", "omit_from"):
            words = sorted(getattr(settings, flag) or ())
            rewritten = [each for word in words for each in rewrite(word, flag == "targets")]
            setattr(settings, flag, list(dict.fromkeys(rewritten)))

    def leave_to_recipes(self, judge: Judge) -> None:
        """Spare a job with a recipe Snakemake's own triggers, and a Snakemake of its own."""
        with suppress(AttributeError):
            self._workflow.dag._reason = _Reasons(judge, self._workflow.dag._reason)
            _run_recipes_in_threads()

    def before_the_first_job(self, start: Callable[[], None]) -> None:
        """Unlike `onstart:`, this leaves the user theirs. Without it, a cell has no "before"."""
        if usual := self._get("_onstart", None):

            def onstart(log: Any) -> None:
                start()
                usual(log)

            self._workflow._onstart = onstart

    def let_rules_replace(self, names: Collection[str]) -> None:
        """Without it, a user's rule cannot have the name of a study."""
        if usual := self._get("add_rule", None):
            replaceable = set(names)

            def add_rule(rule: Any, allow_overwrite: bool = False) -> Any:
                allowed = allow_overwrite or rule.name in replaceable
                replaceable.discard(rule.name)
                return usual(rule, allow_overwrite=allowed)

            self._workflow.add_rule = add_rule

    def pass_on_why_a_group_failed(self) -> None:
        """Snakemake drops what a cluster says of a group of jobs, such as why it refused them."""
        with suppress(AttributeError):
            usual = GroupJob.log_error

            def log_error(group: Any, msg: str | None = None, *more: Any, **named: Any) -> None:
                usual(group, msg, *more, **named | {"cluster_said": msg})

            GroupJob.log_error = log_error

    def lift_rate_limit(self) -> None:
        """The limit on jobs per second has no off switch. Each finished job leaves it one more
        timer that wakes the scheduler every second, so hundreds of jobs take a whole core."""
        if self._get("local_exec", False) and self._get("scheduler.job_rate_limiter", None):
            self._workflow.scheduler.job_rate_limiter = None


class _RecipeReason(Reason):  # type: ignore[misc]
    """Why a job with a recipe runs. Its code, params and inputs are the recipe's to judge."""

    code_changed = params_changed = input_changed = software_stack_changed = _DISREGARDED
    no_metadata = outdated_metadata = _DISREGARDED

    def __init__(self, why_stale: str, covers_inputs: bool) -> None:
        super().__init__()
        self._why_stale, self._covers_inputs = why_stale, covers_inputs

    @property
    def updated_input(self) -> Any:
        return set() if self._covers_inputs else super().updated_input

    def __str__(self) -> str:
        return f"Out of date: {self._why_stale}" if self._why_stale else str(super().__str__())


class _Reasons(dict[Any, Any]):
    """Snakemake's reason to run each job, made when it is first asked for."""

    def __init__(self, judge: Judge, usual: dict[Any, Any]) -> None:
        self._judge, self._usual = judge, usual

    def __missing__(self, job: Any) -> Any:
        verdict = self._judge(job) if isinstance(job, Job) else None
        self[job] = _RecipeReason(*verdict) if verdict else self._usual[job]
        self._usual.pop(job, None)
        return self[job]


@cache
def _run_recipes_in_threads() -> None:
    """Snakemake starts itself anew for each `run:` block. Ours only wait for a worker."""
    usual = Job.is_run.fget
    Job.is_run = property(
        lambda job: usual(job) and not isinstance(job.dag.reason(job), _RecipeReason)
    )
