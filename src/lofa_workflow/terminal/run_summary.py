"""What a call of Snakemake says at its end: what ran and why, and then the results asked for."""

from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from lofa.errors import LofaError
from lofa_workflow.formatting import counted, listed
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.plan import options_of
from lofa_workflow.studies import results
from lofa_workflow.studies.config import load_study
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.layout import capped, wrapped

if TYPE_CHECKING:
    from lofa_workflow.session import Session

FORCED = "Snakemake was told to, or found the job unfinished"


def run_report(session: "Session", made: list[str], requested: list[str], dry_run: bool) -> str:
    plan, planned = session.plan, session.plan.outputs()
    ran = {path: plan.reasons.get(path, FORCED) for path in filter(results.is_result, made)}
    cells = {path: place for path in requested if (place := results.cell_at(path))}
    studies = [results.study_of(path) for path in planned if path.endswith("/runs.csv")]
    if session.snakemake.is_touching():
        said = f"You vouched for {counted(len(plan.vouched), 'result')}. The provenance notes it."
        return said if plan.vouched else "No result was out of date, so none had to be vouched for."
    if dry_run:
        lines = [line for study in studies for line in _what_ran(study, ran, "would run")]
        others = {path: why for path, why in ran.items() if results.study_of(path) not in studies}
        return "\n".join(lines + _reasons(others, "Would run: "))

    from lofa_workflow.terminal import cell_summary, regret_changes, study_summary  # slow imports

    try:  # a file may have been edited since its last job
        (recipes.Check(options_of) if ran else plan.check).require(planned)
    except LofaError as error:
        return "\n".join(wrapped(f"No results are shown, because {error}"))
    blocks = []
    for study in studies:
        blocks.append(_what_ran(study, ran, "ran") + _config_note(study))
        if (runs := str(study.folder / "runs.csv")) in ran:
            blocks.append(regret_changes.regret_changes(Path(runs)))
        previous_results.forget(runs)
        if study.name in session.studies:
            blocks += [*study_summary.study_summary(study), study_summary.where_to_look(study.name)]
    if cells:
        blocks.append(cell_summary.cells_report(cells, ran, session.pool))
    named = [path for path in planned if path.endswith("/walkthrough.html")] + requested
    blocks.append([f"Up to date: {path}" for path in dict.fromkeys(named) if path not in cells][:9])
    return "\n" * bool(ran and studies) + "\n\n".join("\n".join(each) for each in blocks if each)


def _what_ran(study: Study, ran: dict[str, str], verb: str) -> list[str]:
    own = {path: why for path, why in ran.items() if results.study_of(path) is study}
    cells = [why for path, why in own.items() if results.cell_at(path)]
    total = len(study.settings) * sum(1 for _ in study.grid())
    if set(cells) == {recipes.MISSING} and len(cells) == total:
        return [f"Study {study.name}: all {total:,} cells {verb}."]
    title = f"Study {study.name}: {len(cells):,} of {counted(total, 'cell')} {verb}."
    if not cells:
        title = f"Study {study.name}: no cell had to run. All {total:,} are up to date."
    # What only follows from the cells needs no line of its own.
    told = {path: why for path, why in own.items() if results.cell_at(path) or not cells}
    return [title, *_reasons(told, "  ")]


def _reasons(ran: dict[str, str], indent: str) -> list[str]:
    """Return a sentence for each reason, with the learners' cells counted and the files named."""
    by_reason: dict[str, Counter[str]] = {}
    for path, why in ran.items():
        cell = results.cell_at(path)
        name = f" of {cell[0].algorithm(cell[2].algorithm).shown}" if cell else Path(path).name
        by_reason.setdefault(why, Counter())[name] += 1
    lines = []
    for why, counts in by_reason.items():
        names = [f"{n:,}{name}" if name[0] == " " else name for name, n in sorted(counts.items())]
        lines += wrapped(f"{listed(names, most=5)}, because {why}", indent)
    return capped(lines, 8, ".snakemake/log/")


def _config_note(study: Study) -> list[str]:
    with suppress(LofaError):
        if repr(load_study(study.name).config) == repr(study.config):
            return []
    return [
        "Its config changed during the run. These are the results of the config as it was before.",
        "To follow the new one, run the same command again.",
    ]
