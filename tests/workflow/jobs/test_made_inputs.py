"""A user's rule may make what a study reads, and the study follows in the same call."""

import pandas as pd
import pytest
from project import Project

TABLE = "results/s/runs.csv"
# With probability 1, the first node of a path reaches all of it.
STUDY = {"graph": {"file": "path.txt"}, "community": None, "directed": True, "probability": 1}
STUDY |= {"k": [1], "horizons": [40], "seeds": 1}
STUDY |= {"algorithms": [{"use": "mine.py:mine", "depends_on": ["made/arm.txt"]}]}
LEARNER = """from lofa import Batch
ARM = int(open("made/arm.txt").read())
def mine(n, k, horizon, rng):
    yield Batch([[ARM]])
    return [ARM]
"""
RULES = """
rule path:
    input: "raw path.txt"
    output: temp("path.txt")
    shell: "cp {input:q} {output}"

rule arm:
    output: "made/arm.txt"
    params: arm=1
    shell: "echo {params.arm} > {output}"

rule half:
    input: recipe("half", runs="results/s/runs.csv"), "note.txt"
    output: "half.txt"
    log: "half.log"
    params: {"b", "a"}, names={"lofa", "etcg", "dart", "frugal", "thompson"}, pairs={(1, 2): 3}
    run: job("half.py:write", output[0], log=log, names=params.names)
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), s=STUDY)
    (project / "raw path.txt").write_text("a b\nb c\nc d\n")
    (project / "mine.py").write_text(LEARNER)
    (project / "half.py").write_text("def write(output, names): output.write_text(names[0])")
    (project / "note.txt").write_text("one")
    project.edit("Snakefile", new=RULES)
    project.snakemake(TABLE, "half.txt")
    return project


def regret(project):
    return pd.read_csv(project / TABLE).regret.item()


def test_it_runs_from_nothing_and_is_then_current(project, monkeypatch):
    assert regret(project) == 10  # 40 rounds, each 1 of 4 nodes short
    assert (project / "half.txt").read_text() == "dart"
    assert not (project / "path.txt").exists()
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    assert project.rerun(TABLE, "half.txt") == (set(), set())


def test_the_cells_follow_although_the_file_was_newer_than_they(project):
    (project / "made/arm.txt").touch()
    project.edit("Snakefile", "arm=1", "arm=2")
    project.rerun(TABLE)
    assert "1 of mine, because a rule makes made/arm.txt again" in project.said
    assert regret(project) == 20
    project.edit("raw path.txt", new="d e\n")
    project.snakemake(TABLE)
    assert regret(project) == pytest.approx(16)  # 2 of 5 nodes short


def test_a_forced_cell_takes_along_a_table_that_is_older_than_it(project):
    next(project.root.glob("results/s/runs/**/seed0.npz")).touch()
    assert project.rerun(TABLE, "--forcerun", "cell")[1] == {"cell", "tables"}


def test_an_input_beside_the_recipe_is_snakemakes_to_judge(project):
    project.edit("note.txt", new=" more")
    assert project.rerun("half.txt") == (set(), {"half"})


def test_a_path_that_no_rule_makes_is_refused(project):
    project.edit("config/s.yaml", "made/arm.txt", "made/leg.txt")
    assert "depends_on: there is no made/leg.txt" in project.snakemake("-n", "s", status=1)
