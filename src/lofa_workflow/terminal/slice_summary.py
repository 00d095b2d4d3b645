"""The mean regret of a folder of cells at each k and T, before and after they ran."""

import pandas as pd

from lofa.analysis.intervals import ALPHA
from lofa_workflow.formatting import counted, number
from lofa_workflow.studies.results import Place
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.cell_rows import CellRows, differs
from lofa_workflow.terminal.cell_summary import learner_name
from lofa_workflow.terminal.layout import columns, wrapped
from lofa_workflow.terminal.regret_changes import judge_move

CASE = ["learner", "k", "horizon"]


def slice_summary(cells: list[Place], reasons: dict[str, str]) -> list[str]:
    """`reasons` says why each cell ran, of those that did."""
    runs = _regrets(cells, reasons)
    cases = runs.groupby(CASE, sort=False)
    title = f"Mean regret over {counted(len(runs) // cases.ngroups, 'run')}"
    if not runs.moved.any():
        table = [["", "k", "T", "regret"]]
        for (learner, k, horizon), case in cases:
            table.append([learner, str(k), f"{horizon:,}", number(case.now.mean(), 4)])
        lines = [f"{title}:", *columns(table)]
        if runs.ran.any() and runs.before.notna().all():
            lines.append("Nothing moved: every reward is the same as before.")
        return lines

    alpha = ALPHA / cases.moved.any().sum()
    table = [["", "k", "T", "before", "after", ""]]
    for (learner, k, horizon), case in cases:
        pairs = case.dropna()
        if pairs.empty:
            before, found = "-", "no earlier result"
        else:
            before = number(pairs.before.mean(), 4)
            found = judge_move(pairs.now - pairs.before, alpha) if case.moved.any() else "the same"
        if 0 < len(pairs) < len(case):
            found += f", in the {counted(len(pairs), 'run')} with an earlier result"
        table.append([learner, str(k), f"{horizon:,}", before, number(case.now.mean(), 4), found])
    return [*wrapped(f"{title}, with a paired t-test:"), *columns(table, left=(0, 5))]


def _regrets(cells: list[Place], reasons: dict[str, str]) -> pd.DataFrame:
    """Return a row for each cell. One that did not run has the same regret before and after.

    But a cell that was tried alone, just after the edit, is compared with the code before that.
    """
    rows, table = CellRows(), []
    replaced_code = [_code_of_copy(cell) for cell in cells if cell.path in reasons]
    for cell in cells:
        ran = cell.path in reasons
        now = rows.now(cell)
        code = _code_of_copy(cell)
        tried_alone = code is not None and code in replaced_code
        before = rows.before(cell) if ran or tried_alone else now
        learner = learner_name(cell)
        if cell.setting.variant:
            learner += f" on {cell.setting.variant}"
        table.append(
            {
                "learner": learner,
                "k": cell.key.k,
                "horizon": cell.key.horizon,
                "now": now["regret"],
                "before": before["regret"] if before else None,
                "ran": ran,
                "moved": differs(now, before),
            }
        )
    return pd.DataFrame(table)


def _code_of_copy(cell: Place) -> object:
    recipe = previous_results.recipe_of(cell.path)
    return (recipe["code"], recipe["files"]) if recipe else None
