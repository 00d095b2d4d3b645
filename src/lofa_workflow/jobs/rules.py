"""The rules that keep recipes, and what each of them asks of a job."""

import inspect
import re
from collections.abc import Callable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.io import regex_from_filepattern
from snakemake.iocontainers import Wildcards

from lofa.errors import LofaError
from lofa_workflow.jobs.recipes import Job
from lofa_workflow.jobs.rule_text import RuleText

Paths = str | list[str]
# A path with wildcards, a list of such paths, or a function of the wildcards that gives paths.
Input = Paths | Callable[[Any], Paths]


class Rules:
    def __init__(self, snakemakes_rules: Any, root: Path) -> None:
        self._rules = snakemakes_rules
        self._folders = {root: None}  # that hold Snakefiles, in order
        self._inputs: dict[str, dict[str, Input]] = {}  # by the name of their rule
        self._digests: dict[str, str] = {}
        self._jobs: dict[str, Job | None] = {}  # by the paths of their outputs

    def add(self, rule: str, inputs: dict[str, Input], folder: Path) -> None:
        if rule in self._inputs:
            raise LofaError(f'two rules call recipe("{rule}"). Give each its own name there.')
        self._inputs[rule] = inputs
        self._folders[folder] = None

    @cached_property
    def prefix(self) -> str:
        """What a workflow that uses ours as a module puts before our paths."""
        return str(self._rules.cell.output[0]).rpartition("results/")[0]

    def inputs(self, rule: str, wildcards: Any) -> dict[str, Paths]:
        return {name: _filled(each, wildcards) for name, each in self._inputs[rule].items()}

    def log(self, rule: str, wildcards: Any) -> str:
        """A running job is known by the path of its log."""
        if not self._rules.has(rule):
            raise LofaError(f'recipe("{rule}") names no rule. Give it the name of its own rule.')
        if not (logs := getattr(self._rules, rule).log):
            raise LofaError(f"the rule {rule} has a recipe, so it needs a `log:`. Add one.")
        return str(logs[0]).format_map(dict(wildcards.items()))

    def job(self, rule: str, wildcards: Any, inputs: dict[str, Paths]) -> Job:
        results, files = [], []
        for paths in inputs.values():
            for path in [paths] if isinstance(paths, str) else paths:
                if self.is_result(self.prefix + path):
                    results.append(self.prefix + path)
                else:
                    files.append(path)
        if rule not in self._digests:
            self._digests[rule] = self._text.digest(rule)
        values = dict(wildcards.items())
        outputs = [str(each).format_map(values) for each in getattr(self._rules, rule).output]
        options = partial(self._options, rule, wildcards)
        job = Job(rule, self._digests[rule], options, results, files, outputs)
        self._jobs.update(dict.fromkeys(outputs, job))
        return job

    def is_result(self, path: str) -> bool:
        """Tell a file that one of these rules makes from one that is given to them."""
        return bool(self._jobs.get(path)) or any(each.match(path) for each, _ in self._outputs)

    def job_of(self, result: str) -> Job | None:
        """Return the job that makes a result. Snakemake may not have come to it yet."""
        if result not in self._jobs:
            for pattern, rule in self._outputs:
                if found := pattern.match(result):
                    wildcards = Wildcards(fromdict=found.groupdict())
                    return self.job(rule, wildcards, self.inputs(rule, wildcards))
        return self._jobs.get(result)

    @cached_property
    def _outputs(self) -> list[tuple[re.Pattern[str], str]]:
        return [
            (re.compile(regex_from_filepattern(str(output))), rule)
            for rule in self._inputs
            if self._rules.has(rule)  # a module may leave a rule out
            for output in getattr(self._rules, rule).output
        ]

    @cached_property
    def _text(self) -> RuleText:
        return RuleText(self._folders)

    def _options(self, rule: str, wildcards: Any) -> dict[str, Any]:
        """Return the values of a rule's `params:`, with those of `options` spread among them."""
        params, values = getattr(self._rules, rule).params, {}
        for name, value in params.items():
            if not callable(value):
                values[name] = value
            elif _takes_only_wildcards(value):  # any other counts by its text alone
                values[name] = value(wildcards)
        if isinstance(values.get("options"), dict):
            spread: dict[str, Any] = values.pop("options")
            return spread | values
        return values


def _filled(given: Input, wildcards: Any) -> Paths:
    if callable(given):
        paths = given(wildcards)
        return str(paths) if isinstance(paths, str | Path) else list(map(str, paths))
    values = dict(wildcards.items())
    if isinstance(given, str):
        return given.format_map(values)
    return [each.format_map(values) for each in given]


@cache
def _takes_only_wildcards(function: Callable[..., Any]) -> bool:
    return len(inspect.signature(function).parameters) == 1
