"""The rules that keep recipes, and what each of them asks of a job."""

import inspect
import os
import re
from collections.abc import Callable, Iterable
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any

from snakemake.io import regex_from_filepattern
from snakemake.iocontainers import Wildcards

from lofa.errors import LofaError
from lofa_workflow.jobs.listings import Lister, listing
from lofa_workflow.jobs.recipes import Job, stored
from lofa_workflow.jobs.rule_text import RuleText
from lofa_workflow.jobs.values import plain
from lofa_workflow.studies.results import is_study

Paths = str | list[str]
# A path with wildcards, a list of such paths, or a function of the wildcards that gives paths.
Input = Paths | Callable[[Any], Paths]


class Rules:
    def __init__(
        self, snakemakes_rules: Any, root: Path, outputs_matching: Callable[[str], Iterable[Any]]
    ) -> None:
        """`outputs_matching` gives each output that a path is one of, among those of all rules."""
        self._rules = snakemakes_rules
        self._outputs_matching = outputs_matching
        self._plain_outputs = cache(self._plain_outputs_matching)
        self._listing = cache(self._listing_for)
        self._folders = {root: None}  # that hold Snakefiles, in order
        self._inputs: dict[str, dict[str, Input]] = {}  # by the name of their rule
        self._digests: dict[str, str] = {}
        self._jobs: dict[str, Job | None] = {}  # by the paths of their outputs

    def add(self, rule: str, inputs: dict[str, Input], folder: Path) -> None:
        if rule in self._inputs:
            raise LofaError(f'two rules call recipe("{rule}"). Give each its own name there.')
        self._inputs[rule] = inputs
        self._folders[folder] = None

    def names(self) -> list[str]:
        return [rule for rule in self._inputs if self._rules.has(rule)]  # a module may omit one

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
                if self.is_result(self.prefix + path):
                    results.append(self.prefix + path)
                else:
                    files.append(path)
        if rule not in self._digests:
            self._digests[rule] = self._text.digest(rule)
        outputs = self.outputs(rule, wildcards)
        options = partial(self._options, rule, wildcards)
        lists = self._listing(_study_in(wildcards))
        temporary = tuple(file for file in files if self._is_temporary(file))
        job = Job(rule, self._digests[rule], options, results, files, outputs, lists, temporary)
        self._jobs.update(dict.fromkeys(outputs, job))
        return job

    def is_result(self, path: str) -> bool:
        """Tell a file that one of these rules makes from one that is given to them."""
        if self._jobs.get(path):
            return True
        matches = filter(None, (each.match(path) for each, _ in self._outputs))
        return any(not self.is_the_users(path, found.groupdict()) for found in matches)

    def is_the_users(self, path: str, wildcards: Any) -> bool:
        """Tell a file that only looks like a result, as results/merged/runs.csv with no study."""
        if not (study := _study_in(wildcards)) or is_study(study):
            return False
        return bool(self._plain_outputs(path)) or (Path(path).exists() and not stored(path))

    def is_made(self, path: str) -> bool:
        """Tell whether any rule makes a file, with or without a recipe."""
        path = os.path.normpath(path)
        return self.is_result(path) or bool(self._plain_outputs(path))

    def _is_temporary(self, path: str) -> bool:
        return any(output.is_temp for output in self._plain_outputs(path))

    def _plain_outputs_matching(self, path: str) -> list[Any]:
        with_recipes = [getattr(self._rules, rule).rule for rule in self.names()]
        return [each for each in self._outputs_matching(path) if each.rule not in with_recipes]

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
            (_regex(output), rule)
            for rule in self.names()
            for output in getattr(self._rules, rule).output
        ]

    def _listing_for(self, study: str) -> Lister:
        return partial(listing, study, self._is_written)

    def _is_written(self, name: str) -> bool:
        """Tell whether these rules write a file, or make a folder on the way to one."""
        files, folders = self._written
        matches = (each.match(name) for each in (folders if Path(name).is_dir() else files))
        studies = (_study_in(found.groupdict()) for found in matches if found)
        return any(not study or is_study(study) for study in studies)

    @cached_property
    def _written(self) -> tuple[list[re.Pattern[str]], list[re.Pattern[str]]]:
        rules = (getattr(self._rules, rule).rule for rule in self.names())
        files = {str(path) for rule in rules for path in (*rule.output, *rule.log)}
        folders = {folder for file in files for folder in _folders_of(file)}
        return list(map(_regex, files)), list(map(_regex, folders))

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


def _regex(pattern: object) -> re.Pattern[str]:
    return re.compile(regex_from_filepattern(str(pattern)))


def _folders_of(pattern: str) -> Iterable[str]:
    """A slash within a wildcard's constraint ends no folder."""
    for slash in re.finditer("/", pattern):
        start = pattern[: slash.start()]
        if start.count("{") == start.count("}"):
            yield start


def _study_in(wildcards: Any) -> str:
    return str(wildcards.get("study") or wildcards.get("setting", "").partition("/")[0])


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
