"""Any folder of cells is a target, and says what moved."""

import re

import pytest
from project import Project

# With probability 1, a play of `a` reaches all four nodes of the path, and one of `d` only itself.
STUDY = {"graph": {"file": "path.txt"}, "community": None, "directed": True, "probability": 1}
STUDY |= {"algorithms": ["lofa", "mine.py:mine"], "k": [1, 2], "horizons": [200, 500], "seeds": 3}
LEARNER = """from lofa import Batch
def mine(n, k, horizon, rng):
    yield Batch([[3]], repeats=100)
    return [0]
"""


@pytest.fixture
def project(tmp_path):
    project = Project.create(tmp_path, s=STUDY)
    (project / "path.txt").write_text("a b\nb c\nc d\n")
    (project / "mine.py").write_text(LEARNER)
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


def test_before_is_one_version_of_the_code_and_says_which(project):
    folder = "results/s/runs/mine/k2/T500"
    project.snakemake("results/s/runs.csv")
    project.edit("mine.py", "100", "40")
    project.snakemake(f"{folder}/seed0.npz", f"{folder}/seed1.npz")
    project.edit("mine.py", "40", "20")
    said = project.snakemake(folder)
    assert re.search(r"mine +2 +500 +75\.0* +15\.0* +better, beyond chance\n", said)
    assert '"Before" is the code that made results/s/runs.csv.' in said
    said = project.snakemake("--force", folder)
    assert "3 of 3 cells ran" in said
    assert 'same as before.\n"Before" is the code as it last ran here, on 20' in said
