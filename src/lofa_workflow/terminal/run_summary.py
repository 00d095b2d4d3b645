"""What a call of Snakemake says at its end: what ran and why, and then the results asked for."""

from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lofa.errors import LofaError
from lofa_workflow.formatting import counted, listed
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.planning import Plan
from lofa_workflow.studies import results
from lofa_workflow.studies.config_file import read_config
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Study
from lofa_workflow.studies.targets import Asked
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.layout import capped, wrapped
from lofa_workflow.terminal.leftovers import leftovers

FORCED = "Snakemake was told to, or found the job unfinished"
MOST_REASONS, MOST_FILES = 8, 9
Reasons = dict[str, str]  # why each result was made, by its path
Lines = list[str]


class Tense(NamedTuple):
    ran: str
    had_to_run: str
    made: str


RAN = Tense("ran", "had to run", "Made")
WOULD_RUN = Tense("would run", "would run", "Would make")


def what_was_vouched_for(plan: Plan) -> str:
    if not plan.vouched:
        return "No result was out of date, so none had to be vouched for."
    return f"You vouched for {counted(len(plan.vouched), 'result')}. The provenance notes it."


def what_would_run(plan: Plan, made: list[str]) -> str:
    reasons, studies = _reasons(plan, made), _tabulated_studies(plan)
    lines = [line for study in studies for line in _count_of_study(study, reasons, WOULD_RUN)]
    others = {
        path: why for path, why in reasons.items() if results.study_holding(path) not in studies
    }
    return "\n".join(lines + _reason_lines(others, "Would run: "))


def what_ran(plan: Plan, made: list[str], asked: Asked, stopped_early: bool) -> str:
    # These load pandas, which a dry run need not wait for.
    from lofa_workflow.terminal import cell_summary, regret_changes, slice_summary, study_summary

    reasons = _reasons(plan, made)
    check = recipes.Check(plan.rules.job_of) if made else plan.check
    # With --until, some planned results have not been made.
    unmade = {path for path in plan.reasons if path not in reasons and check.why_stale(path)}
    try:  # a file may have been edited since its last job
        check.require(path for path in plan.outputs() if path not in unmade)
    except LofaError as error:
        return "\n".join(wrapped(f"No results are shown, because {error}"))
    if unmade:
        left = counted(len(unmade), "result")
        return f"Done as far as asked. The targets need {left} more, so no numbers are shown."

    if edited := _edited_during_the_run(plan):
        advice = "Run the same command again."
        return f"No results are shown, because {edited} changed during the run. {advice}"

    blocks = []
    for study in _tabulated_studies(plan):
        blocks.append(_count_of_study(study, reasons, RAN))
        runs = study.folder / "runs.csv"
        if str(runs) in reasons:
            blocks.append(regret_changes.regret_changes(runs))
        previous_results.forget(runs)
        if study.name in asked.studies:
            places = study_summary.where_to_look(study.name) + study_summary.sweep_figures(study)
            blocks += [*study_summary.study_summary(study), places]
        blocks.append(leftovers(study, plan, check, study.name in asked.studies))
    for target, cells in asked.slices.items():
        own = {cell.path: reasons[cell.path] for cell in cells if cell.path in reasons}
        blocks.append(_count(target, own, len(cells), RAN))
        blocks.append(slice_summary.slice_summary(cells, own))
    if asked.cells:
        blocks.append(cell_summary.cells_summary(asked.cells, reasons))
    blocks.append(_files_asked_for(plan, asked, made, stopped_early))
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _reasons(plan: Plan, made: list[str]) -> Reasons:
    """A result that was current at the start may follow a file that was made again."""
    jobs = {output: job for job in plan.jobs.values() for output in job.outputs}
    remade = set(made)

    @cache
    def why(path: str) -> str:
        if path not in jobs:
            return f"a rule makes {path} again"
        inputs = (each for each in [*jobs[path].files, *jobs[path].results] if each in remade)
        return plan.reasons.get(path) or next(map(why, inputs), FORCED)

    return {path: why(path) for path in made if path in jobs}


def _tabulated_studies(plan: Plan) -> list[Study]:
    tables = (job.outputs[0] for job in plan.jobs.values() if job.rule == "tables")
    return list(filter(None, map(results.study_holding, tables)))


def _count_of_study(study: Study, reasons: Reasons, tense: Tense) -> Lines:
    own = {path: why for path, why in reasons.items() if results.study_holding(path) is study}
    return _count(f"Study {study.name}", own, study.cell_count, tense)


def _count(subject: str, reasons: Reasons, total: int, tense: Tense) -> Lines:
    """Say how many of `total` cells ran, and why. If none did, say why anything else ran."""
    cells = {path: why for path, why in reasons.items() if results.CELL.fullmatch(path)}
    if not cells:
        title = f"{subject}: no cell {tense.had_to_run}. All {total:,} are up to date."
        return [title, *_reason_lines(reasons, f"  {tense.made} ")]
    if len(cells) == total and set(cells.values()) == {recipes.MISSING}:
        return [f"{subject}: all {total:,} cells {tense.ran}."]
    title = f"{subject}: {len(cells):,} of {counted(total, 'cell')} {tense.ran}."
    return [title, *_reason_lines(cells, "  ")]


def _reason_lines(reasons: Reasons, indent: str) -> Lines:
    """Return a sentence for each reason, with the learners' cells counted and the files named."""
    learners: dict[str, Counter[str]] = defaultdict(Counter)
    files: dict[str, set[str]] = defaultdict(set)
    for path, why in reasons.items():
        if cell := results.cell_at(path):
            learners[why][cell.study.algorithm(cell.key.algorithm).shown] += 1
        else:
            files[why].add(Path(path).name)
    lines = []
    for why in dict.fromkeys(reasons.values()):
        counts = [f"{count:,} of {learner}" for learner, count in sorted(learners[why].items())]
        lines += wrapped(f"{listed(counts + sorted(files[why]), most=5)}, because {why}", indent)
    return capped(lines, MOST_REASONS, ".snakemake/log/")


def _edited_during_the_run(plan: Plan) -> str:
    """A config and the rules are read once, so no recipe notices that."""
    studies = {study.name: study for study in map(results.study_holding, plan.outputs()) if study}
    for name, study in studies.items():
        path = located(f"config/{name}.yaml")
        try:
            if repr(read_config(path, Path("config"))) != repr(study.config):
                return f"the config of {name}"
        except LofaError:
            return str(path)
    return "a rule" if plan.rules.were_edited() else ""


def _files_asked_for(plan: Plan, asked: Asked, made: list[str], stopped_early: bool) -> Lines:
    """Only a recipe can tell that a file is up to date. Of any other, say what Snakemake did."""
    pages = [job.outputs[0] for job in plan.jobs.values() if job.rule == "walkthrough"]
    with_recipes, lines = set(plan.outputs()), []
    for path in dict.fromkeys([*pages, *asked.files]):
        if path in with_recipes:
            lines.append(f"Up to date: {path}")
        elif path in made:
            lines.append(f"Made: {path}")
        elif not stopped_early:
            lines.append(f"Nothing to be done for {path}")
    return lines[:MOST_FILES]
