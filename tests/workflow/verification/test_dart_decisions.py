"""The count of DART's decisions can be other than zero."""

from pathlib import Path

import numpy as np
import pytest

from lofa.experiment.cell import Key, simulate
from lofa.learners.dart import dart
from lofa.networks.network import Network
from lofa_workflow.verification.dart_decisions import write_dart_decisions

CONFIG = "{graph: {dataset: karate}, algorithms: [dart], k: [1], horizons: [9], seeds: 1}"


@pytest.mark.parametrize(("chance", "notes"), [(1.0, {"accepted": 1, "rejected": 7}), (0.01, {})])
def test_the_hub_of_a_star_is_accepted_only_if_it_stands_out(chance, notes):
    """With probability 1 the hub earns 1 and a leaf 1/8, so all are decided in the same sweep."""
    leaves = np.arange(1, 8, dtype=np.int32)
    star = Network(list("abcdefgh"), np.zeros(7, np.int32), leaves, np.full(7, chance))
    assert simulate(star, "independent-cascade", dart, Key("dart", 1, 5_000, 0)).notes == notes


@pytest.mark.parametrize(
    ("runs", "counts"),
    [
        ("algorithm\ndart\ndart\netcg", [",2,0,0"]),
        (
            "algorithm,variant,accepted,rejected\ndart,b,0,3\ndart,b,1,2\ndart,a,,\nmine,a,yes,9",
            ["b,2,1,2", "a,1,0,0"],
        ),
    ],
)
def test_runs_are_counted_by_setting(tmp_path, monkeypatch, runs, counts):
    monkeypatch.chdir(tmp_path)
    for name, text in {"config/s.yaml": CONFIG, "results/s/runs.csv": runs}.items():
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text(text, "utf-8")
    write_dart_decisions(Path("results/s/runs.csv"), Path("counts.csv"))
    header = "variant,runs,runs_accepting,runs_rejecting"
    assert Path("counts.csv").read_text("utf-8").splitlines() == [header, *counts]
