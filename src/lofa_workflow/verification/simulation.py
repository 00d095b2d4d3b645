"""Simulate again what a committed study reports: its greedy sets, and a sample of its cells."""

import json
import multiprocessing
import operator
import os
import random
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import TypeVar

import numpy as np
import pandas as pd

from lofa.analysis.tables import (
    as_stored,
    greedy_row,
    read_table,
    regret_of,
    run_row,
    trace_columns,
)
from lofa.experiment.cell import Cell, simulate
from lofa.experiment.yardstick import Yardstick
from lofa.networks.network import Network
from lofa_workflow.formatting import listed
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.verification.comparison import GROUP, in_variant
from lofa_workflow.verification.differences import differences
from lofa_workflow.verification.networks import Networks
from lofa_workflow.verification.record import (
    Record,
    Yardsticks,
    differing_columns,
    problem_of,
    rows_by_cell,
    table_bytes,
)

STRATUM = ["variant", "algorithm", "k"]  # the rows that share these are sampled together
MOST_PROCESSES = 4
Result = TypeVar("Result")


def sample(record: Record, known: Record, per_stratum: int, rng: random.Random) -> list[int]:
    """Choose rows of a study's runs.csv to simulate, other than the cells of `known`.

    A forgery that moves a mean must change many rows a little, or a few by much. So each stratum
    gives random rows, from its short horizons to its long ones, and each setting gives its most
    unusual row.
    """
    known_cells = rows_by_cell(known)
    unknown = [row for cell, row in rows_by_cell(record).items() if cell not in known_cells]
    usual = record.runs.groupby(GROUP).regret.transform("median")
    oddness = (record.runs.regret - usual).abs() / (1 + usual.abs())
    runs = record.runs.assign(oddness=oddness).iloc[unknown]
    chosen = set(runs.groupby("variant").oddness.idxmax())
    for _, stratum in runs.groupby(STRATUM):
        parts = np.array_split(stratum.index.to_numpy(), min(per_stratum, len(stratum)))
        chosen.update(rng.choice(part.tolist()) for part in parts)
    return sorted(chosen)


class Simulation:
    """Starts from the paper study, whose files the rules have brought up to date."""

    def __init__(self, paper: Study) -> None:
        self._networks = Networks()
        self._yardsticks: dict[tuple[str, int], Yardstick] = {}  # by problem and k
        for setting in paper.settings:
            self._networks.reuse_edges_of(setting)
            for k in paper.ks:
                self._yardsticks[problem_of(setting), k] = Yardstick.load(setting.greedy_path(k))

    def greedy_faults(self, study: Study, rng: random.Random) -> list[str]:
        """Measure each set of greedy.csv again. In one setting, choose the sets again too."""
        path = study.folder / "greedy.csv"
        stored = read_table(path, ["k", "seed_set"])
        unknown = [each for each in study.settings if not self._is_measured(each, study.ks)]
        chosen_again = rng.choice(unknown) if unknown else None
        calls: dict[tuple[str, int], Callable[[], Yardstick]] = {}
        for setting in unknown:
            network = self._networks.of(setting)
            # The set for the largest k begins with each of the others.
            order = _largest_set(stored[stored.variant == setting.variant], network)
            for k in reversed(study.ks):
                choose = setting is chosen_again and k == study.ks[-1]
                measure = partial(Yardstick.measure, network, setting.model, k)
                calls[problem_of(setting), k] = partial(measure, order=[] if choose else order)
        self._yardsticks.update(zip(calls, _side_by_side(list(calls.values())), strict=True))
        yardsticks = self.yardsticks(study).items()
        rows = [greedy_row(each) | {"variant": variant} for (variant, _), each in yardsticks]
        return differences({path: table_bytes(pd.DataFrame(rows))}, "playing greedy's sets again")

    def yardsticks(self, study: Study) -> Yardsticks:
        """Return what `greedy_faults` has measured, without the table's rounding."""
        return {
            (setting.variant, k): self._yardsticks[problem_of(setting), k]
            for setting in study.settings
            for k in study.ks
        }

    def cell_faults(self, record: Record, rows: list[int]) -> Iterator[str]:
        """Simulate the cells in these rows of runs.csv, and compare every column."""
        study, cells, yardsticks = record.study, record.cells(), self.yardsticks(record.study)
        networks = {setting.variant: self._networks.of(setting) for setting in study.settings}
        calls: list[Callable[[], Cell]] = []
        for row in rows:
            setting, key = cells[row]
            learner = study.learners[key.algorithm].learner()
            run = partial(simulate, networks[setting.variant], setting.model, learner, key)
            traced = key.horizon == study.reward_horizon
            calls.append(partial(run, trace=traced, shuffle=study.shuffle))
        for row, cell in zip(rows, _side_by_side(calls), strict=True):
            setting, key = cells[row]
            regret = regret_of(cell, yardsticks[setting.variant, key.k].value)
            fresh = run_row(cell, regret) | trace_columns(cell, cell.trace is not None)
            fresh = as_stored(pd.DataFrame([fresh])).iloc[0].to_dict()
            if columns := differing_columns(record.runs.iloc[row].to_dict(), fresh, ["variant"]):
                name = in_variant(setting.variant, key)
                yield f"{record.place(row)} is not what {name} gives now, in {listed(columns)}."

    def _is_measured(self, setting: Setting, ks: list[int]) -> bool:
        return all((problem_of(setting), k) in self._yardsticks for k in ks)


def _side_by_side(calls: list[Callable[[], Result]]) -> list[Result]:
    """Return what each call returns. The rule `verify` runs alone, so it may use several cores."""
    processes = min(MOST_PROCESSES, os.cpu_count() or 1)
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        return list(pool.map(operator.call, calls))


def _largest_set(stored: pd.DataFrame, network: Network) -> list[int]:
    """If it cannot be read, greedy chooses a set, and the comparison then names the line."""
    try:
        return network.indices(json.loads(stored.seed_set[stored.k == stored.k.max()].item()))
    except (ValueError, TypeError):
        return []
