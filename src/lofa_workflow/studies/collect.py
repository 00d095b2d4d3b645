"""Check each of a study's files against what its path promises, and tabulate them."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.tables import CURVE_POINTS, NAMES, short_horizon_warnings, tabulate, write_tables
from lofa.errors import LofaError
from lofa.experiment.cell import TASK, Cell
from lofa.experiment.yardstick import Yardstick
from lofa.files import read_bytes
from lofa.networks.network import Network
from lofa_workflow.studies.config import study_from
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
    learners = {each.shown: each.learner() for each in study.learners.values()}
    for setting in study.settings:
        origin = origin_of(setting)
        yardsticks = [_yardstick(setting.greedy_path(k), k, origin) for k in study.ks]
        points = CURVE_POINTS // min(4, len(study.settings))  # panels are smaller
        cells = _cells(study, setting, origin)
        tables = tabulate(cells, yardsticks, study.reward_horizon, study.names, points)
        if warnings is not None:
            where = f"{setting.variant}: " if setting.variant else ""
            warnings += [where + text for text in short_horizon_warnings(tables, learners)]
        if any(each.task for each in study.settings):
            for table in (tables["regret"], tables["greedy"]):
                table["yardstick"] = table.k.map({each.k: each.kind for each in yardsticks})
        for table in tables.values() if setting.variant else []:
            table["variant"] = setting.variant
        parts.append(tables)
    return {name: pd.concat([part[name] for part in parts], ignore_index=True) for name in NAMES}


def origin_of(setting: Setting) -> tuple[str, str]:
    """Return the digest and the model that the setting's cells and yardsticks must name."""
    if setting.task:
        return json.loads(read_bytes(setting.problem_path))["sha256"], TASK
    return Network.load(setting.network_path).digest(), setting.model


def _yardstick(path: Path, k: int, origin: tuple[str, str]) -> Yardstick:
    yardstick = Yardstick.load(path)
    if (yardstick.k, yardstick.network, yardstick.model) != (k, *origin):
        raise LofaError(f"{path} is misplaced: it is for another k, network or model. {REPAIR}")
    return yardstick


def _cells(study: Study, setting: Setting, origin: tuple[str, str]) -> Iterator[Cell]:
    faults = []
    for key in study.grid():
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
