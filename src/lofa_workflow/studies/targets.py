"""The targets that no rule makes: a study, its folder of figures, and a folder of its cells."""

import os
import re
import sys
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lofa.errors import LofaError, suggestion
from lofa_workflow.formatting import listed
from lofa_workflow.studies import results
from lofa_workflow.studies.results import Place
from lofa_workflow.studies.search_paths import workflow_root

IMPLIED = "implied-files"  # the rule that asks for what such targets need
OUR_TARGETS = ("figures", "notebook", "replication", "verify", "renew_reference")
# A study's folder, or one below it. A file there has a dot in its name.
FOLDER = re.compile(r"(?P<top>results|figures)/(?P<study>[^/]+)(?P<below>(/[^/]+)*/[^/.]+)?")


@dataclass
class Asked:
    """What a call of Snakemake was asked for, which decides what it prints at its end."""

    studies: list[str] = field(default_factory=list)  # by their names
    implied_studies: list[str] = field(default_factory=list)  # those that have no rule
    slices: dict[str, list[Place]] = field(default_factory=dict)  # the cells of each folder
    cells: list[Place] = field(default_factory=list)
    files: list[str] = field(default_factory=list)  # all others, by their paths

    def all_cells(self) -> list[Place]:
        return [*self.cells, *(cell for each in self.slices.values() for cell in each)]

    def yardsticks(self) -> list[str]:
        """A cell does not read its yardstick, but its regret cannot be shown without."""
        return sorted({str(cell.setting.greedy_path(cell.key.k)) for cell in self.all_cells()})


@dataclass
class Targets:
    """Turns a word of the command line into words that Snakemake knows. A user's own stay."""

    asked: Asked
    rules: Collection[str]
    rules_with_wildcards: Collection[str]
    is_made: Callable[[str], bool]  # by any rule
    is_result: Callable[[str], bool]  # made by a rule with a recipe

    def spelled_out(self, word: str, is_target: bool) -> list[str]:
        if word in self.rules:
            is_ours = word in OUR_TARGETS or word in self.rules_with_wildcards
            hides_a_study = is_target and is_ours and results.is_study(word)
            return self._study(word) if hides_a_study else [word]
        path = _from_working_folder(word)
        if self.is_result(path):
            return self._result(path)
        if self.is_made(path) or self.is_made(word):
            self.asked.files.append(word if Path(word).is_absolute() else path)
            return [word]
        if path == "figures" or results.is_study(word):
            return ["figures/"] if path == "figures" else self._study(word)
        if found := FOLDER.fullmatch(path):
            return self._folder(word, found)
        if re.fullmatch(r"(config/)?[\w-]+(\.yaml)?", path):
            raise self._unknown(Path(path).stem, word)
        return [word]

    def _study(self, name: str) -> list[str]:
        self.asked.implied_studies.append(name)
        return [IMPLIED]

    def _result(self, path: str) -> list[str]:
        if not (cell := results.cell_at(path)):
            self.asked.files.append(path)
            return [path]
        if cell not in self.asked.cells:
            self.asked.cells.append(cell)
        return [path, IMPLIED]

    def _folder(self, word: str, found: re.Match[str]) -> list[str]:
        if not results.is_study(found["study"]):
            if "." in found["study"]:
                return [word]
            raise self._unknown(found["study"], word)
        if found["top"] == "figures":
            return [word] if found["below"] else self._study(found["study"])
        cells = self.asked.slices[f"{found[0]}/"] = cells_below(found[0])
        return [*(cell.path for cell in cells), IMPLIED]

    def _unknown(self, name: str, word: str) -> LofaError:
        studies = list(_configs())
        rules = [rule for rule in self.rules if rule not in self.rules_with_wildcards]
        hint = suggestion(name, [*studies, *rules]) or f" The studies are {listed(studies)}."
        return LofaError(f"{word} is no study, and no rule makes it.{hint}")


def _from_working_folder(word: str) -> str:
    """An absolute path may reach the working folder through a link."""
    if not Path(word).is_absolute():
        return os.path.relpath(word or ".")
    for folder in Path(word).parents:
        if os.path.exists(folder) and folder.samefile("."):  # noqa: PTH110 - it never raises
            return os.path.relpath(word, folder)
    return word


def _configs() -> dict[str, Path]:
    folders = workflow_root() / "config", Path("config")
    paths = (path for folder in folders for path in sorted(folder.glob("[!.]*.y*ml")))
    return dict(sorted({path.stem: path for path in paths}.items()))


def study_names(is_rule: Callable[[str], bool]) -> Iterator[str]:
    """Yield the studies that get a rule, and warn of a config whose name cannot be a target."""
    for name, path in _configs().items():
        if not re.fullmatch(r"\w[\w.-]*\.yaml", path.name):
            print(f"lofa: {path} is ignored. Name it like my-study.yaml.", file=sys.stderr)
        elif not is_rule(name):
            yield name


def cells_below(target: str) -> list[Place]:
    """Return the cells of the study's grid that lie below a folder."""
    folder = os.path.relpath(target)
    study = results.study(folder.split("/")[1])
    cells = [Place(study, setting, key) for setting in study.settings for key in study.grid()]
    below = [cell for cell in cells if cell.path.startswith(f"{folder}/")]
    if below:
        return below
    for parent in Path(folder).parents:  # the study's own folder has cells
        inside = [cell.path for cell in cells if cell.path.startswith(f"{parent}/")]
        if inside:
            break
    names = dict.fromkeys(Path(path).relative_to(parent).parts[0] for path in inside)
    raise LofaError(
        f"{folder}/ holds no cell of the study {study.name}. "
        f"Below {parent}/ it has {listed(names, most=12)}."
    )
