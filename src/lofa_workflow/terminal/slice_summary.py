"""The mean regret of a folder of cells at each k and T, before and after they ran."""

import json
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from lofa_workflow.formatting import counted, listed, number
from lofa_workflow.jobs import recipes
from lofa_workflow.studies.results import Place
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.cell_rows import CellRows, RunRow, differs, earlier_run, table_of
from lofa_workflow.terminal.cell_summary import learner_name
from lofa_workflow.terminal.layout import columns, wrapped
from lofa_workflow.terminal.regret_changes import before_and_after

CASE = ["learner", "k", "horizon"]
PER_CELL = ("key", "trace")  # among a cell's options


class Version(NamedTuple):
    """What one version of a learner gave, for those of its cells that it ran."""

    rows: dict[str, RunRow]  # by the cells' paths
    source: str


def slice_summary(cells: list[Place], reasons: dict[str, str]) -> list[str]:
    """`reasons` says why each cell ran, of those that did."""
    runs = _regrets(cells, reasons)
    cases = runs.groupby(CASE, sort=False)
    title = f"Mean regret over {counted(len(runs) // cases.ngroups, 'run')}"
    if runs.moved.any():
        return [f"{title}, with a paired t-test:", *before_and_after(runs), *_sources(runs)]
    table = [["", "k", "T", "regret"]]
    for (learner, k, horizon), case in cases:
        table.append([learner, str(k), f"{horizon:,}", number(case.now.mean(), 4)])
    lines = [f"{title}:", *columns(table)]
    if reasons and runs.before.notna().all():
        lines += ["Nothing moved: every reward is the same as before.", *_sources(runs)]
    return lines


def _sources(runs: pd.DataFrame) -> list[str]:
    by_source = runs[runs.source != ""].groupby("source", sort=False).learner.unique()
    lines = []
    for source, learners in by_source.items():
        whose = f" for {listed(learners)}" if len(by_source) > 1 else ""
        lines += wrapped(f'"Before"{whose} is {source}.')
    return lines


def _regrets(cells: list[Place], reasons: dict[str, str]) -> pd.DataFrame:
    by_learner = defaultdict(list)
    for cell in cells:
        where = f" on {cell.setting.variant}" if cell.setting.variant else ""
        by_learner[learner_name(cell) + where].append(cell)
    rows, table = CellRows(), []
    for learner, own in by_learner.items():
        now = {cell.path: rows.now(cell) for cell in own}
        any_ran = not reasons.keys().isdisjoint(now)
        version = _version_before(own, now, reasons, rows) if any_ran else Version(now, "")
        for cell in own:
            before = version.rows.get(cell.path)
            table.append(
                {
                    "learner": learner,
                    "k": cell.key.k,
                    "horizon": cell.key.horizon,
                    "now": now[cell.path]["regret"],
                    "before": before["regret"] if before else None,
                    "moved": differs(now[cell.path], before),
                    "source": version.source if before else "",
                }
            )
    return pd.DataFrame(table)


def _version_before(
    cells: list[Place], now: dict[str, RunRow], reasons: dict[str, str], rows: CellRows
) -> Version:
    """Choose one version for all of a learner's cells: the one that ran the most of them.

    Cells that were tried alone between two edits would otherwise mix two versions in one mean.
    """
    files: dict[str, dict[str, RunRow]] = defaultdict(dict)  # by the code that made them
    replaced: dict[str, Path] = {}  # the code of the files that this run replaced, with one of them
    for cell in cells:
        code = _code_of(previous_results.recipe_of(cell.path))
        if row := rows.replaced(cell):
            files[code][cell.path] = row
            if cell.path in reasons:
                replaced[code] = previous_results.copy_of(cell.path)
        if cell.path not in reasons:
            files[_code_of(recipes.stored(cell.path))][cell.path] = now[cell.path]
    in_table = {cell.path: row for cell in cells if (row := rows.in_table(cell))}
    table = Version(in_table, table_of(cells[0].study))
    versions = [Version(files[code], earlier_run(copy)) for code, copy in replaced.items()]
    best = max([*versions, table], key=lambda version: len(version.rows))
    is_the_tables = all(
        path in in_table and not differs(row, in_table[path]) for path, row in best.rows.items()
    )
    return table if is_the_tables else best


def _code_of(recipe: recipes.Recipe | None) -> str:
    """Return what the recipes of one learner's cells share while nothing is edited.

    Cells of different sizes may read different files. They then count as different versions.
    """
    if not recipe:
        return ""
    options = {key: value for key, value in recipe["options"].items() if key not in PER_CELL}
    return json.dumps([options, *(recipe[part] for part in recipes.PARTS if part != "wrote")])
