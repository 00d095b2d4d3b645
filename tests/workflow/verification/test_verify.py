"""`verify` and `lofa verify`, on a small study that stands in for the paper's."""

import json
from pathlib import Path

import pandas as pd
import pytest
from project import Project

from lofa_workflow.review import verify
from lofa_workflow.verification.comparison import (
    DIFFERENT,
    IDENTICAL,
    REDRAWN,
    compare_greedy,
    compare_runs,
)
from lofa_workflow.verification.reference import read_results
from lofa_workflow.verification.remaking import may_remake

STUDY = {"algorithms": ["lofa"], "horizons": [300], "seeds": 8, "community": None}
CELL = "lofa/k2/T300/seed3"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), paper=STUDY)
    project.snakemake("renew_reference")
    return project


def spot_check(project, status):
    return json.loads(project.run("lofa", "verify", CELL, "--json", status=status))


def tamper(path, column, change):
    table = pd.read_csv(path)
    table.loc[3, column] += change
    table.to_csv(path, index=False, float_format="%.12g")


def test_an_unchanged_study_is_identical_and_a_deleted_table_is_made_again(project):
    (project / "results/paper/regret.csv").unlink()
    said = " ".join(project.snakemake("verify").split())
    assert "IDENTICAL: 8 checked" in said
    assert "this folder does not hold the committed studies" in said
    said = project.run("lofa", "verify")
    assert "IDENTICAL: 5 checked" in said
    assert "Covered: 5 of the 8 cells of paper" in said
    assert "IDENTICAL: 1 checked" in project.run("lofa", "verify", f"results/paper/runs/{CELL}.npz")


def test_tables_are_remade_only_where_that_can_lose_nothing(project):
    table, report = "results/paper/runs.csv", Path("results/README.md")
    assert may_remake([table], [])
    report.touch()  # as in a checkout
    assert not may_remake([table], [])
    tamper(Path("reference/paper/runs.csv"), "regret", 1)  # as after a run of other code
    assert may_remake([table], [])
    tamper(table, "regret", 2)
    assert not may_remake([table], [])
    report.unlink()
    assert not may_remake([table], [])


def test_m_off_by_one_is_different_and_leaves_the_reference_alone(project):
    reference = (project / "reference/paper/runs.csv").read_bytes()
    project.edit("src/lofa/learners/estimates.py", "return max", "return 1 + max")
    assert spot_check(project, status=1)["verdict"] == DIFFERENT
    output = project.snakemake("verify", status=1)
    assert "DIFFERENT: " in output
    assert f"differs: {CELL}" in output
    assert "explore_rounds moved" in output
    assert (project / "reference/paper/runs.csv").read_bytes() == reference


def test_new_random_streams_are_statistically_the_same(project):
    project.edit("src/lofa/experiment/runner.py", "repr((seed,", "repr(('other', seed,")
    assert REDRAWN.upper() in project.snakemake("verify", status=1)
    assert spot_check(project, status=3)["verdict"] == REDRAWN


@pytest.mark.parametrize("column", ["cumulative_reward", "regret", "explore_rounds"])
def test_a_tampered_reference_is_different(project, column, capsys):
    tamper(project / "reference/paper/runs.csv", column, 1)
    assert verify(Path("results")) == 1
    said = capsys.readouterr().out
    assert CELL in said
    assert "reference/paper/runs.csv, line 5," in said


def test_the_spot_check_names_a_tampered_cell_file_and_row(project):
    path = project / f"results/paper/runs/{CELL}.npz"
    path.write_bytes(path.with_name("seed4.npz").read_bytes())
    tamper(project / "reference/paper/runs.csv", "regret", 1)
    assert spot_check(project, status=1)["reasons"][0].startswith(f"{CELL}: its regret")
    tamper(project / "reference/paper/runs.csv", "regret", -1)
    assert f"results/paper/runs/{CELL}.npz differ in seed" in spot_check(project, 1)["reasons"][0]


def test_a_missing_cell_or_a_lone_changed_one_is_different(finished):
    runs, _ = read_results(finished / "reference/paper")
    assert compare_runs(runs, runs).verdict == IDENTICAL
    other = runs.copy()
    other.loc[3, "rewards_sha256"] = "0" * 16
    for finding in (
        compare_runs(runs, runs.drop(3)),
        compare_runs(runs.drop(3), runs),
        compare_runs(runs, other),
    ):
        assert (finding.verdict, finding.differing) == (DIFFERENT, [CELL])


@pytest.mark.parametrize(("factor", "verdict"), [(1.0002, REDRAWN), (1.02, DIFFERENT)])
def test_greedy_may_move_only_a_little(finished, factor, verdict):
    runs, greedy = read_results(finished / "reference/paper")
    moved = greedy.assign(value=greedy.value * factor)
    finding = compare_greedy(greedy, moved, compare_runs(runs, runs))
    assert (finding.verdict, finding.differing) == (verdict, ["greedy/k2"])
    assert compare_greedy(pd.concat([greedy, greedy]), greedy, finding).verdict == DIFFERENT
