"""Compare a replayed run with the stored cell, or else with its row in a table of runs."""

import json
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lofa.errors import LofaError
from lofa.experiment.cell import Cell
from lofa_extras.replay.running import Replay

COMPARED = ["rewards_sha256", "explore_rounds", "seed_set", "cumulative_reward"]
HASH_SEED = (
    "This Python orders a set of strings otherwise than a study's jobs do. If the code loops "
    "over one, start Python with PYTHONHASHSEED=0."
)


class Comparison(NamedTuple):
    equal: bool | None  # None if nothing is stored
    text: str


def compare(replay: Replay, cell: Cell) -> Comparison:
    path = replay.setting.cell_path(cell.key)
    if (replay.address.folder / path).exists():
        try:
            return _with_cell(cell, Cell.load(replay.address.folder / path))
        except LofaError as error:
            return Comparison(None, f"The run was not compared: {error}")
    study = replay.address.study
    tables = [  # a fresh clone has the first, and a folder from `lofa workflow` the second
        (replay.address.folder, replay.address.results / study / "runs.csv"),
        (replay.address.workflow, Path("reference", study, "runs.csv")),
    ]
    for folder, table in tables:
        if row := _row_in(folder / table, replay):
            return _with_row(cell, row, f"its row in {table}")
    return Comparison(None, "There is no stored cell to compare this run with.")


def _with_cell(cell: Cell, stored: Cell) -> Comparison:
    if all(getattr(cell, name) == getattr(stored, name) for name in COMPARED):
        return Comparison(True, "This run equals the stored cell, in every round.")
    where = ""
    if cell.trace is not None and stored.trace is not None and cell.key == stored.key:
        differing = np.flatnonzero(cell.trace != stored.trace)
        where = f", first in round {differing[0] + 1:,}" if len(differing) else ""
    return _differs(f"the stored cell{where}", stored.cumulative_reward)


def _with_row(cell: Cell, row: dict[str, Any], source: str) -> Comparison:
    same_rewards = cell.rewards_sha256.startswith(row["rewards_sha256"])  # a table has its start
    same_set = cell.seed_set == json.loads(row["seed_set"])
    if same_rewards and same_set and cell.explore_rounds == row["explore_rounds"]:
        return Comparison(True, f"This run equals {source}, in every round.")
    return _differs(source, row["cumulative_reward"])


def _differs(source: str, reward: float) -> Comparison:
    text = f"This run differs from {source}. That has a cumulative reward of {reward:,.6g}."
    return Comparison(False, f"{text} {HASH_SEED}" if sys.flags.hash_randomization else text)


def _row_in(table: Path, replay: Replay) -> dict[str, Any] | None:
    if not table.is_file():
        return None
    from lofa.analysis.tables import read_table  # pandas takes longer than many a cell

    key = replay.address.key._replace(algorithm=replay.algorithm)
    try:
        runs = read_table(table, [*key._fields, *COMPARED])
    except LofaError:
        return None
    for column, value in (key._asdict() | {"variant": replay.address.variant}).items():
        runs = runs[runs[column] == value]
    return next(iter(runs.dropna(subset=COMPARED).to_dict("records")), None)
