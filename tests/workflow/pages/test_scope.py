"""Only the paper's experiment gives a verdict on the paper, and its summary is short."""

import json
import shutil
from types import SimpleNamespace

import pytest
from project import ROOT

from lofa.analysis.tables import read_table, to_csv
from lofa_workflow.pages.statements import is_the_papers_experiment
from lofa_workflow.terminal.study_summary import study_summary, where_to_look


@pytest.mark.parametrize(
    ("data", "rows", "expected"),
    [
        ({}, "k > 0", True),
        ({"arcs": 16_316}, "k > 0", True),
        ({"nodes": 4039}, "k > 0", False),
        ({"source_sha256": "0" * 64}, "k > 0", False),
        ({"model": "linear-threshold"}, "k > 0", False),
        ({}, "k == 4", False),
        ({}, "horizon < 50_000", False),
        ({}, "algorithm != 'dart'", False),
    ],
)
def test_only_the_papers_experiment_gets_a_verdict(tmp_path, monkeypatch, data, rows, expected):
    monkeypatch.chdir(ROOT)
    shutil.copy(ROOT / "results/paper/statements.csv", tmp_path)
    regret = read_table(ROOT / "results/paper/regret.csv").query(rows)
    (tmp_path / "regret.csv").write_text(to_csv(regret), encoding="utf-8")
    record = json.loads((ROOT / "reference/paper/provenance.json").read_bytes())
    record["data"][0] |= data
    (tmp_path / "provenance.json").write_text(json.dumps(record), encoding="utf-8")
    assert is_the_papers_experiment(tmp_path) is expected

    table, lead = study_summary(SimpleNamespace(name="paper", folder=tmp_path, settings=[None]))
    assert "0.92 times ETCG's regret (99.5% interval: 0.85 to 0.99)" in lead[0]
    assert ("no verdict on the paper" not in lead[-1]) is expected
    assert "results/README.md" in where_to_look("paper")[-1]
    assert len([*table, "", *lead, "", *where_to_look("paper")]) <= 14
