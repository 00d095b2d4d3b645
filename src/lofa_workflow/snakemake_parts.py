"""What the session uses of Snakemake's private parts. Without one, only a comfort is lost.

The messages that the logger knows are in `snakemake_logger_plugin_lofa/messages.py`.
"""

from contextlib import suppress
from operator import attrgetter
from typing import Any


class SnakemakeParts:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    def _get(self, name: str, default: Any) -> Any:
        try:
            return attrgetter(name)(self._workflow)
        except AttributeError:
            return default

    def is_main(self) -> bool:
        """False in a module of another workflow. Without it, --config is ignored in silence."""
        return bool(self._get("modifier.is_main_snakefile", bool)())

    def is_touching(self) -> bool:
        """Without it, --touch vouches for nothing, and stale results rerun."""
        return bool(self._get("touch", False))

    def restarts_for_each_job(self) -> bool:
        """Without it, a slow run gets no advice."""
        local = self._get("local_exec", False) and self._get("is_main_process", False)
        return bool(local) and not self._get("execution_settings.use_threads", True)

    def requested_files(self) -> list[str]:
        """Without it, a cell that is asked for by its path gets no report of its own."""
        with suppress(AttributeError, TypeError):
            files = self._get("dag.targetfiles", [])
            return sorted(map(str, files))
        return []

    def has_a_rule_for(self, path: str) -> bool:
        """Without it, a folder in results/ that a user's rule makes is taken for one of cells."""
        with suppress(AttributeError, TypeError):
            return any(rule.is_producer(path) for rule in self._get("rules", []))
        return False

    def local_cores(self) -> int:
        """Return 0 on a cluster. Without it, workers start late, and no limit is checked."""
        return int(self._get("cores", 0) or 0) if self._get("local_exec", False) else 0

    def pass_on_why_a_group_failed(self) -> None:
        """Snakemake drops what a cluster says of a group of jobs, such as why it refused them."""
        with suppress(ImportError, AttributeError):
            from snakemake.jobs import GroupJob

            usual = GroupJob.log_error

            def log_error(group: Any, msg: str | None = None, *more: Any, **named: Any) -> None:
                usual(group, msg, *more, **named | {"cluster_said": msg})

            GroupJob.log_error = log_error

    def lift_rate_limit(self) -> None:
        """The limit on jobs per second has no off switch. Each finished job leaves it one more
        timer that wakes the scheduler every second, so hundreds of jobs take a whole core."""
        if self._get("local_exec", False) and self._get("scheduler.job_rate_limiter", None):
            self._workflow.scheduler.job_rate_limiter = None
