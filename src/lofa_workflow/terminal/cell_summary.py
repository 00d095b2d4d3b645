"""What a cell gave, beside what it gave before."""

import json
import shlex

from lofa.analysis.names import YARDSTICKS
from lofa.learners.registry import with_caveat
from lofa_workflow.formatting import number
from lofa_workflow.studies.results import Place, log_of
from lofa_workflow.terminal.cell_rows import CellRows, RunRow, differs
from lofa_workflow.terminal.layout import capped, columns, wrapped
from snakemake_logger_plugin_lofa.commands import typed

MOST_LABELS = 20
MOST_LINES = 22


def cells_summary(cells: list[Place], reasons: dict[str, str]) -> list[str]:
    """`reasons` says why each cell ran, of those that did."""
    if len(cells) == 1:
        return _one_cell(cells[0], reasons.get(cells[0].path))
    rows = CellRows()
    table = [["cell", "regret", "before", "exploration rounds", ""]]
    for cell in cells:
        ran = cell.path in reasons
        now = rows.now(cell)
        before = rows.before(cell)[0] if ran else None
        state = "changed" if differs(now, before) else "unchanged"
        if ran and not before:
            state = "new"
        name = f"{cell.setting.folder}: {cell.key._replace(algorithm=learner_name(cell))}"
        regrets = [number(row["regret"], 5) if row else "-" for row in (now, before)]
        table.append([name, *regrets, f"{now['explore_rounds']:,}", state])
    return capped(columns(table, left=(0, 4)), MOST_LINES, "the study's summary")


def learner_name(cell: Place) -> str:
    return with_caveat(cell.study.names.get(cell.key.algorithm, cell.key.algorithm))


def _one_cell(cell: Place, why_it_ran: str | None) -> list[str]:
    rows, key = CellRows(), cell.key
    now = rows.now(cell)
    before, source = rows.before(cell) if why_it_ran else (None, "")
    moved = differs(now, before)

    name = learner_name(cell)
    lines = wrapped(f"{name}, k = {key.k}, T = {key.horizon:,} rounds, random seed {key.seed}")
    if not why_it_ran:
        lines.append("Nothing changed: the cell is up to date, and did not run.")
    else:
        lines += wrapped(f"It ran because {why_it_ran}.")
        if not before:
            lines.append("There is no earlier result to compare it with.")
        elif not moved:
            lines.append("Nothing changed: every reward is the same as before.")

    yardstick = YARDSTICKS[rows.yardstick(cell).kind]
    lines.append("")
    if before and moved:
        lines += columns([["", "now", "before"], *_numbers([now, before], yardstick)])
        lines += _final_set(now, "  final set now:     ")
        lines += _final_set(before, "  final set before:  ")
        lines += wrapped(f'"Before" is {source}.')
    else:
        lines += columns(_numbers([now], yardstick))
        lines += _final_set(now, "  final set:  ")

    log = log_of(cell.path)
    if log.is_file() and log.stat().st_size:
        lines += ["", f"What the learner printed is in {log}"]
    if moved:
        target = cell.setting.cell_path(key).parent.parent
        if key not in cell.study.grid():
            target = cell.study.folder
        lines += ["", "One run can move by chance. To test the change on more runs:"]
        lines.append(f"  {typed('snakemake')} --cores 8 {shlex.quote(f'{target}/')}")
    return lines


def _numbers(rows: list[RunRow], yardstick: str) -> list[list[str]]:
    return [
        [f"regret against {yardstick}", *(number(row["regret"], 5) for row in rows)],
        ["exploration rounds", *(f"{row['explore_rounds']:,}" for row in rows)],
        ["final set's mean reward", *(number(row["seed_set_reward"], 4) for row in rows)],
    ]


def _final_set(row: RunRow, title: str) -> list[str]:
    labels = json.loads(row["seed_set"])
    text = ", ".join(labels[:MOST_LABELS]) or "(empty)"
    if len(labels) > MOST_LABELS:
        text += f" and {len(labels) - MOST_LABELS} more"
    return wrapped(text, title)[:3]
