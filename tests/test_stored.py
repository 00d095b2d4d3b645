"""Files that a released version wrote still open. Never rewrite those in stored/."""

from pathlib import Path

import numpy as np
import pytest

from lofa import Campaign, LofaError
from lofa.analysis.figures import draw_figures
from lofa.experiment.cell import Cell
from lofa.files import save_record
from lofa_workflow.studies.config import load_study
from lofa_workflow.verification.reference import read_results

V1 = Path(__file__).parent / "stored/v1"


@pytest.mark.parametrize("log", sorted(V1.glob("*.jsonl")), ids=lambda log: log.stem)
def test_a_campaign_log_replays_whole(log):
    assert Campaign.load(log).rounds == len(log.read_bytes().splitlines()) - 1


def test_a_cell_opens():
    """ETCG on the path a, b, c, d at p = 1: it plays each node twice, then keeps a."""
    cell = Cell.load(V1 / "cell.npz")
    assert (cell.key, cell.seed_set, cell.cumulative_reward) == (("etcg", 1, 20, 0), ["a"], 17)
    assert cell.trace.tolist() == [4, 4, 3, 3, 2, 2, 1, 1] + [4] * 12


def test_tables_open(tmp_path):
    runs, greedy = read_results(V1)
    assert (runs.regret[0], greedy.value[0]) == (3, 1)
    draw_figures(V1, tmp_path)
    assert len(list(tmp_path.iterdir())) == 4


def test_a_config_opens():
    study = load_study("study", V1)
    assert (len(study.settings), len(list(study.grid())), study.reward_horizon) == (2, 84, 200)


def test_a_newer_cell_asks_for_an_upgrade(tmp_path):
    save_record(tmp_path / "cell.npz", "lofa-cell", 4, {}, {"trace": np.zeros(1)})
    with pytest.raises(LofaError, match=r"version 4.*Upgrade"):
        Cell.load(tmp_path / "cell.npz")
