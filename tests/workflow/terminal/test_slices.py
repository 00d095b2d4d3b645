"""Any folder of cells is a target, and says what moved."""

import re

import pytest
from project import Project

from lofa.errors import LofaError
from lofa_workflow.studies import results, targets

# With probability 1, a play of `a` reaches all four nodes of the path, and one of `d` only itself.
STUDY = {"graph": {"file": "path.txt"}, "community": None, "directed": True, "probability": 1}
STUDY |= {"algorithms": ["lofa", "mine.py:mine"], "k": [1, 2], "horizons": [200, 500], "seeds": 3}
LEARNER = """from lofa import Batch
def mine(n, k, horizon, rng):
    yield Batch([[3]], repeats=100)
    return [0]
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    project = Project.create(tmp_path, s=STUDY)
    (project / "path.txt").write_text("a b\nb c\nc d\n")
    (project / "mine.py").write_text(LEARNER)
    monkeypatch.chdir(project.root)
    results.study.cache_clear()
    results.is_study.cache_clear()
    return project


def test_a_slice_runs_from_nothing_and_then_compares_with_the_code_before(project):
    written, _ = project.rerun("results/s/runs/mine/k2/")
    assert written == {f"mine/k2/T{T}/seed{seed}" for T in (200, 500) for seed in range(3)}
    assert re.search(r"mine +2 +500 +75\.0*\n", project.said)  # 100 rounds, each 3/4 short

    project.edit("mine.py", "100", "40")
    project.snakemake("results/s/runs/mine/k2/T500/seed0.npz")
    written, _ = project.rerun("./results/s/runs/mine")
    assert len(written) == 11
    for horizon in (200, 500):
        assert re.search(rf"mine +2 +{horizon} +75\.0* +30\.0* +better, beyond", project.said)
    assert re.search(r"mine +1 +500 +- +30\.0* +no earlier result", project.said)


@pytest.mark.parametrize(
    ("folder", "cells"),
    [("results/s/", 24), ("results/s/runs", 24), ("results/s/runs/lofa/k1/T500/", 3)],
)
def test_a_folder_has_the_grids_cells_below_it(project, folder, cells):
    assert targets.slices_among(["--cores", "2", folder, "results/s/runs.csv"]) == [folder]
    assert len(targets.cells_below(folder)) == cells


@pytest.mark.parametrize(
    ("folder", "message"),
    [
        ("results/s/runs/lofa/k3/", "Below results/s/runs/lofa/ it has k1 and k2."),
        ("results/s/runs/mien/k1", "Below results/s/runs/ it has lofa and mine."),
        ("results/s/other/runs/lofa", "Below results/s/ it has runs."),
        ("results/s/greedy/", "Below results/s/ it has runs."),
        ("results/t/runs/lofa", "cannot read config/t.yaml"),
    ],
)
def test_a_folder_outside_the_study_is_refused_with_what_there_is(project, folder, message):
    assert targets.slices_among([folder]) == [folder]
    with pytest.raises(LofaError, match=re.escape(message)):
        targets.cells_below(folder)
