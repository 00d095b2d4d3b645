"""All that we use of Snakemake's private parts. Where one is missing, only a comfort is lost."""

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

    def lift_rate_limit(self) -> None:
        """The limit on jobs per second has no off switch. Each finished job leaves it one more
        timer that wakes the scheduler every second, so hundreds of jobs take a whole core."""
        if self._get("local_exec", False) and self._get("scheduler.job_rate_limiter", None):
            self._workflow.scheduler.job_rate_limiter = None
