"""Count the runs of the study `sensitivity` in which DART accepted or rejected a node.

./run snakemake --cores 8 sensitivity && ./run python benchmarks/dart_decisions.py

It plays each of DART's cells again, checks that the rewards are the study's, and writes
results/sensitivity/dart_decisions.csv.
"""

from pathlib import Path

import pandas as pd

from lofa.analysis.tables import read_table, to_csv
from lofa.experiment.cell import Key, simulate
from lofa.files import write_text
from lofa.learners.dart import dart
from lofa.networks.network import Network

STUDY = Path("results/sensitivity")


def decisions(network: Network, key: Key) -> tuple[int, int, str]:
    """Return how many nodes DART accepted and rejected, and the digest of its rewards."""
    frames = []

    def watched(*problem):
        exploration = dart(*problem)
        frames.append(exploration.gi_frame)  # a frame that is held keeps its last variables
        return exploration

    cell = simulate(network, "independent-cascade", watched, key)
    accepted, undecided = (len(frames[0].f_locals[name]) for name in ("accepted", "undecided"))
    return accepted, network.n - accepted - undecided, cell.rewards_sha256


if __name__ == "__main__":
    rows = []
    for run in read_table(STUDY / "runs.csv").query("algorithm == 'dart'").itertuples():
        key = Key("dart", run.k, run.horizon, run.seed)
        accepted, rejected, digest = decisions(
            Network.load(STUDY / run.variant / "network.npz"), key
        )
        assert digest.startswith(run.rewards_sha256), f"{run.variant}/{key} is not the study's run"
        rows.append((run.variant, 1, accepted > 0, rejected > 0))
    table = pd.DataFrame(rows, columns=["variant", "runs", "runs_accepting", "runs_rejecting"])
    text = to_csv(table.groupby("variant", sort=False).sum().reset_index())
    write_text(STUDY / "dart_decisions.csv", text)
    print(text, end="")
