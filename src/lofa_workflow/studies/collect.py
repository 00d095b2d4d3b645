"""Check each of a study's files against what its path promises, and tabulate them."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.tables import CURVE_POINTS, NAMES, short_horizon_warnings, tabulate, write_tables
from lofa.errors import LofaError
from lofa.experiment.cell import TASK, Cell, Key
from lofa.experiment.yardstick import Yardstick
from lofa.files import read_bytes
from lofa.learners.notes import Note
from lofa.networks.network import Network
from lofa_workflow.studies.config import study_from
from lofa_workflow.studies.parameter_columns import with_cell_paths, with_notes, with_parameters
from lofa_workflow.studies.study import Setting, Study

REPAIR = "Delete it and run again."


def write_study_tables(folder: Path, *, config: dict[str, Any]) -> None:
    """Write runs.csv, regret.csv, reward.csv and greedy.csv of the study in `folder`."""
    warnings: list[str] = []
    write_tables(folder, collect(study_from(folder, config), warnings))
    for warning in warnings:
        print(f"lofa: warning: {warning}", file=sys.stderr)


def collect(study: Study, warnings: list[str] | None = None) -> dict[str, pd.DataFrame]:
    """Return the study's tables, and add to `warnings`. Only files of its grid are ever read."""
    parts = []
    notes: list[Mapping[str, Note]] = []
    learners = {each.shown: each.learner() for each in study.learners.values()}
    for setting in study.settings:
        yardsticks = checked_yardsticks(study, setting)
        cells = _keeping_notes(checked_cells(study, setting, study.grid()), notes)
        tables = tabulate(cells, yardsticks, study.reward_horizon, study.names, curve_points(study))
        if warnings is not None:
            where = f"{setting.variant}: " if setting.variant else ""
            warnings += [where + text for text in short_horizon_warnings(tables, learners)]
        for name in ("regret", "greedy"):
            tables[name] = with_yardstick(tables[name], study, yardsticks)
        parts.append({name: with_variant(table, setting) for name, table in tables.items()})
    joined = {name: pd.concat([part[name] for part in parts], ignore_index=True) for name in NAMES}
    for name in ("runs", "regret"):
        joined[name] = with_parameters(joined[name], study, name)
    joined["runs"] = with_cell_paths(with_notes(joined["runs"], study, notes), study)
    return joined


def _keeping_notes(cells: Iterable[Cell], notes: list[Mapping[str, Note]]) -> Iterator[Cell]:
    for cell in cells:
        notes.append(cell.notes)
        yield cell


def curve_points(study: Study) -> int:
    """Return how many points a curve has. Several variants have smaller panels, and need fewer."""
    return CURVE_POINTS // min(4, len(study.settings))


def with_yardstick(table: pd.DataFrame, study: Study, yardsticks: list[Yardstick]) -> pd.DataFrame:
    """In a study with a task, say whether each row's regret is against greedy or the optimum."""
    if not any(each.task for each in study.settings):
        return table
    return table.assign(yardstick=table.k.map({each.k: each.kind for each in yardsticks}))


def with_variant(table: pd.DataFrame, setting: Setting) -> pd.DataFrame:
    return table.assign(variant=setting.variant) if setting.variant else table


def origin_of(setting: Setting) -> tuple[str, str]:
    """Return the digest and the model that the setting's cells and yardsticks must name."""
    if setting.task:
        return json.loads(read_bytes(setting.problem_path))["sha256"], TASK
    return Network.load(setting.network_path).digest(), setting.model


def checked_yardsticks(study: Study, setting: Setting) -> list[Yardstick]:
    origin, yardsticks = origin_of(setting), []
    for k in study.ks:
        path = setting.greedy_path(k)
        yardstick = Yardstick.load(path)
        if (yardstick.k, yardstick.network, yardstick.model) != (k, *origin):
            raise LofaError(f"{path} is misplaced: it is for another k, network or model. {REPAIR}")
        yardsticks.append(yardstick)
    return yardsticks


def checked_cells(study: Study, setting: Setting, keys: Iterable[Key]) -> Iterator[Cell]:
    """Yield the sound cells one at a time, and then name all the others in one error."""
    origin, faults = origin_of(setting), []
    for key in keys:
        path = setting.cell_path(key)
        try:
            cell = Cell.load(path)
        except LofaError as error:
            faults.append(str(error))
            continue
        if cell.key != key:
            faults.append(f"{path} is misplaced: it holds {cell.key}. {REPAIR}")
        elif (cell.network, cell.model) != origin:
            faults.append(f"{path} is misplaced: it ran on another network or model. {REPAIR}")
        elif cell.trace is None and key.horizon == study.reward_horizon:
            faults.append(f"{path} has no reward trace, which the figures need. {REPAIR}")
        else:
            yield cell
    if faults:
        raise LofaError("\n".join(["no table was made, because of these cells:", *faults]))
