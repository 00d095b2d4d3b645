"""What a cell gave, beside what it gave before."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from lofa.analysis.names import YARDSTICKS
from lofa.analysis.tables import read_table, run_row
from lofa.errors import LofaError
from lofa.experiment.cell import Cell, Key
from lofa.experiment.yardstick import Yardstick
from lofa.learners.registry import with_caveat
from lofa_workflow.formatting import number
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.job import run_job
from lofa_workflow.jobs.plan import Job, options_of
from lofa_workflow.jobs.pool import Pool
from lofa_workflow.studies.results import Place
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.layout import capped, columns, wrapped

COMPARED = ("regret", "explore_rounds", "seed_set", "seed_set_reward", "rewards_sha256")
MOST_LABELS = 20
Row = dict[str, Any]


def cells_report(cells: dict[str, Place], reasons: dict[str, str], pool: Pool) -> list[str]:
    """`reasons` says why each cell ran, of those that did."""
    if len(cells) == 1:
        return _cell_report(*next(iter(cells.items())), reasons, pool)
    rows = [["cell", "regret", "before", "exploration rounds", ""]]
    for path, (study, setting, key) in cells.items():
        now, before, _ = _now_and_before(path, cells[path], ran := path in reasons, pool)
        state = "changed" if _differs(now, before) else "new" if ran and not before else "unchanged"
        name = key._replace(algorithm=with_caveat(study.names.get(key.algorithm, key.algorithm)))
        regrets = [number(row["regret"], 5) if row else "-" for row in (now, before)]
        rows.append([f"{setting.folder}: {name}", *regrets, f"{now['explore_rounds']:,}", state])
    return capped(columns(rows, left=(0, 4)), 22, "the study's summary")


def _cell_report(path: str, place: Place, reasons: dict[str, str], pool: Pool) -> list[str]:
    study, _, key = place
    now, before, kind = _now_and_before(path, place, path in reasons, pool)
    name = with_caveat(study.names.get(key.algorithm, key.algorithm))
    lines = wrapped(f"{name}, k = {key.k}, T = {key.horizon:,} rounds, random seed {key.seed}")
    if path not in reasons:
        lines.append("Nothing changed: the cell is up to date, and did not run.")
    else:
        lines += wrapped(f"It ran because {reasons[path]}.")
    moved = _differs(now, before)
    if before and not moved:
        lines.append("Nothing changed: every reward is the same as before.")
    elif path in reasons and not before:
        lines.append("There is no earlier result to compare it with.")

    shown = [now, before] if before and moved else [now]
    rows = [
        [f"regret against {YARDSTICKS[kind]}", *(number(row["regret"], 5) for row in shown)],
        ["exploration rounds", *(f"{row['explore_rounds']:,}" for row in shown)],
        ["final set's mean reward", *(number(row["seed_set_reward"], 4) for row in shown)],
    ]
    lines += ["", *columns([["", "now", "before"], *rows] if moved else rows)]
    titles = ["  final set now:     ", "  final set before:  "] if moved else ["  final set:  "]
    for title, row in zip(titles, shown, strict=True):
        lines += wrapped(_labels(json.loads(row["seed_set"])), title)[:3]
    log = Path("logs", *Path(path).parts[1:]).with_suffix(".log")
    if log.is_file() and log.stat().st_size:
        lines += ["", f"What the learner printed is in {log}"]
    if moved:
        advice = f"To test the change on every run: snakemake --cores 8 {study.name}"
        lines += ["", f"One run can move by chance. {advice}"]
    return lines


def _differs(now: Row, before: Row | None) -> bool:
    return before is not None and any(now[name] != before[name] for name in COMPARED)


def _labels(labels: list[str]) -> str:
    more = f" and {len(labels) - MOST_LABELS} more" if len(labels) > MOST_LABELS else ""
    return ", ".join(labels[:MOST_LABELS]) + more or "(empty)"


def _now_and_before(path: str, place: Place, ran: bool, pool: Pool) -> tuple[Row, Row | None, str]:
    """Return the rows that runs.csv would have, and the yardstick's kind."""
    study, setting, key = place
    cell, yardstick = Cell.load(Path(path)), _yardstick(setting, key.k, pool)

    def row(each: Cell) -> Row:
        return run_row(each, key.horizon * yardstick.value - each.cumulative_reward)

    before = None
    if ran:
        with suppress(LofaError):  # today's yardstick says nothing of another problem's cell
            old = Cell.load(previous_results.copy_of(path))
            same = (old.key, old.network, old.model) == (key, cell.network, cell.model)
            before = row(old) if same and not previous_results.had_other_inputs(path) else None
        before = before or _tabulated(study, setting, key)
    return row(cell), before, yardstick.kind


def _yardstick(setting: Setting, k: int, pool: Pool) -> Yardstick:
    """A cell does not need its yardstick, so that may be missing or stale. Then make it."""
    path, problem = setting.greedy_path(k), str(setting.problem_path)
    if recipes.Check(options_of).why_stale(str(path)):
        print("Finding the set that regret is measured against, once ...", file=sys.stderr)
        log = str(Path("logs", *path.parts[1:]).with_suffix(".log"))
        function = "lofa.experiment.yardstick:write_yardstick"
        run_job(pool, Job([problem], [str(path)], []), function, [problem, path], log, {})
    return Yardstick.load(path)


def _tabulated(study: Study, setting: Setting, key: Key) -> Row | None:
    """A fresh clone has no cells, but it has the committed runs.csv."""
    wanted = (study.names.get(key.algorithm), *key[1:], setting.variant)
    with suppress(LofaError):
        runs = read_table(study.folder / "runs.csv", [*Key._fields, *COMPARED])
        for row in runs[(runs.seed == key.seed) & (runs.k == key.k)].to_dict("records"):
            if tuple(row[name] for name in (*Key._fields, "variant")) == wanted:
                return dict(row)
    return None
