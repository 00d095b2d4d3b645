"""The committed results come from the committed code."""

import pandas as pd
import pytest
from project import ROOT

from lofa.analysis.verdicts import claims_csv
from lofa_extras.cli.spot_check import spot_check

PAPER = ROOT / "results/paper"


@pytest.mark.parametrize("name", ["runs.csv", "greedy.csv"])
def test_the_papers_tables_are_the_reference(name):
    assert (PAPER / name).read_bytes() == (ROOT / "reference/paper" / name).read_bytes()


def test_the_papers_verdicts_follow_from_its_runs():
    assert claims_csv(PAPER / "runs.csv") == (PAPER / "claims.csv").read_text()


@pytest.mark.usefixtures("paper_edges")
def test_cells_of_the_reference_are_reproduced(monkeypatch, data_folder):
    monkeypatch.setenv("LOFA_DATA", str(data_folder))
    monkeypatch.chdir(ROOT)
    runs = pd.read_csv(PAPER / "runs.csv").query("seed == 0")
    cells = [f"{run.algorithm}/k{run.k}/T{run.horizon}/seed0" for run in runs.itertuples()]
    finding = spot_check("paper", cells, 0)
    assert (finding.verdict, len(finding.checked)) == ("identical", 45), str(finding)
