"""Compare a replayed run with the stored cell, or else with its row in a table of runs."""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lofa.errors import LofaError
from lofa.experiment.cell import Cell
from lofa_extras.replay.running import Replay
from lofa_workflow.formatting import listed

PLAYED = ["rewards_sha256", "explore_rounds", "seed_set", "cumulative_reward"]
HASH_SEED = (
    "This Python orders a set of strings otherwise than a study's jobs do. If the code loops "
    "over one, start Python with PYTHONHASHSEED=0."
)


class Comparison(NamedTuple):
    equal: bool | None  # None if nothing is stored
    text: str


def compare_with_stored(replay: Replay, cell: Cell) -> Comparison:
    path = replay.setting.cell_path(cell.key)
    if (replay.address.folder / path).exists():
        try:
            return _with_cell(replay, cell, Cell.load(replay.address.folder / path))
        except LofaError as error:
            return Comparison(None, f"The run was not compared: {error}")
    study = replay.address.study
    tables = [  # a fresh clone has the first, and a folder from `lofa workflow` the second
        (replay.address.folder, replay.address.results / study / "runs.csv"),
        (replay.address.workflow, Path("reference", study, "runs.csv")),
    ]
    for folder, table in tables:
        if row := _row_in(folder / table, replay):
            return _with_row(replay, cell, row, f"its row in {table}")
    return Comparison(None, "There is no stored cell to compare this run with.")


def _with_cell(replay: Replay, cell: Cell, stored: Cell) -> Comparison:
    source = "the stored cell"
    if cell._replace(trace=None) == stored._replace(trace=None):  # that saves importing pandas
        return Comparison(True, f"This run equals {source}, in every round.")
    from lofa_workflow.verification.rows import fields_of

    if cell.trace is not None and stored.trace is not None and cell.key == stored.key:
        differing = np.flatnonzero(cell.trace != stored.trace)
        source += f", first in round {differing[0] + 1:,}" if len(differing) else ""
    (row,) = fields_of(replay.study, [stored])
    return _with_row(replay, cell, row, source)


def _with_row(replay: Replay, cell: Cell, row: dict[str, str], source: str) -> Comparison:
    from lofa_workflow.studies.parameter_columns import IN_RUNS
    from lofa_workflow.verification.rows import differing_columns, fields_of

    (run,) = fields_of(replay.study, [cell])
    columns = differing_columns(replay.study, run, row)
    if not set(columns) & set(PLAYED):
        notes = [column for column in columns if column not in IN_RUNS]
        but = f" Its notes differ in {listed(notes)}." if notes else ""
        return Comparison(True, f"This run equals {source}, in every round.{but}")
    reward = float(row["cumulative_reward"])
    text = f"This run differs from {source}. That has a cumulative reward of {reward:,.6g}."
    return Comparison(False, f"{text} {HASH_SEED}" if sys.flags.hash_randomization else text)


def _row_in(table: Path, replay: Replay) -> dict[str, str] | None:
    if not table.is_file():
        return None
    from lofa.analysis.tables import read_table  # pandas takes longer than many a cell
    from lofa_workflow.verification.rows import read_fields

    key = replay.address.key._replace(algorithm=replay.algorithm)
    try:
        runs = read_table(table, [*key._fields, *PLAYED]).dropna(subset=PLAYED)
    except LofaError:
        return None
    for column, value in (key._asdict() | {"variant": replay.address.variant}).items():
        runs = runs[runs[column] == value]
    return None if runs.empty else read_fields(table)[runs.index[0]]
