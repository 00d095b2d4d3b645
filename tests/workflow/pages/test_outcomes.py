"""From made-up runs to each of the four standings, and who may give a verdict on the paper."""

import json
import shutil
from types import SimpleNamespace

import pandas as pd
import pytest
from fabricated import runs_as_in_the_paper
from project import ROOT

from lofa.analysis.statements import STATEMENTS, judge_statements
from lofa.analysis.tables import as_stored, read_table, to_csv
from lofa_workflow.pages.outcomes import outcomes, standings
from lofa_workflow.pages.statements import statements_in
from lofa_workflow.terminal.study_summary import study_summary

ETCG, DART = "less-regret-than-etcg", "dart-ahead-at-large-k"


def standing(statement, query, factor):
    """Multiply the regret of the runs that `query` picks, in a study of two settings."""
    runs, reward = (
        pd.concat([table.assign(variant="a"), table.assign(variant="b")], ignore_index=True)
        for table in runs_as_in_the_paper(["lofa", "lofa-mean"])
    )
    runs.loc[runs.eval(query), "regret"] *= factor
    found = outcomes(as_stored(judge_statements(runs, reward)).query("statement == @statement"))
    (each,) = standings(found)
    return each["outcome"], each["readings"] | each["choices"]


@pytest.mark.parametrize(
    ("statement", "query", "factor", "expected"),
    [
        (ETCG, "algorithm == 'etcg'", 1, ("holds", set())),
        (ETCG, "algorithm == 'etcg'", 0.5, ("fails", set())),
        (ETCG, "algorithm == 'etcg'", 0.9, ("untold", set())),
        (ETCG, "algorithm == 'etcg' and variant == 'b'", 0.9, ("untold", set())),
        (ETCG, "algorithm == 'etcg' and variant == 'b'", 0.5, ("depends", {"variant"})),
        (ETCG, "algorithm == 'lofa-mean'", 2, ("depends", {"lofa"})),
        (ETCG, "algorithm == 'etcg' and k == 8", 0.5, ("depends", {"k"})),
        (DART, "algorithm == 'dart'", 9, ("fails", set())),
        # An average over T would fail here.
        (DART, "algorithm == 'dart' and horizon == 200", 9, ("depends", {"horizon"})),
        # Its pattern is still similar, but both parts must hold.
        ("similar-to-etcg", "algorithm == 'etcg'", 2, ("fails", set())),
    ],
)
def test_standings(statement, query, factor, expected):
    assert standing(statement, query, factor) == expected


@pytest.mark.parametrize(("etcg_until", "expected"), [(0, "depends"), (100, "fails")])
def test_lofa_must_earn_more_than_both_rivals_in_the_same_round(etcg_until, expected):
    runs, reward = runs_as_in_the_paper()
    runs.loc[runs.algorithm == "dart", "cumulative_reward"] *= 2
    ahead = "algorithm == 'dart' and round > 100 or algorithm == 'etcg' and round <= @etcg_until"
    reward.loc[reward.eval(ahead), "mean"] *= 2
    found = outcomes(as_stored(judge_statements(runs, reward))).set_index("statement")
    assert found.outcome["higher-reward"] == expected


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
    monkeypatch.setenv("LOFA_WORKFLOW", str(ROOT))  # as with --snakefile from another folder
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "results/paper/statements.csv", tmp_path)
    regret = read_table(ROOT / "results/paper/regret.csv").query(rows)
    (tmp_path / "regret.csv").write_text(to_csv(regret), encoding="utf-8")
    record = json.loads((ROOT / "reference/paper/provenance.json").read_bytes())
    record["data"][0] |= data
    (tmp_path / "provenance.json").write_text(json.dumps(record), encoding="utf-8")
    assert statements_in(tmp_path)["tests_the_paper"] is expected
    lines = study_summary(SimpleNamespace(name="mine", folder=tmp_path))[1]
    said = " ".join(" ".join(lines).split())
    assert len(lines) <= 16
    assert ("no verdict on the paper" not in said) is expected
    assert ("* Taken from the committed studies" in said) is expected
    assert ("LOFA has less regret than ETCG. *" in said) is expected
    assert all((statement.text in said) is expected for statement in STATEMENTS.values())
