"""A learner that runs in plain Python runs in a study, is then current, and is never stale."""

import json
import shutil

import pytest
from project import Project

TABLE = "results/s/runs.csv"
# The body of each learner. It may set ARM. Several cells of each share whatever files it writes.
ORDINARY = {
    "database": """
        with sqlite3.connect("notes.db") as notes:
            notes.execute("create table if not exists t(x)")
            notes.execute("insert into t values (1)")""",
    "log": "with open('notes.txt', 'a+') as file: print(n, file=file)",
    "cache": """
        try:
            ARM = int(open("cache.txt").read())
        except FileNotFoundError:
            with open(f"cache.{os.getpid()}", "w") as file: print(ARM, file=file)
            os.replace(f"cache.{os.getpid()}", "cache.txt")""",
    "late_writer": """
        open("shared.txt").read()
        if horizon == 41: open("shared.txt", "a").write(".")""",
    "solver": """
        subprocess.run("echo 1 > part.$$; mv part.$$ answer.txt", shell=True)
        ARM = int(open("answer.txt").read())""",
    "temporary": """
        with tempfile.TemporaryDirectory() as folder:
            np.ones(1).tofile(f"{folder}/x")
            open(f"{folder}/x", "rb").read()""",
    "globbing": "ARM = len(glob.glob('*.dat') + list(Path().rglob('*.dat'))) // 2",
    "listing": """
        os.listdir("kept")
        Path(f"kept/{os.getpid()}").touch()""",
    "our_files": "os.listdir('results'), os.listdir('logs/s'), list(Path().rglob('*.npz'))",
    "arguments": "argparse.ArgumentParser().parse_args([] + sys.argv[1:])",
    "zones": "import pandas",
    "outside": "ARM = int(open(OUTSIDE).read())",
    "declared": """
        ARM = int(subprocess.check_output(["cat", "unseen/arm.txt"]))
        open("unseen/log.txt", "a").write(".")""",
    "editable": "from checkout import ARM",
    "optional": """
        with suppress(ImportError):
            from fast import ARM""",
    "spaced": "from acme.solver import ARM",
    "unlisted": "from bare import ARM",
    "versioned": "from plain import ARM",
}
HEAD = """import argparse, glob, os, sqlite3, subprocess, sys, tempfile
from contextlib import suppress
from pathlib import Path
import numpy as np
from lofa import Batch
OUTSIDE = {outside!r}
"""
LEARNER = """
def {name}(n, k, horizon, rng):
        ARM = 1
        {body}
        yield Batch([[ARM]])
        return [ARM]
"""


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def install(project, name, version, file, arm):
    site = project / "env/site-packages"
    write(site / file, f"ARM = {arm}\n")
    write(site / f"{name}-0.dist-info/METADATA", f"Name: {name}\nVersion: {version}\n")
    write(site / f"{name}-0.dist-info/RECORD", f"{file},,\n")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    entries = [{"use": f"mine.py:{name}"} for name in ORDINARY]
    entries[list(ORDINARY).index("declared")]["depends_on"] = ["unseen"]
    study = {"graph": {"file": "path.txt"}, "community": None, "algorithms": entries}
    project = Project.create(
        tmp_path_factory.mktemp("base"), s=study | {"k": [1], "horizons": [40, 41], "seeds": 1}
    )
    outside = tmp_path_factory.mktemp("outside") / "arm.txt"
    learners = (LEARNER.format(name=name, body=body) for name, body in ORDINARY.items())
    write(project / "mine.py", HEAD.format(outside=str(outside)) + "".join(learners))
    write(project / "path.txt", "a b\nb c\nc d\n")
    for path in (
        outside,
        *(project / name for name in ("shared.txt", "one.dat", "unseen/arm.txt")),
    ):
        write(path, "1")
    (project / "kept").mkdir()
    for arm in (1, 2):
        write(project / f"clone{arm}/checkout/__init__.py", f"ARM = {arm}\n")
    install(project, "acme_solver", "1.0", "acme/solver/__init__.py", 1)
    install(project, "plain", "1.0", "plain.py", 1)
    write(project / "env/site-packages/bare.py", "ARM = 1\n")
    project.python_path = ["env/site-packages", "clone1"]
    assert len(project.rerun(TABLE)[0]) == 2 * len(ORDINARY)
    return project


def test_each_is_current_in_a_folder_that_moved_and_has_new_files(finished, tmp_path):
    project = finished.copy(tmp_path / "two/deeper")
    write(project / "figures/s/any.png", "")
    write(project / "notes.md", "")
    assert project.rerun(TABLE) == (set(), set())


def test_changes_that_alter_a_result_rerun_just_its_learner(project):
    project.python_path = ["env/site-packages", "clone2"]
    install(project, "acme_solver", "2.0", "acme/solver/__init__.py", 2)
    install(project, "plain", "2.0", "plain.py", 2)
    install(project, "fast", "1.0", "fast.py", 2)
    write(project / "env/site-packages/bare.py", "ARM = 2\n")
    for cache in project.root.glob("env/**/__pycache__"):
        shutil.rmtree(cache)
    for name in ("two.dat", "unseen/arm.txt", "shared.txt"):
        write(project / name, "2")

    rerun = {cell.partition("/")[0] for cell in project.rerun(TABLE)[0]}
    second_arm = {"editable", "spaced", "versioned", "optional", "unlisted", "globbing", "declared"}
    assert rerun == second_arm | {"late_writer"}
    rows = [line.split(",") for line in (project / TABLE).read_text().splitlines()]
    assert {row[0] for row in rows if '"[""c""]"' in row} == second_arm


def test_another_python_is_named_as_the_cause(project):
    cell = "results/s/runs/log/k1/T40/seed0.npz"
    recipe = json.loads((project / f"{cell}.recipe.json").read_text())
    recipe["libraries"]["Python"] = "3.9"
    recipe["code"] = dict.fromkeys(recipe["code"], "as that Python parsed it")
    write(project / f"{cell}.recipe.json", json.dumps(recipe))
    assert "1 of log, because the version of Python changed\n" in project.snakemake("-n", cell)


def test_deleting_all_output_takes_the_recipes_along(project):
    project.snakemake("--delete-all-output", TABLE)
    assert not [path for path in (project / "results").rglob("*") if path.is_file()]


def test_an_upgrade_is_noticed_in_an_environment_behind_a_link(tmp_path):
    project = Project.create(tmp_path, s={"community": None, "seeds": 1})
    shutil.move(project / "src", tmp_path / "env/site-packages")
    (tmp_path / "link").symlink_to(tmp_path / "env")
    project.search_path = lambda: str(tmp_path / "link/site-packages")
    project.snakemake(TABLE)
    project.edit(tmp_path / "env/site-packages/lofa/learners/dart.py")
    said = project.snakemake("-n", TABLE)
    assert "1 of 2 cells would run.\n  1 of dart, because lofa/learners/dart.py changed" in said
