"""A replayed cell equals the workflow's, and can be looked into."""

import hashlib
import io
import json
import os
import py_compile
import random
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from project import SMALL, Project

import lofa
from lofa.analysis.tables import run_row, to_csv
from lofa.experiment.cell import Cell
from lofa_extras.cli import main
from lofa_workflow.studies.config import load_study

MINE = """import os, random
import numpy as np
from lofa import Batch, Task
from helper import DRAWN, STEP

HERE = os.path.dirname(os.path.abspath(__file__))


def restless(n, k, horizon, rng, steps=None):
    os.chdir(HERE)
    print("a print")
    os.write(1, b"a print from C")
    while True:
        DRAWN.append(random.randrange(n) + np.random.choice(n) + (steps or {"1": 0})["1"])
        yield Batch([[(sum(DRAWN) + STEP) % n], [rng.integers(n)]], 2)


def by_hash(n, k, horizon, rng):
    print("a print")
    os.write(1, b"a print from C")
    yield Batch([[int(name)] for name in set(map(str, range(n)))])
    return [0]


def failing(n, k, horizon, rng):
    secret = 6 * 7
    yield Batch([[0]], 3)
    if k == 1:
        open("no such file")
    yield Batch([[n]])


def shop():
    prices = dict(zip(["007", "=1+1", 'a,"b"', "é"], np.random.rand(4)))
    return Task(prices, lambda chosen, rng: rng.random() * prices[chosen[0]] if chosen else 0)
"""
HELPER = "import random\nSTEP = 1\nDRAWN = [random.randrange(99)]\n"
SWEEP = {"use": "own/mine.py:restless", "with": {"steps": [{1: 2}, {1: 3}]}, "label": "Mine"}
KINDS = {
    "variants": {
        "whole": {"graph": SMALL["graph"]},
        "community": {"graph": SMALL["graph"], "community": SMALL["community"]},
        "task": {"task": "own/mine.py:shop"},
    },
    "algorithms": ["lofa", {"use": "etcg", "with": {"plays_factor": [1, 2]}}, SWEEP],
    "k": [2],
    "horizons": [300],
    "seeds": 2,
}
BARE = "task: sensors\nshuffle: true\nalgorithms: [dart]\nk: [1]\nhorizons: [200]\nseeds: 1"
RESTLESS, BY_HASH, FAILING = (
    f"results/own/runs/{name}/k2/T60/seed0.npz" for name in ("restless", "by_hash", "failing")
)


def random_cells():
    """Yield a cell of each learner of each kind of study. `dart` is in no study."""
    chance = random.Random(0)
    for study in (load_study(name) for name in ("plain", "shuffled")):
        for setting in study.settings:
            for name in [*study.learners, "dart"]:
                k, seed = chance.choice([1, 2, 3]), chance.randrange(5)
                horizon = chance.choice([300, chance.randrange(1, 999)])
                yield f"{setting.folder}/runs/{name}/k{k}/T{horizon}/seed{seed}.npz"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    own = [f"own/mine.py:{name}" for name in ("restless", "by_hash", "failing")]
    project = Project.create(tmp_path_factory.mktemp("replay"))
    project.configure("own", algorithms=own, horizons=[60])
    for name, shuffle in ("plain", False), ("shuffled", True):
        (project / f"config/{name}.yaml").write_text(yaml.safe_dump(KINDS | {"shuffle": shuffle}))
    (project / "config/bare.yaml").write_text(BARE)
    (project / "own").mkdir()
    (project / "own/mine.py").write_text(MINE, encoding="utf-8")
    (project / "own/helper.py").write_text(HELPER)
    with chdir(project.root):
        project.cells = list(random_cells())
    # As inputs of a rule: to report on a cell that is asked for, greedy would have to run.
    wanted = [*project.cells, RESTLESS, BY_HASH, "results/bare/statements.csv"]
    rule = f"\n\nrule some:\n    input: {wanted}\n"
    project.edit("Snakefile", new=rule)
    project.snakemake("some")
    return project


def command(project, *words, python=(), typed=""):
    """Run `lofa replay` in a Python that orders sets otherwise than a job does."""
    variables = os.environ | {"PYTHONPATH": project.search_path(), "PYTHONHASHSEED": "1"}
    line = [sys.executable, *python, "-m", "lofa", "replay", *words]
    how = {"cwd": project.root, "env": variables, "capture_output": True, "text": True}
    return subprocess.run(line, input=typed, **how)


@pytest.mark.filterwarnings("error::UserWarning")
def test_random_cells_of_each_kind_equal_the_workflows(finished):
    before = finished.contents()
    assert len(finished.cells) == 2 * 3 * 6
    for path in finished.cells:
        result, stored = lofa.replay(finished / path), Cell.load(finished / path)
        raw = result.rewards * stored.unit
        raw = raw if stored.model == "task" else raw.round().astype(np.int32)
        assert hashlib.sha256(raw.data).hexdigest() == stored.rewards_sha256, path
        assert result.seed_set == stored.seed_set
        assert result.equals_stored
        frame = result.to_frame()
        assert all(names == stored.seed_set for names in frame[~frame.exploring].set)
    assert finished.contents() == before


def test_it_leaves_the_caller_as_it_was(finished):
    def state():
        own = {"mine", "helper"} & set(sys.modules)
        generators = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
        return generators, Path.cwd(), list(sys.path), dict(os.environ), own

    before = state()
    lofa.replay(finished / RESTLESS)
    assert state() == before


def test_it_runs_todays_source_and_says_that_the_run_differs(project):
    helper = project / "own/helper.py"
    py_compile.compile(helper)
    assert lofa.replay(RESTLESS).equals_stored
    times = helper.stat().st_atime_ns, helper.stat().st_mtime_ns
    project.edit("own/helper.py", "STEP = 1", "STEP = 2")
    os.utime(helper, ns=times)  # so that Python would trust its bytecode
    with pytest.warns(UserWarning, match="differs from the stored cell, first in round"):
        assert lofa.replay(RESTLESS).equals_stored is False


def test_without_files_it_builds_the_network_aside_and_compares_with_the_table(project, caplog):
    row = run_row(Cell.load(project / RESTLESS), regret=0)
    shutil.rmtree("results")
    assert lofa.replay(RESTLESS).equals_stored is None
    assert "snakemake --cores 8 results/own/network.npz" in caplog.text
    assert not (project / "results").exists()

    (project / "results/own").mkdir(parents=True)
    rows = [row | {"seed": 1}, row]
    (project / "results/own/runs.csv").write_text(to_csv(pd.DataFrame(rows)))
    assert lofa.replay("./logs/own/runs/restless/k2/T60/seed0.log").equals_stored
    with pytest.warns(UserWarning, match="differs from its row in results/own/runs.csv"):
        lofa.replay(RESTLESS.replace("seed0", "seed1"))


def test_the_config_is_found_from_the_folder_where_snakemake_was_started(project, monkeypatch):
    (project / "elsewhere").mkdir()
    shutil.move("results", "elsewhere")
    assert lofa.replay(f"elsewhere/{RESTLESS}").equals_stored  # after --directory
    shutil.rmtree("workflow")
    assert lofa.replay(f"elsewhere/{RESTLESS}").equals_stored  # as a module, with a prefix
    monkeypatch.setenv("HOME", str(project / "elsewhere"))
    assert lofa.replay(f"~/{RESTLESS}").equals_stored


def test_a_stale_network_is_not_used(project, caplog):
    own = ["own/mine.py:restless"]
    project.configure("own", algorithms=own, horizons=[60], probability=0)
    with pytest.warns(UserWarning, match="differs"):
        assert len(set(lofa.replay(RESTLESS).rewards)) == 1  # no cascade passes its one seed node
    assert "network.npz is out of date" in caplog.text


def test_the_command_has_a_jobs_order_of_sets_also_under_a_profiler(finished):
    done = command(finished, BY_HASH, "--json", python=["-m", "cProfile"])
    result, _, profile = done.stdout.partition("\n")
    assert (
        json.loads(result)["cumulative_reward"] == Cell.load(finished / BY_HASH).cumulative_reward
    )
    assert "(by_hash)" in profile
    assert "a print" not in done.stdout
    for text in ("a print\n", "a print from C", "equals the stored cell"):
        assert text in done.stderr


@pytest.mark.parametrize(
    ("flags", "piped", "said"),
    [
        (["-c", "break own/mine.py:19", "-c", "continue"], "", "equals the stored cell"),
        ([], "break own/mine.py:19\ncontinue\n", "start Python with PYTHONHASHSEED=0"),
    ],
    ids=["restarted", "a restart would lose the commands"],
)
def test_a_debugger_keeps_its_breakpoint(finished, flags, piped, said):
    typed = f"{piped}p 'stopped', horizon\ncontinue\nquit\n"
    done = command(finished, BY_HASH, python=["-m", "pdb", *flags], typed=typed)
    assert "('stopped', 60)" in done.stderr
    assert said in done.stdout


@pytest.mark.parametrize(("k", "said"), [(1, "FileNotFound"), (2, "arm outside")])
def test_a_failed_cell_opens_in_the_learner(finished, tmp_path, monkeypatch, capsys, k, said):
    monkeypatch.setattr(sys, "stdin", io.StringIO("p 'secret', secret\nquit\n"))
    cell, rounds = finished / FAILING.replace("k2", f"k{k}"), tmp_path / "rounds.csv"
    assert main(["replay", str(cell), "--pdb", "--rounds", str(rounds)]) == 1
    printed = capsys.readouterr().err
    assert said in printed
    assert "('secret', 42)" in printed
    assert len(pd.read_csv(rounds)) == 3


def test_the_file_of_rounds_has_what_the_library_gives(finished, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for cell in ["results/shuffled/task/runs/lofa/k2/T300/seed0.npz", RESTLESS]:
        assert main(["replay", str(finished / cell), "--rounds", "r.csv", "--json"]) == 0
        written = pd.read_csv("r.csv", converters={"set": json.loads})
        pd.testing.assert_frame_equal(written, lofa.replay(finished / cell).to_frame())
    keys = list(json.loads(capsys.readouterr().out.splitlines()[0]))
    main(["run", "karate", "--probability", "0.1", "-k", "1", "--horizon", "9", "--json"])
    assert keys == list(json.loads(capsys.readouterr().out))


def test_each_rounds_set_is_the_one_that_earned_its_reward(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "sums.py").write_text(
        "from lofa import Task\n"
        "def task(): return Task(range(9), lambda chosen, rng: sum(chosen), bounds=(0, 30))"
    )
    study = "task: sums.py:task\nshuffle: true\nalgorithms: [lofa]\nk: [1]\nhorizons: [9]\nseeds: 1"
    (tmp_path / "config/sums.yaml").write_text(study)
    frame = lofa.replay(tmp_path / "results/sums/runs/lofa/k3/T400/seed0.npz").to_frame()
    assert frame.reward.tolist() == [sum(map(int, names)) for names in frame.set]
    assert frame.set.iloc[-1] == ["8", "7", "6"]


def test_the_notebook_follows_a_shuffled_task_without_lofa(finished, monkeypatch, capsys):
    monkeypatch.chdir(finished.root)
    monkeypatch.setenv("LOFA_STUDY", "bare")
    cells = json.loads((finished / "workflow/notebooks/walkthrough.ipynb").read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    with pd.option_context("display.max_colwidth", 50):
        exec(code.replace("%matplotlib inline", "import matplotlib; matplotlib.use('Agg')"), {})
    assert "It equals the stored cell: True" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("results/own/runs/lofa/k2", "is not the path of a cell"),
        ("results/own/greedy/k2.npz", "is not the path of a cell"),
        ("results/onw/runs/lofa/k2/T9/seed0.npz", "Did you mean 'own'"),
        ("results/own/runs/lfoa/k2/T9/seed0.npz", "has no learner 'lfoa'"),
        ("results/plain/runs/lofa/k2/T9/seed0.npz", "They lie in results/plain/"),
        ("results/own/runs/lofa/k999/T9/seed0.npz", "k is 999"),
        ("nowhere/results/own/runs/lofa/k2/T9/seed0.npz", "there is no folder"),
        ("own/results/own/runs/lofa/k2/T9/seed0.npz", "there is no config folder"),
        (f"{RESTLESS} --rounds own", "own is no file"),
        (f"{RESTLESS} --rounds {BY_HASH}", "would replace the result"),
        (f"{RESTLESS} --rounds Snakefile/r.csv", "cannot write"),
    ],
)
def test_a_wrong_input_gets_one_line(finished, words, message, monkeypatch, capsys):
    monkeypatch.chdir(finished.root)
    assert main(["replay", *words.split(), "--pdb"]) == 2
    (line,) = (each for each in capsys.readouterr().err.splitlines() if "built for" not in each)
    assert message in line
