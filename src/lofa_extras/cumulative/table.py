"""cumulative.csv: the regret so far in each round, from the runs that store every reward."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from lofa.analysis import tables
from lofa.experiment.cell import Cell
from lofa.files import write_text
from lofa_workflow.studies import collect
from lofa_workflow.studies.config import study_from
from lofa_workflow.studies.study import Setting, Study


def write_cumulative(output: Path, *, config: dict[str, Any]) -> None:
    study = study_from(output.parent, config)
    parts = [_of_setting(study, setting) for setting in study.settings]
    write_text(output, tables.to_csv(pd.concat(parts, ignore_index=True)))


def _of_setting(study: Study, setting: Setting) -> pd.DataFrame:
    yardsticks = collect.checked_yardsticks(study, setting)
    best_reward = {each.k: each.value for each in yardsticks}
    traced = [key for key in study.grid() if key.horizon == study.reward_horizon]
    curves = defaultdict(list)
    for cell in collect.checked_cells(study, setting, traced):
        curve = regret_curve(cell, best_reward[cell.key.k], collect.curve_points(study))
        curves[study.names[cell.key.algorithm], cell.key.k].append(curve)

    means = [_mean_curve(name, k, of_runs) for (name, k), of_runs in curves.items()]
    extra = tables.extra_decimals(setting.model, yardsticks[0].value)
    table = pd.concat(means, ignore_index=True).round(tables.REGRET_DECIMALS + extra)
    return collect.with_variant(collect.with_yardstick(table, study, yardsticks), setting)


def regret_curve(cell: Cell, best_reward: float, points: int) -> pd.Series:
    """Return one run's regret so far, indexed by the round."""
    assert cell.trace is not None
    rounds = tables.plotted_rounds(1, cell.key.horizon, points)
    earned = np.cumsum(cell.trace, dtype=np.float64)[rounds - 1] / cell.unit
    regret = rounds * best_reward - earned
    # A task's trace is rounded and its total is not, so end on the very number of runs.csv.
    regret[-1] = tables.run_row(cell, tables.regret_of(cell, best_reward))["regret"]
    return pd.Series(regret, index=rounds)


def _mean_curve(algorithm: str, k: int, curves: list[pd.Series]) -> pd.DataFrame:
    # Sorted as runs.csv is. Otherwise pandas sums another way, and may round a mean differently.
    by_round = pd.concat(curves).sort_index(kind="stable").groupby(level=0)
    table = by_round.agg(runs="size", regret_mean="mean", regret_sd="std")
    table = table.reset_index(names="round")
    table.insert(0, "algorithm", algorithm)
    table.insert(1, "k", k)
    return table
