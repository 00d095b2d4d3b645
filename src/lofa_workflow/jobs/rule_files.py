"""Which rule, if any, makes a file. The patterns of the rules' outputs tell."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.io import regex_from_filepattern

from lofa_workflow.jobs.recipes import stored
from lofa_workflow.studies.results import is_study


class RuleFiles:
    """Ask only once every rule is defined."""

    def __init__(
        self,
        with_recipes: Callable[[], dict[str, Any]],
        outputs_matching: Callable[[str], Iterable[Any]],
    ) -> None:
        """The first gives the rules with recipes, and the second searches the outputs of all."""
        self._with_recipes = with_recipes
        self._outputs_matching = outputs_matching
        self._plain_outputs = cache(self._plain_outputs_matching)
        self.maker_of = cache(self._maker_of)

    def _maker_of(self, path: str) -> tuple[str, dict[str, str]] | None:
        """Return the rule with a recipe that makes a file, and the values of its wildcards."""
        for pattern, rule in self._results:
            if (found := pattern.match(path)) and not self.is_the_users(path, found.groupdict()):
                return rule, found.groupdict()
        return None

    def is_result(self, path: str) -> bool:
        return self.maker_of(path) is not None

    def is_the_users(self, path: str, wildcards: Any) -> bool:
        """Tell a file that only looks like a result, as results/merged/runs.csv with no study."""
        if not (study := study_in(wildcards)) or is_study(study):
            return False
        return bool(self._plain_outputs(path)) or (Path(path).exists() and not stored(path))

    def is_made(self, path: str) -> bool:
        """Tell whether any rule makes a file, with or without a recipe."""
        path = os.path.normpath(path)
        return self.is_result(path) or bool(self._plain_outputs(path))

    def is_temporary(self, path: str) -> bool:
        return any(output.is_temp for output in self._plain_outputs(path))

    def is_written(self, name: str) -> bool:
        """Tell a study's result, or a log, or a folder on the way to one."""
        files, folders = self._written
        matches = (each.match(name) for each in (folders if Path(name).is_dir() else files))
        studies = (study_in(found.groupdict()) for found in matches if found)
        return any(not study or is_study(study) for study in studies)

    def _plain_outputs_matching(self, path: str) -> list[Any]:
        with_recipes = self._with_recipes().values()
        return [each for each in self._outputs_matching(path) if each.rule not in with_recipes]

    @cached_property
    def _results(self) -> list[tuple[re.Pattern[str], str]]:
        rules = self._with_recipes().items()
        return [(_regex(output), name) for name, rule in rules for output in rule.output]

    @cached_property
    def _written(self) -> tuple[list[re.Pattern[str]], list[re.Pattern[str]]]:
        files: set[str] = set()
        for rule in self._with_recipes().values():
            of_a_study = {"study", "setting"} & rule.wildcard_names
            files.update(map(str, [*rule.log, *(rule.output if of_a_study else [])]))
        folders = {folder for file in files for folder in _folders_of(file)}
        return list(map(_regex, files)), list(map(_regex, folders))


def study_in(wildcards: Any) -> str:
    """Return the name of a job's study, or "" if its rule is for none."""
    return str(wildcards.get("study") or wildcards.get("setting", "").partition("/")[0])


def _regex(pattern: object) -> re.Pattern[str]:
    return re.compile(regex_from_filepattern(str(pattern)))


def _folders_of(pattern: str) -> Iterator[str]:
    """A slash within a wildcard's constraint ends no folder."""
    for slash in re.finditer("/", pattern):
        start = pattern[: slash.start()]
        if start.count("{") == start.count("}"):
            yield start
