"""Judge each job that has a recipe, as Snakemake comes to it, and have the stale ones run."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.errors import LofaError, as_key, spelling
from lofa_workflow.jobs.recipes import Check, Job
from lofa_workflow.jobs.rules import Paths, Rules
from lofa_workflow.jobs.stamps import stamp
from lofa_workflow.jobs.worker import print_traceback

# These rules must say that results were vouched for, so they run again instead.
NEVER_VOUCHED = ("provenance", "overview")
NO_SUCH_STUDY = "config/<the study of this folder>.yaml"


@contextmanager
def exit_on_error() -> Iterator[None]:
    """End with an error's own message, which Snakemake would bury."""
    try:
        with spelling(as_key):
            yield
    except LofaError as error:
        sys.exit(f"lofa: {error}")
    except Exception as error:  # raised by a function in a user's rule
        print_traceback(error)
        sys.exit(1)


class Plan:
    """A stale result is forced, as by `--forcerun`. Snakemake then runs all that follows it."""

    def __init__(
        self, rules: Rules, force: Callable[[Iterable[str]], None], is_touching: Callable[[], bool]
    ) -> None:
        self.rules = rules
        self.check = Check(rules.job_of)
        self.jobs: dict[str, Job] = {}  # by the paths of their logs
        self.reasons: dict[str, str] = {}  # why each stale result is so
        self.vouched: list[str] = []
        self._force = force
        self._is_touching = is_touching

    def outputs(self) -> list[str]:
        return [output for job in self.jobs.values() for output in job.outputs]

    def inputs(self, rule: str, wildcards: Any) -> dict[str, Paths]:
        """Note a job, judge it, and return its inputs."""
        with exit_on_error():
            log = self.rules.log(rule, wildcards)
            outputs = self.rules.outputs(rule, wildcards)
            if any(self.rules.files.is_the_users(output, wildcards) for output in outputs):
                return {"study": NO_SUCH_STUDY}  # so Snakemake passes this rule over
            inputs = self.rules.inputs(rule, wildcards)
            job = self.jobs[log] = self.rules.job(rule, wildcards, inputs)
            job.options()  # it refuses a wrong path
            self._judge(job)
        if not self.rules.prefix:
            return inputs
        return {name: _kept_in_place(paths, job.files) for name, paths in inputs.items()}

    def _judge(self, job: Job) -> None:
        why = next(filter(None, map(self.check.why_stale, job.outputs)), "")
        if why and self._is_touching() and job.rule not in NEVER_VOUCHED:
            for output in filter(stamp, job.outputs):
                extras.load("vouch")(output, job)
                self.vouched.append(output)
        elif why:
            self.reasons.update(dict.fromkeys(job.outputs, why))
            self._force(job.outputs)


def _kept_in_place(paths: Paths, files: list[str]) -> Any:
    """Snakemake would put a module's prefix before a user's relative path too."""
    if isinstance(paths, str):
        return str(Path(paths).absolute()) if paths in files else paths
    return [_kept_in_place(path, files) for path in paths]
