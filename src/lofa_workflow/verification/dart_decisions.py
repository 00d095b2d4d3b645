"""Count the runs in which DART accepted or rejected a node, from its notes in runs.csv."""

from pathlib import Path

import pandas as pd

from lofa.analysis.tables import read_table, to_csv
from lofa.errors import LofaError
from lofa.files import write_text
from lofa_workflow.studies.config import load_study_at
from lofa_workflow.studies.parameter_columns import note_columns

DART = "dart"
DECISIONS = ["accepted", "rejected"]  # its notes


def write_dart_decisions(runs_csv: Path, output: Path) -> None:
    write_text(output, dart_decisions_csv(runs_csv))


def dart_decisions_csv(runs_csv: Path) -> str:
    """Return a row for each setting. A run in which DART decided nothing has no notes."""
    study = load_study_at(runs_csv.parent)
    runs = read_table(runs_csv, ["algorithm"])
    runs = runs[runs.algorithm == DART]
    if runs.empty:
        fix = "Ask for results/sensitivity/dart_decisions.csv."
        raise LofaError(f"the study {study.name} does not run {DART}. {fix}")
    columns = note_columns(study, DECISIONS)
    noted = runs.reindex(columns=list(columns.values())).apply(pd.to_numeric, errors="coerce")
    decided = (noted > 0).set_axis(["runs_accepting", "runs_rejecting"], axis="columns")
    decided.insert(0, "runs", 1)
    return to_csv(decided.groupby(runs.variant, sort=False).sum().reset_index())
