"""The rules that keep recipes, and what each of them asks of a job."""

import inspect
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.iocontainers import Wildcards

from lofa.errors import LofaError
from lofa_workflow.jobs.listings import listing
from lofa_workflow.jobs.recipes import Job
from lofa_workflow.jobs.rule_files import RuleFiles, study_in
from lofa_workflow.jobs.rule_text import RuleText
from lofa_workflow.jobs.values import plain

Paths = str | list[str]
# A path with wildcards, a list of such paths, or a function of the wildcards that gives paths.
Input = Paths | Callable[[Any], Paths]


class Rules:
    def __init__(
        self, snakemakes_rules: Any, root: Path, outputs_matching: Callable[[str], Iterable[Any]]
    ) -> None:
        """`outputs_matching` gives each output that a path is one of, among those of all rules."""
        self._rules = snakemakes_rules
        self.files = RuleFiles(self.by_name, outputs_matching)
        self._lister = cache(lambda study: partial(listing, study, self.files.is_written))
        self._folders = {root: None}  # that hold Snakefiles, in order
        self._inputs: dict[str, dict[str, Input]] = {}  # by the name of their rule
        self._digests: dict[str, str] = {}
        self._jobs: dict[str, Job] = {}  # by the paths of their outputs

    def add(self, rule: str, inputs: dict[str, Input], folder: Path) -> None:
        if rule in self._inputs:
            raise LofaError(f'two rules call recipe("{rule}"). Give each its own name there.')
        self._inputs[rule] = inputs
        self._folders[folder] = None

    def by_name(self) -> dict[str, Any]:
        names = filter(self._rules.has, self._inputs)  # a module may leave a rule out
        return {name: getattr(self._rules, name).rule for name in names}

    @cached_property
    def prefix(self) -> str:
        """What a workflow that uses ours as a module puts before our paths."""
        return str(self._rules.cell.output[0]).rpartition("results/")[0]

    def inputs(self, rule: str, wildcards: Any) -> dict[str, Paths]:
        return {name: _filled(each, wildcards) for name, each in self._inputs[rule].items()}

    def outputs(self, rule: str, wildcards: Any) -> list[str]:
        values = dict(wildcards.items())
        return [str(each).format_map(values) for each in getattr(self._rules, rule).output]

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
                if self.files.is_result(self.prefix + path):
                    results.append(self.prefix + path)
                else:
                    files.append(path)
        if rule not in self._digests:
            self._digests[rule] = self._text.digest(rule)
        outputs = self.outputs(rule, wildcards)
        options = partial(self._options, rule, wildcards)
        lists = self._lister(study_in(wildcards))
        temporary = tuple(filter(self.files.is_temporary, files))
        job = Job(rule, self._digests[rule], options, results, files, outputs, lists, temporary)
        self._jobs.update(dict.fromkeys(outputs, job))
        return job

    def job_of(self, result: str) -> Job | None:
        """Return the job that makes a result. Snakemake may not have come to it yet."""
        if result not in self._jobs and (maker := self.files.maker_of(result)):
            rule, wildcards = maker[0], Wildcards(fromdict=maker[1])
            return self.job(rule, wildcards, self.inputs(rule, wildcards))
        return self._jobs.get(result)

    def were_edited(self) -> bool:
        """Tell whether a planned rule has changed in its file since Snakemake read it."""
        now = RuleText(self._folders)
        return any(now.digest(rule) != was for rule, was in self._digests.items())

    @cached_property
    def _text(self) -> RuleText:
        return RuleText(self._folders)

    def _options(self, rule: str, wildcards: Any) -> dict[str, Any]:
        """Return the values of a rule's `params:`, with those of `options` spread among them."""
        params, values = getattr(self._rules, rule).params, {}
        named = list(params.items())
        unnamed = enumerate(list(params)[: len(params) - len(named)])
        for name, value in [*unnamed, *named]:
            if not callable(value):
                values[str(name)] = plain(value)
            elif _takes_only_wildcards(value):  # any other counts by its text alone
                values[str(name)] = plain(value(wildcards))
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
