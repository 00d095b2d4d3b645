"""Compare a run with what was stored of it, as two rows of runs.csv."""

import io
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from lofa.analysis.tables import as_stored, run_row, to_csv, trace_columns
from lofa.experiment.cell import Cell
from lofa_workflow.studies.parameter_columns import note_columns, parameter_columns, with_notes
from lofa_workflow.studies.study import Study
from lofa_workflow.verification.dart_decisions import DECISIONS

Fields = dict[str, str]  # a row, as its file spells it


def read_fields(table: Path | io.StringIO) -> list[Fields]:
    fields: list[Fields] = pd.read_csv(table, dtype=str, na_filter=False).to_dict("records")
    return fields


def as_fields(table: pd.DataFrame) -> list[Fields]:
    return read_fields(io.StringIO(to_csv(table)))


def as_table(rows: list[Fields]) -> pd.DataFrame:
    """Return these rows as `read_table` would read them."""
    return as_stored(pd.DataFrame(rows, dtype=object))


def fields_of(study: Study, cells: Iterable[Cell]) -> list[Fields]:
    """Return what each cell alone decides of its row. It holds one cell's trace at a time."""
    rows, notes, names = [], [], study.names
    for cell in cells:
        row = run_row(cell, regret=0) | trace_columns(cell, cell.trace is not None)
        rows.append(row | {"algorithm": names.get(cell.key.algorithm, cell.key.algorithm)})
        notes.append(cell.notes)
    if not rows:
        return []
    return as_fields(with_notes(pd.DataFrame(rows).drop(columns="regret"), study, notes))


def differing_columns(study: Study, run: Fields, stored: Fields) -> list[str]:
    """Leave out the columns that no cell decides, and DART's notes if `stored` lacks their columns.

    Releases up to 1.0 kept no notes, and DART's are the only ones that their runs can have now.
    """
    ignored = {"regret", "variant", "cell", *parameter_columns(study, "runs").values()}
    ignored |= set(note_columns(study, DECISIONS).values()) - stored.keys()
    return [
        column
        for column in run | stored
        if column not in ignored and not is_same(run.get(column, ""), stored.get(column, ""))
    ]


def is_same(field: str, other: str) -> bool:
    """A program that saved the table again may have spelled 3 as 3.0."""
    return field == other or f"{field}.0" == other or field == f"{other}.0"
