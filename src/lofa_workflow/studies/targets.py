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
from lofa_workflow.studies.search_paths import shipped

# After `runs` may come a learner, a k and a T. A file there has a dot in its name.
BELOW_RUNS = re.compile(r"results/[^/]+(/[^/]+)?/runs(/[^/.]+)*")
WHOLE_SETTING = re.compile(r"results/(?P<study>[^/]+)(/(?P<variant>[^/]+))?")


def study_names(is_rule: Callable[[str], bool]) -> Iterator[str]:
    """Yield the studies, and warn of each config whose name cannot be a target."""
    folders = shipped() / "config", Path("config")
    configs = {path.name: path for folder in folders for path in folder.glob("[!.]*.y*ml")}
    for _, path in sorted(configs.items()):
        if is_rule(path.stem):
            print(f"lofa: {path} is ignored: a rule has that name. Rename it.", file=sys.stderr)
        elif not re.fullmatch(r"\w[\w.-]*\.yaml", path.name):
            print(f"lofa: {path} is ignored. Name it like my-study.yaml.", file=sys.stderr)
        else:
            yield path.stem


def slices_among(arguments: Iterable[str]) -> list[str]:
    """Return those words of a command line that look like a folder of cells."""
    return [word for word in dict.fromkeys(arguments) if word and _is_slice(os.path.relpath(word))]


def _is_slice(path: str) -> bool:
    if BELOW_RUNS.fullmatch(path):
        return True
    whole = WHOLE_SETTING.fullmatch(path)
    if not whole or not results.is_study(whole["study"]):
        return False
    if not whole["variant"]:
        return True
    try:
        return whole["variant"] in results.study(whole["study"]).config.get("variants", ())
    except LofaError:  # whatever needs the config will say what is wrong with it
        return False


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
