"""`lofa verify --study`, on a user's study as a reviewer's clone has it."""

import csv
import json
import subprocess
from pathlib import Path

import pytest
from project import ROOT, Project

import lofa
from lofa_extras.cli import main

MINE = """
import os, time
import lofa

def mine(n, k, horizon, rng, repeats=1, word="a"):
    rewards = yield lofa.Batch([[arm] for arm in range(n)], repeats)
    lofa.note(best=rewards.max(), text="=1+1", regret=float("nan"), clock=time.time_ns())
    return (-rewards.mean(axis=1)).argsort(kind="stable")[:k]

def rough(n, k, horizon, rng):
    yield lofa.Batch([[int(os.environ.get("LAST_BIT", 0)) if rng.random() < 0.5 else 2]], 3)
    return [0]

rough.machine_dependent = True

def tiny():
    def reward(chosen, rng):
        return 1e-5 * max(chosen) * rng.random()

    return lofa.Task([1, 2, 3], reward, bounds=(0, 3e-5), expected=lambda some: 5e-6 * max(some))
"""
CONFIG = """
extends: demo
variants:
  path: { graph: { file: path.txt }, probability: 0.002 }
  tiny: { task: "mine.py:tiny" }
shuffle: true
algorithms:
  - { use: "mine.py:mine", label: "-Mine", with: { repeats: [1, 2], word: "007" } }
  - mine.py:rough
k: [1]
horizons: [40]
seeds: 3
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The author's folder is beside the clone."""
    parent = tmp_path_factory.mktemp("audit")
    Project(parent).run("lofa", "workflow", "author")
    author = Project(parent / "author")
    files = {"mine.py": MINE, "config/mine.yaml": CONFIG, "path.txt": "a b\nb c\nc d\n"}
    for name, text in files.items():
        (author / name).write_text(text)
    author.snakemake("results/mine/regret.tex", "results/mine/head_to_head.csv")
    git = ["git", "-c", "user.name=A", "-c", "user.email=a@example.org", "-C", author.root]
    for command in ("init -q", "add .", "commit -qm Study", "clone -q . ../clone"):
        subprocess.run([*git, *command.split()], check=True)
    return Project(parent / "clone")


@pytest.fixture
def verify(capsys, monkeypatch):
    monkeypatch.setenv("LOFA_WORKFLOW", str(ROOT))

    def run(study="mine", *, status):
        found = main(["verify", "--study", str(study), "--json", "--cores", "1"])
        said = capsys.readouterr()
        assert found == status, said
        return json.loads(said.out)

    return run


def change(table, line, **fields):
    path = Path("results/mine", table)
    rows = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    rows[line - 2].update(fields)
    with path.open("w", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def test_a_clone_has_only_the_tables_and_is_identical_from_any_folder(project, tmp_path):
    assert {path.suffix for path in project.root.glob("results/**/*.*")} == {".csv", ".tex"}
    (project / "config/demo.yaml").unlink()  # the package has it
    said = project.run("lofa", "verify", "--study", project / "results/mine", cwd=tmp_path)
    assert said.startswith("IDENTICAL: 18 checked against results/mine/runs.csv, 0 differ.")
    covered, not_covered = " ".join(said.split()).split("Not covered")
    assert "6 curves of reward.csv; head_to_head.csv; regret.tex" in covered
    assert "notes that no two runs share: clock" in not_covered


def test_the_authors_cells_are_compared_too(finished):
    said = finished.run("lofa", "verify", "--study", "mine", cwd=finished / "../author/config")
    assert "18 rows against the cells' files" in " ".join(said.split())


@pytest.mark.parametrize(
    ("table", "line", "fields"),
    [
        ("runs.csv", 3, {"best": "0.9"}),
        ("runs.csv", 2, {"seed_set_reward": "0.5"}),
        ("runs.csv", 4, {"word": "7"}),
        ("runs.csv", 12, {"regret": "0.0001"}),
        ("runs.csv", 9, {"explore_rounds": "4"}),  # no other machine would change this alone
        ("regret.csv", 6, {"regret_mean": "0.0001"}),
        ("reward.csv", 30, {"mean": "0.9"}),
        ("greedy.csv", 3, {"value": "0.1"}),
    ],
)
def test_a_changed_field_is_named_by_file_and_line(project, verify, table, line, fields):
    change(table, line, **fields)
    assert verify(status=1)["reasons"][0].startswith(f"results/mine/{table}, line {line},")


def test_a_changed_latex_table_is_not_called_0_differ(project):
    project.edit("results/mine/regret.tex", "Mine", "Ours")
    said = project.run("lofa", "verify", "--study", "mine", status=1)
    assert said.startswith("results/mine/regret.tex, line ")
    assert "0 differ" not in said


def test_tables_of_release_1_0_lack_columns_and_still_pass(project, verify):
    """That release also read reward curves at ten points, which this one cannot do again."""
    regret = Path("results/mine/regret.csv")
    lines = regret.read_text("utf-8").splitlines()
    regret.write_text("".join(line.rsplit(",", 2)[0] + "\n" for line in lines), "utf-8")
    points = "".join(f"higher-reward,{4 * tenth}\n" for tenth in range(1, 11))
    regret.with_name("statements.csv").write_text(f"statement,at_round\n{points}", "utf-8")
    assert "statements.csv (an earlier" in " ".join(verify(status=0)["not_checked"])


def test_a_replay_shows_notes_and_says_that_only_they_differ(project, capsys):
    row = next(csv.DictReader((project / "results/mine/runs.csv").read_text().splitlines()))
    assert (row["text"], row["note_regret"]) == ("'=1+1", "")
    assert main(["replay", row["cell"], "--json"]) == 0
    said = capsys.readouterr()
    notes = json.loads(said.out)["notes"]
    assert (notes["best"], notes["text"], notes["regret"]) == (float(row["best"]), "=1+1", "nan")
    assert "in every round. Its notes differ in clock." in said.err
    assert lofa.replay(row["cell"]).notes["text"] == "=1+1"


def test_with_one_core_no_two_runs_overlap(project, verify):
    alone = "    os.mkdir('busy'); time.sleep(0.05); os.rmdir('busy')\n    rewards = yield"
    project.edit("mine.py", "    rewards = yield", alone)
    verify(status=0)


def test_another_machine_is_neither_identical_nor_a_fault(project, verify, monkeypatch):
    monkeypatch.setenv("LAST_BIT", "1")
    found = verify(status=0)
    assert "machine-dependent" in found["verdict"]
    assert {name.split("/")[1] for name in found["differing"]} == {"rough"}
