"""The files of ours in a study's folders that this run was not asked for, and that are stale."""

from pathlib import Path

from lofa.errors import LofaError
from lofa_workflow.formatting import counted, listed
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.planning import Plan
from lofa_workflow.studies.results import CELL
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal.layout import wrapped

MOST_FILES = 12


def leftovers(study: Study, plan: Plan, check: recipes.Check, is_the_target: bool) -> list[str]:
    planned = set(plan.outputs())
    found = (
        str(path) for top in (study.folder, Path("figures", study.name)) for path in top.rglob("*")
    )
    others = sorted(
        path for path in found if path not in planned and plan.rules.files.is_result(path)
    )
    stale = [path for path in others if _is_stale(path, check)]
    known = [path for path in stale if recipes.stored(path)]
    unknown = [path for path in stale if not recipes.stored(path)]
    lines = []
    if known:
        lines += wrapped(f"Out of date: {_named(known)}.")
    if unknown:
        lines += wrapped(f"Perhaps out of date, since no run here made them: {_named(unknown)}.")
    if lines:
        usual = "" if is_the_target else f"the target {study.name} renews the usual ones, and "
        lines += wrapped(
            f"They were not asked for: {usual}each is renewed if you ask for its path."
        )
    return lines


def _is_stale(path: str, check: recipes.Check) -> bool:
    try:
        return bool(check.why_stale(path))
    except LofaError:  # the study no longer has its learner or variant
        return True


def _named(paths: list[str]) -> str:
    """Name each file, with the formats of a figure as one, and count the cells."""
    suffixes: dict[Path, list[str]] = {}
    for path in (Path(path) for path in paths if not CELL.fullmatch(path)):
        suffixes.setdefault(path.with_suffix(""), []).append(path.suffix)
    names = [f"{stem}{'/'.join(each)}" for stem, each in suffixes.items()]
    if len(names) > MOST_FILES:  # those without their folders, so that none goes unnamed
        names = [stem.name + "/".join(each) for stem, each in suffixes.items()]
    if cells := [path for path in paths if CELL.fullmatch(path)]:
        names.append(f"{counted(len(cells), 'cell')} outside the study's grid ({cells[0]})")
    return listed(names)
