"""The targets that name no file: a study, and a slice, which is a folder of a study's cells."""

import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from lofa.errors import LofaError
from lofa_workflow.formatting import listed
from lofa_workflow.studies import results
from lofa_workflow.studies.results import Place
from lofa_workflow.studies.search_paths import workflow_root

# A study's folder, or one below `runs`: a learner, a k or a T. A file there has a dot in its name.
UNMADE_FOLDER = re.compile(r"results/[^/.]+((/[^/]+)?/runs(/[^/.]+)*)?")


def study_names(is_rule: Callable[[str], bool]) -> Iterator[str]:
    """Yield the studies, and warn of each config whose name cannot be a target."""
    folders = workflow_root() / "config", Path("config")
    configs = {path.name: path for folder in folders for path in folder.glob("[!.]*.y*ml")}
    for _, path in sorted(configs.items()):
        if is_rule(path.stem):
            print(f"lofa: {path} is ignored: a rule has that name. Rename it.", file=sys.stderr)
        elif not re.fullmatch(r"\w[\w.-]*\.yaml", path.name):
            print(f"lofa: {path} is ignored. Name it like my-study.yaml.", file=sys.stderr)
        else:
            yield path.stem


def slices_among(arguments: Iterable[str]) -> list[str]:
    """Return those words of a command line that name a folder of results."""
    slices = []
    for word in filter(None, dict.fromkeys(arguments)):
        path = os.path.relpath(word)
        is_folder = word.endswith("/") or os.path.isdir(path)  # noqa: PTH112 - it never raises
        if path.startswith("results/") and (is_folder or UNMADE_FOLDER.fullmatch(path)):
            slices.append(word)
    return slices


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
