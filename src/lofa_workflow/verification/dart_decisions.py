"""Count the runs in which DART accepted or rejected a node. A cell does not record that."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.tables import read_table, to_csv
from lofa.errors import LofaError
from lofa.experiment.cell import Cell, Key, simulate
from lofa.files import write_text
from lofa.learners.dart import dart
from lofa.networks.network import Network
from lofa_workflow.studies.config import load_study_at

DART = "dart"
COUNTS = ["runs", "runs_accepting", "runs_rejecting"]


class Decisions(NamedTuple):
    cell: Cell
    accepted: int  # nodes
    rejected: int


def watch_dart(network: Network, model: str, key: Key, **options: Any) -> Decisions:
    """Simulate a cell of DART, and read its own variables once it has ended."""
    frames = []

    def watched(*problem: Any) -> Any:
        exploration: Any = dart(*problem)
        frames.append(exploration.gi_frame)  # a frame that is held keeps its last variables
        return exploration

    cell = simulate(network, model, watched, key, **options)
    variables = frames[0].f_locals
    accepted, undecided = len(variables["accepted"]), len(variables["undecided"])
    return Decisions(cell, accepted, rejected=network.n - accepted - undecided)


def write_dart_decisions(runs_csv: Path, output: Path) -> None:
    """Play each of DART's runs in a study again, and count its decisions in each setting."""
    study = load_study_at(runs_csv.parent)
    runs = read_table(runs_csv)
    runs = runs[runs.algorithm == DART]
    if runs.empty or any(setting.task for setting in study.settings):
        fix = "Ask for results/sensitivity/dart_decisions.csv."
        raise LofaError(f"the study {study.name} does not run {DART} on networks alone. {fix}")
    rows = []
    for setting in study.settings:
        network = Network.load(setting.network_path)
        decisions = []
        for run in runs[runs.variant == setting.variant].itertuples():
            key = Key(DART, run.k, run.horizon, run.seed)
            found = watch_dart(network, setting.model, key, shuffle=study.shuffle)
            if not found.cell.rewards_sha256.startswith(run.rewards_sha256):
                path = setting.cell_path(key)
                raise LofaError(f"{path} is not a run of lofa's own DART, so it cannot be counted.")
            decisions.append(found)
        rows.append(
            {
                "variant": setting.variant,
                "runs": len(decisions),
                "runs_accepting": sum(each.accepted > 0 for each in decisions),
                "runs_rejecting": sum(each.rejected > 0 for each in decisions),
            }
        )
    write_text(output, to_csv(pd.DataFrame(rows)))
