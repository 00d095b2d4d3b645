"""A study's summary: its regrets, LOFA's over ETCG's, and where to look."""

import pandas as pd

from lofa import extras
from lofa.analysis.names import yardstick
from lofa.analysis.tables import read_table
from lofa.learners.registry import with_caveat
from lofa_workflow.formatting import runs_each, with_margin
from lofa_workflow.pages import statements
from lofa_workflow.pages.report_evidence import REPORT, STUDIES
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal.layout import WIDTH, columns, wrapped

Entry = tuple[str, str]  # a mean and its margin, which may be empty
MISSING = ("-", "")


def study_summary(study: Study) -> list[list[str]]:
    """Return blocks of lines."""
    return [_regrets(read_table(study.folder / "regret.csv")), _lead(study)]


def where_to_look(name: str) -> list[str]:
    lines = [f"Figures:       figures/{name}/", f"Results page:  results/{name}/overview.html"]
    if name in STUDIES and REPORT.exists():
        lines.append(f"Report:        {REPORT}, on whether the paper replicates")
    return lines


def sweep_figures(study: Study) -> list[str]:
    if not any(each.parameters for each in study.learners.values()):
        return []
    stem, k = f"figures/{study.name}/sweep", study.ks[0]
    swept = extras.load("sweeps").swept_parameters(study.names.values())
    return [
        f"Sweep figure:  {stem}_{name}_k{k}.pdf (drawn when you ask for this path)"
        for name in swept
    ]


def _lead(study: Study) -> list[str]:
    found = statements.read_outcomes(study.folder)
    if found.empty:
        return []
    if statements.is_the_papers_experiment(study.folder):
        return wrapped(statements.lead_sentence(found))
    lines = []
    if len(study.settings) == 1:  # a ratio for each of several problems would say little
        lines = wrapped(statements.lead_sentence(found))
    return lines + wrapped(statements.no_verdict(study.name))


def _regrets(regret: pd.DataFrame) -> list[str]:
    horizon = regret.horizon.max()
    longest = regret[regret.horizon == horizon]
    meaning = f"Regret is the reward lost against {yardstick(longest)}, so lower is better."
    heading = f"Mean regret after T = {horizon:,} rounds, over {runs_each(longest)}"
    if longest.runs.max() > 1:
        heading += ", ± a 95% interval"

    names = list(regret.algorithm.unique())
    cases = {}
    for (variant, k), rows in longest.groupby(["variant", "k"], sort=False):
        entries = {}
        for row in rows.itertuples():
            entries[row.algorithm] = with_margin(row.regret_mean, row.regret_high - row.regret_mean)
        case = f"{variant}, k = {k}" if variant else f"k = {k}"
        cases[case] = [entries.get(name, MISSING) for name in names]
    learners = [with_caveat(name) for name in names]
    return [*wrapped(meaning), f"{heading}:", *_fitted(learners, cases)]


def _fitted(learners: list[str], cases: dict[str, list[Entry]]) -> list[str]:
    """Give each case a column. If that is too wide, turn the table, or else split it."""
    upright = _table(learners, list(cases.items()))
    if _fits(upright):
        return upright
    by_learner = [[entries[row] for entries in cases.values()] for row in range(len(learners))]
    turned = _table(list(cases), list(zip(learners, by_learner, strict=True)))
    if _fits(turned):
        return turned
    lines: list[str] = []
    batch: list[tuple[str, list[Entry]]] = []
    for column in cases.items():
        if batch and not _fits(_table(learners, [*batch, column])):
            lines += [*_table(learners, batch), ""]
            batch = []
        batch.append(column)
    return lines + _table(learners, batch)


def _fits(lines: list[str]) -> bool:
    return max(map(len, lines)) <= WIDTH


def _table(row_names: list[str], headed_columns: list[tuple[str, list[Entry]]]) -> list[str]:
    """Lay out a table, with the ± signs of a column below each other."""
    header = [""]
    rows = [[name] for name in row_names]
    for heading, entries in headed_columns:
        header.append(heading)
        width = max(len(margin) for _, margin in entries)
        for row, (mean, margin) in zip(rows, entries, strict=True):
            row.append(f"{mean} ± {margin:>{width}}" if margin else mean)
    return columns([header, *rows])
