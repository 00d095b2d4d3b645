"""Each part of a recipe notices its kind of change, through the real Snakemake."""

import json
import os
import re
import shutil
import time

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from project import ROOT, Project

from lofa.experiment.cell import Cell
from lofa_workflow.jobs import digests

TABLE = "results/s/runs.csv"
RULES, COMMON = "workflow/rules/paper.smk", "workflow/rules/common.smk"
CALL = 'job("lofa.experiment.cell:write_cell"'
OTHER_GRAPH = 'return f"results/{wildcards.setting}/community.npz"'
# How each learner finds its arm, and the file whose edit must rerun it.
WAYS = {
    "syspath": ("sys.path.insert(0, 'lib'); from bypath import ARM", "lib/bypath.py"),
    "pythonpath": ("from byenv import ARM", "shared/byenv.py"),
    "bymodule": ("ARM = importlib.import_module('named').ARM", "named.py"),
    "byfile": ("ARM = runpy.run_path('script.py')['ARM']", "script.py"),
    "datafile": ("ARM = int(open('arm.txt').read()[-2])", "arm.txt"),
    "listing": ("ARM = 1 + len(os.listdir('drop'))", "drop/new.txt"),
    "optional": (
        "ARM = 1\n    with suppress(ImportError):\n        from tuned import ARM",
        "tuned.py",
    ),
    "ours": ("from lofa.learners.dart import math; ARM = 1", None),
}
LEARNERS = (
    "import importlib, os, runpy, sys\nfrom contextlib import suppress\nfrom lofa import Batch\n"
)
for name, (way, _) in WAYS.items():
    LEARNERS += (
        f"def {name}(n, k, horizon, rng):\n    {way}\n    yield Batch([[ARM]])\n    return [ARM]\n"
    )
# With probability 1, arm 0 reaches all four nodes of the path, and each later arm one fewer.
STUDY = {"graph": {"file": "path.txt"}, "community": None, "directed": True, "probability": 1}
STUDY |= {"algorithms": ["etcg", *(f"mine.py:{name}" for name in WAYS)]}
STUDY |= {"k": [1], "horizons": [40], "seeds": 1}


def cell(name, seed=0):
    return f"results/s/runs/{name}/k1/T40/seed{seed}.npz"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), s=STUDY)
    project.python_path = ["shared"]
    for folder in ("lib", "shared", "drop"):
        (project / folder).mkdir()
    for _, file in list(WAYS.values())[:5]:
        (project / file).write_text("ARM = 1\n")
        os.utime(project / file, (10**9, 10**9))
    (project / "mine.py").write_text(LEARNERS)
    (project / "path.txt").write_text("a b\nb c\nc d\n")
    project.run("compileall", "-q", "lib", "shared", "named.py")
    project.snakemake(TABLE)
    return project


def rerun_names(project, *targets):
    return {name.partition("/")[0] for name in project.rerun(*targets)[0]}


def test_whatever_a_learner_reads_reruns_it_although_size_and_time_are_the_same(project):
    for _, file in list(WAYS.values())[:-1]:
        (project / file).write_text("ARM = 2\n")
        os.utime(project / file, (10**9, 10**9))
    before = project.contents()
    planned = project.snakemake("--dry-run", TABLE)
    assert project.contents() == before
    assert rerun_names(project, TABLE) == set(WAYS) - {"ours"}
    for name, (_, file) in list(WAYS.items())[:6]:
        for said in (planned, project.said):
            what = file.replace("drop/new.txt", "the list of files drop/*")
            assert f"1 of {name}, because {what} changed" in said
    regrets = pd.read_csv(project / TABLE).set_index("algorithm").regret
    assert regrets[list(WAYS)].tolist() == [20] * 7 + [10]  # 40 rounds, 2 or 1 of 4 nodes short


def test_an_edit_of_our_code_reruns_a_users_learner_only_if_it_imports_that(project):
    project.edit("src/lofa/learners/dart.py")
    assert rerun_names(project, TABLE) == {"ours"}


def test_another_pythonpath_reruns_only_code_whose_imports_it_changes(project):
    (project / "first").mkdir()
    (project / "first/byenv.py").write_text("ARM = 2\n")
    project.python_path = ["first", "shared"]
    assert rerun_names(project, TABLE) == {"pythonpath"}


def test_comments_layout_messages_and_the_version_rerun_nothing(project):
    project.edit("mine.py", "import importlib", '"""Mine."""\n\n\nimport   importlib')
    project.edit("named.py", "ARM = 1", "ARM = (\n    1  # the second\n)")
    project.edit("src/lofa/experiment/runner.py", "The only place", "The one place")
    project.edit("src/lofa/files.py", "Upgrade lofa.", "Get a newer lofa.")
    project.edit("src/lofa/__init__.py", '__version__ = "', '__version__ = "9')
    project.edit("src/lofa/environments/kernel/kernel.h", new="// a remark\n")
    project.edit(RULES, CALL, f"# a remark\n        {CALL}")
    project.edit("config/s.yaml", new="# a remark\n")
    assert project.rerun(TABLE) == (set(), set())


@pytest.mark.parametrize(
    ("file", "old", "new", "why"),
    [
        (RULES, CALL, f"pass; {CALL}", "the rule cell changed"),
        (RULES, "options=cell_options,", "options=cell_options,\n        x=1,", "setting `x`"),
        (RULES, "learner=learner_files_of", "learner=task_files_of", "the rule cell changed"),
        (COMMON, 'return f"results/{wildcards.setting}/{stage}.npz"', OTHER_GRAPH, "community.npz"),
        ("setup.py", '"-O3"', '"-O2"', "setup.py changed"),
    ],
    ids=["run", "params", "input", "input function", "compiler's flags"],
)
def test_an_edit_of_a_rule_is_noticed_without_snakemakes_records(project, file, old, new, why):
    project.edit(file, old, new)
    shutil.rmtree(project / ".snakemake")
    said = project.snakemake("--dry-run", cell("etcg")).replace("\n" + " " * 11, " ")
    assert re.search(f"Would run: 1 of etcg.*, because .*{why}", said)


def test_a_moved_folder_is_current_whatever_its_times_and_a_new_setting_is_noticed(project):
    shutil.rmtree(project / ".snakemake")
    for age, path in enumerate(sorted(project.root.glob("results/**/*.*"))):
        os.utime(path, (time.time() - 1000 * age,) * 2)
    assert project.rerun(TABLE) == (set(), set())
    project.configure("s", **STUDY | {"probability": 0})
    assert len(project.rerun(TABLE)[0]) == len(STUDY["algorithms"])
    assert set(pd.read_csv(project / TABLE).regret) == {0}


def test_a_restored_table_and_a_cell_made_apart_from_it_are_noticed(project):
    table = (project / TABLE).read_bytes()
    project.edit("arm.txt", "1", "3")
    project.snakemake(cell("datafile"))
    assert project.rerun(TABLE) == (set(), {"tables"})
    assert f"because {cell('datafile')} changed" in " ".join(project.said.split())
    edited = (project / TABLE).read_bytes()
    (project / TABLE).write_bytes(table)
    assert project.rerun(TABLE) == (set(), {"tables"})
    assert (project / TABLE).read_bytes() == edited != table


def test_touch_vouches_and_later_cells_run_and_later_edits_count(project):
    project.configure("s", **STUDY | {"algorithms": ["mine.py:datafile"]})
    project.snakemake("s")
    (project / "moved.py").write_text("SAME = 0\n")
    project.edit("mine.py", "import importlib", "import moved\nimport importlib")
    before = project.contents()
    assert "You vouched for" in project.snakemake("--touch", "s")
    assert project.rerun("s") == (set(), {"provenance", "overview", "s"})
    assert project.contents() == before
    provenance = json.loads((project / "results/s/provenance.json").read_text())
    assert provenance["recipes"]["vouched_for"] >= 1
    assert "Vouched for" in (project / "results/s/overview.html").read_text()
    assert project.rerun(cell("datafile", 5))[0] == {"datafile/k1/T40/seed5"}
    project.edit("moved.py", "0", "1")
    assert rerun_names(project, cell("datafile")) == {"datafile"}


def test_a_config_edited_during_a_run_labels_nothing(project):
    edit = "open('config/s.yaml', 'a').write('model: linear-threshold\\n')"
    project.edit("mine.py", "ARM = int(", f"{edit}; ARM = int(")
    project.configure("s", **STUDY | {"algorithms": ["mine.py:datafile"]})
    said = project.snakemake("s", TABLE)
    assert "because the config of s changed during the run" in said
    assert "Up to date" not in said
    for name in ("provenance.json", "overview.html"):
        assert "linear-threshold" not in (project / "results/s" / name).read_text()


def test_a_rule_edited_during_a_run_leaves_nothing_called_up_to_date(project):
    edit = f"rules = Path({RULES!r}); rules.write_text(rules.read_text().replace('k=k', 'k=1'))"
    project.edit("mine.py", "ARM = int(", f"from pathlib import Path; {edit}; ARM = int(")
    project.configure("s", **STUDY | {"algorithms": ["mine.py:datafile"]})
    said = project.snakemake("figures/s/regret_k1.png")
    assert "because a rule changed during the run" in said
    assert "Up to date" not in said


def test_no_job_reads_a_stale_result(project):
    project.edit("arm.txt", "1", "3")
    said = project.snakemake("--allowed-rules", "tables", "--force", "--", TABLE, status=1)
    assert f"{cell('datafile')} is out of date: arm.txt changed" in said


def test_what_was_made_from_a_stale_result_is_stale_too(project):
    project.edit("arm.txt", "1", "3")
    said = project.snakemake("--allowed-rules", "claims", "--", "results/s/claims.csv", status=1)
    assert f"{TABLE} is out of date: arm.txt changed" in said


@pytest.mark.parametrize(
    ("release", "why"),
    [("v2", "the result had no recipe"), ("v3", "an older lofa made the result"), ("v4", "")],
)
def test_files_of_an_earlier_release_open_and_rerun_once(tmp_path, release, why):
    old = Project.stored(f"{release}/finished-study", tmp_path)
    before = {name: data for name, data in old.contents().items() if "/runs" in name}
    assert all(Cell.load(old / name).key.k == 1 for name in before if name.endswith(".npz"))
    command = "--snakefile", ROOT / "Snakefile", "--", "results/old/runs.csv"
    assert "IDENTICAL: 4 checked" in old.run("lofa", "verify", "--study", "old")
    said = old.snakemake(*command)
    assert "4 of 4 cells ran" in said and f" of etcg, because {why}" in said
    assert "Nothing moved: all 4 results" in said
    assert before.items() <= old.contents().items()
    assert "no cell had to run" in old.snakemake(*command)


CARELESS = """import random
import numpy as np
from lofa import Batch, Task

def careless(n, k, horizon, rng):
    for _ in range(horizon):
        first_of_a_set = int({*map(str, range(n))}.pop())
        yield Batch([[np.random.randint(n)], [random.randrange(n)], [first_of_a_set]], best=[0])
    return [0]

def shelf():
    p = np.random.random(9) * TOP
    mean = lambda chosen: p[chosen].max()
    return Task(range(9), lambda chosen, rng: float(random.random() < mean(chosen)), expected=mean)

TOP = 0.5
"""


@pytest.fixture
def careless(tmp_path):
    project = Project(tmp_path)
    (project / "config").mkdir()
    (project / "mine.py").write_text(CARELESS)
    study = {"task": "mine.py:shelf", "algorithms": ["mine.py:careless"], "seeds": 3}
    (project / "config/s.yaml").write_text(str(study | {"k": [1], "horizons": [40]}))
    return lambda *words, **how: project.snakemake("-s", ROOT / "Snakefile", *words, **how)


def test_careless_code_repeats_and_one_cell_is_measured_against_todays_task(careless, tmp_path):
    careless(TABLE)
    assert pd.read_csv(tmp_path / TABLE).rewards_sha256.nunique() == 3
    assert "Nothing moved: all 3 results" in careless("--forceall", TABLE)
    before = pd.read_csv(tmp_path / TABLE).regret[0]
    Project(tmp_path).edit("mine.py", "TOP = 0.5", "TOP = 1.0")
    shown = re.search(r"against the optimum +(\S+) +(\S+)", careless(cell("careless"))).groups()
    careless(TABLE)
    expected = pd.read_csv(tmp_path / TABLE).regret[0], before
    assert tuple(map(float, shown)) == pytest.approx(expected, abs=1e-3)


def test_a_task_that_differs_between_builds_is_refused(careless, tmp_path):
    Project(tmp_path).edit("mine.py", "np.random.random(9)", "np.random.default_rng().random(9)")
    assert "each time it is built: its expected rewards differ" in careless(TABLE, status=1)
    assert not list(tmp_path.glob("results/**/*.npz"))


@given(st.text(st.characters(categories=["L", "N", "Zs"])), st.integers(), st.integers())
def test_only_what_python_runs_counts(words, one, other):
    plain = f"def f():\n    return {one}\n"
    noisy = f'"""{words}"""\ndef f( ):  # {words}\n\n  """{words}"""\n  return ({other})\n'
    assert (digests.of_python(plain.encode()) == digests.of_python(noisy.encode())) == (
        one == other
    )
