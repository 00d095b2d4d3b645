"""From the path of a result to its study, its setting and the options that it needs now."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from lofa.errors import LofaError
from lofa.experiment.cell import Key
from lofa_workflow.studies.config import load_study
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Setting, Study

Place = tuple[Study, Setting, Key]  # of a cell
prefixes = [""]  # another workflow may put its own before our paths; the longest comes first
ONLY_SHOWN = ("description", "inferred")  # keys of a config that change no table
RESULT = re.compile(r"(?:results|figures)/([^/]+)/(.+)")
CELL = re.compile(r"(?:([^/]+)/)?runs/([^/]+/k\d+/T\d+/seed\d+)\.npz")
OF_SETTING = re.compile(
    r"(?:([^/]+)/)??(?:(graph|community|network)\.npz|(task)\.json|greedy/k(\d+)\.npz)"
)


def split(path: str) -> tuple[str, str, str]:
    """Return a result's prefix, its study's name, and the rest of its path."""
    for prefix in prefixes:
        if path.startswith(prefix) and (found := RESULT.fullmatch(path, len(prefix))):
            return prefix, found[1], found[2]
    return "", "", ""


def is_result(path: str) -> bool:
    """Tell a file that a rule makes from one that a user gives, such as a graph file."""
    return _is_study(split(path)[1])


@cache
def _is_study(name: str) -> bool:
    return located(f"config/{name}.yaml").exists()


def recipe_path(result: str) -> str:
    """A recipe lies beside its result, except that the folder of figures holds only figures."""
    prefix, name, rest = split(result)
    return f"{prefix}results/{name}/{rest}.recipe.json"


@cache
def study(name: str, prefix: str = "") -> Study:
    """Read a config once, so that all jobs of a run follow the same one."""
    return load_study(name, results=Path(f"{prefix}results"))


def study_of(result: str) -> Study:
    prefix, name, _ = split(result)
    return study(name, prefix)


def setting_of(of: Study, variant: str | None) -> Setting:
    for setting in of.settings:
        if setting.variant == (variant or ""):
            return setting
    folders = ", ".join(str(each.folder) for each in of.settings)
    raise LofaError(f"{of.folder / (variant or '')} has no cells. They lie in {folders}.")


def cell_at(path: str) -> Place | None:
    if not (found := CELL.fullmatch(split(path)[2])):
        return None
    return study_of(path), setting_of(study_of(path), found[1]), Key.parse(found[2])


def options_of(result: str) -> dict[str, Any]:
    """Return the keyword arguments of the function that makes a result.

    One that starts with _ is only for the recipe.
    """
    if cell := cell_at(result):
        return cell[0].cell_options(*cell[1:])
    rest, config = split(result)[2], study_of(result).config
    if found := OF_SETTING.fullmatch(rest):
        setting = setting_of(study_of(result), found[1])
        return {
            "graph": setting.graph,
            "community": setting.community or {},
            "network": setting.diffusion | {"_community": bool(setting.community)},
            "task": {"task": setting.task},
            None: {"model": setting.model, "k": int(found[4] or 0)},
        }[found[2] or found[3]]
    if rest in ("runs.csv", "regret.csv", "reward.csv", "greedy.csv"):
        return {"config": {key: config[key] for key in config if key not in ONLY_SHOWN}}
    return {}
