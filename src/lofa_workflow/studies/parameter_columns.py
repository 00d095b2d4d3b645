"""The columns that a study's learners add to its tables: their parameters and their notes."""

import json
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from lofa.errors import LofaError
from lofa.learners.notes import Note
from lofa_workflow.studies.study import Study

# Our own columns. A parameter or a note that has one of these names gets a prefix.
IN_RUNS = (
    *("algorithm", "k", "horizon", "seed", "cumulative_reward", "regret", "explore_rounds"),
    *("seed_set", "committed", "seed_set_reward", "rewards_sha256", "rise_rounds", "step_height"),
    *("variant", "cell"),
)
IN_REGRET = (
    *("runs", "regret_mean", "regret_sd", "regret_low", "regret_high", "explore_rounds_mean"),
    *("committed_share", "share_of_greedy", "yardstick"),
)
MAX_NOTE_COLUMNS = 256


def parameter_columns(study: Study, table: str) -> dict[str, str]:
    """Return each parameter's column in the table "runs" or "regret"."""
    names = (name for each in study.learners.values() for name in each.parameters)
    return _columns(names, IN_RUNS if table == "runs" else IN_RUNS + IN_REGRET, "parameter_")


def note_columns(study: Study, names: Iterable[str]) -> dict[str, str]:
    """Return each note's column in runs.csv."""
    return _columns(names, [*IN_RUNS, *parameter_columns(study, "runs").values()], "note_")


def with_parameters(rows: pd.DataFrame, study: Study, table: str) -> pd.DataFrame:
    """Add the parameters of each row's learner, to the table "runs" or "regret"."""
    of_learner = {each.shown: each.parameters for each in study.learners.values()}
    given = [of_learner[algorithm] for algorithm in rows.algorithm]
    written = [{name: _written(value) for name, value in each.items()} for each in given]
    return _with_values(rows, parameter_columns(study, table), written)


def with_notes(runs: pd.DataFrame, study: Study, notes: list[Mapping[str, Note]]) -> pd.DataFrame:
    """`notes` has those of each row."""
    columns = note_columns(study, (name for each in notes for name in each))
    if len(columns) > MAX_NOTE_COLUMNS:
        raise LofaError(
            f"the runs of {study.name} note {len(columns):,} different names, such as "
            f"{list(columns)[-1]!r}, but runs.csv takes {MAX_NOTE_COLUMNS}. Give lofa.note the "
            "same names in every run, and put what varies in the values."
        )
    return _with_values(runs, columns, notes)


def with_cell_paths(runs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """Parameters make a cell's path hard to guess. `runs` has a row for each cell, in order."""
    if not parameter_columns(study, "runs"):
        return runs
    paths = (setting.cell_path(key) for setting in study.settings for key in study.grid())
    return runs.assign(cell=[path.as_posix() for path in paths])


def _columns(names: Iterable[str], taken: Collection[str], prefix: str) -> dict[str, str]:
    columns = {name: name for name in names}
    for name in columns:
        if name in taken:
            column = prefix + name
            while column in taken or column in columns.values():
                column = prefix + column
            columns[name] = column
    return columns


def _with_values(
    table: pd.DataFrame, columns: dict[str, str], rows: Collection[Mapping[str, Any]]
) -> pd.DataFrame:
    """As objects, whole numbers stay whole beside an empty field, and no digit is rounded off."""
    values = {column: [row.get(name) for row in rows] for name, column in columns.items()}
    return table.join(pd.DataFrame(values, table.index, dtype=object))


def _written(value: Any) -> Any:
    """Text and numbers stay as they are. True, None, a list or a mapping is written in JSON."""
    if type(value) in (str, int, float):
        return value
    return json.dumps(value, ensure_ascii=False, sort_keys=True)
