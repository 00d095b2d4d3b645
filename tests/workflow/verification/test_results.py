"""The committed results come from the committed code."""

import json

import pandas as pd
import pytest
from project import ROOT

from lofa.verdict.claims import CLAIMS, claims_csv
from lofa.verdict.table import statements_csv
from lofa_extras.cli import main
from lofa_workflow.pages.replication import STUDIES
from lofa_workflow.review import tables_from_cells
from lofa_workflow.verification.checksums import checksum_faults

PAPER = ROOT / "results/paper"


@pytest.mark.parametrize("name", ["runs.csv", "greedy.csv"])
def test_the_papers_tables_are_the_reference(name):
    assert (PAPER / name).read_bytes() == (ROOT / "reference/paper" / name).read_bytes()


@pytest.mark.parametrize("study", STUDIES)
def test_the_verdicts_follow_from_the_runs(study):
    folder = ROOT / "results" / study
    assert claims_csv(folder / "runs.csv") == (folder / "claims.csv").read_text("utf-8")
    statements = statements_csv(folder / "runs.csv", folder / "reward.csv")
    assert statements == (folder / "statements.csv").read_text("utf-8")


def test_the_large_studies_tables_have_their_checksums():
    results = ROOT / "results"
    assert not checksum_faults(tables_from_cells(results), results / "checksums.csv")


def test_every_studys_claims_mark_the_stronger_tests():
    stronger = [claim.name for claim in CLAIMS if claim.stronger]
    for claims in map(pd.read_csv, ROOT.glob("results/*/claims.csv")):
        assert list(claims.stronger_than_paper) == list(claims.claim.isin(stronger))


def test_the_lead_over_etcg_is_the_ratio_of_summed_regrets_under_each_reading():
    folder = ROOT / "results/sensitivity"
    sums = pd.read_csv(folder / "regret.csv").groupby(["variant", "algorithm"]).regret_mean.sum()
    rows = pd.read_csv(folder / "statements.csv")
    rows = rows.query("statement == 'less-regret-than-etcg' and k == 'all'")
    assert len(rows) == 8
    for row in rows.itertuples():
        ratio = sums[row.variant, row.lofa] / sums[row.variant, "etcg"]
        assert row.effect == pytest.approx(ratio, abs=1e-4)


@pytest.mark.usefixtures("paper_edges")
def test_cells_of_the_reference_are_reproduced(monkeypatch, data_folder, capsys):
    monkeypatch.setenv("LOFA_DATA", str(data_folder))
    monkeypatch.chdir(ROOT)
    runs = pd.read_csv(PAPER / "runs.csv").query("seed == 0")
    cells = [f"{run.algorithm}/k{run.k}/T{run.horizon}/seed0" for run in runs.itertuples()]
    monkeypatch.setenv("LOFA_WORKFLOW", str(ROOT))
    main(["verify", "--json", *cells])
    finding = json.loads(capsys.readouterr().out)
    assert (finding["verdict"], len(finding["checked"])) == ("identical", 45), finding
