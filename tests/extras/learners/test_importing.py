"""A user's file works as under plain Python: in spawned processes, and after `os.chdir`."""

import subprocess
import sys
from pathlib import Path

import pytest

from lofa.experiment.cell import Cell, write_cell
from lofa.experiment.yardstick import Yardstick, write_yardstick
from lofa_extras.learners.importing import load_function, nothing_loaded
from lofa_extras.tasks.probe import write_probe
from lofa_workflow.studies.inspection import inspect_code

FILES = ["mine.py", "lofa.py", "random.py", "my-file.py", "my.v2.py", "b/random.py", "b/mine.py"]
SPAWNER = """
import multiprocessing, sys
from concurrent.futures import ProcessPoolExecutor
from lofa.extras import load_function

paths = [f"{file}:whoami" for file in sys.argv[2:]]
functions = [load_function(path) for path in paths]
with ProcessPoolExecutor(1, multiprocessing.get_context(sys.argv[1])) as pool:
    print(*(pool.submit(function).result() for function in functions))
"""
WANDERER = """import os
from lofa import Batch, Task

{at_import}


def number():
    with open("number.txt") as file:
        return int(file.read())


def reward(chosen, rng):
    return max(chosen) + number()


def task():
    {in_function}
    return Task(range(9), reward, bounds=(0, 99), expected=lambda chosen: reward(chosen, None))


def learner(n, k, horizon, rng):
    {in_function}
    yield Batch([[0]])
    return [number()]
"""


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_spawned_process_finds_each_files_own_function(method, tmp_path):
    for name in FILES:
        file = tmp_path / "a" / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(f"def whoami():\n    return {name!r}\n")
    loaded = [*FILES, "my-file.py", "lofa.py"]  # twice, as a task's file is
    command = [sys.executable, "-c", SPAWNER, method, *(f"a/{name}" for name in loaded)]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).split() == loaded


def test_a_file_has_its_own_name_unless_that_is_taken(tmp_path):
    random = sys.modules["random"]
    for name in ("unheard_of", "random"):
        (tmp_path / f"{name}.py").write_text("def name():\n    return __name__\n")
    with nothing_loaded():
        assert load_function(f"{tmp_path}/unheard_of.py:name")() == "unheard_of"
        first, second = (load_function(f"{tmp_path}/random.py:name")() for _ in range(2))
    assert first == second != "random"
    assert sys.modules["random"] is random


@pytest.mark.parametrize("when", ["at_import", "in_function"])
@pytest.mark.parametrize("written", ["{}/wanderer.py", "{}.wanderer"])
def test_files_are_found_and_written_after_a_change_of_folder(when, written, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folders = {"task": f"task_{when}", "learner": f"learner_{when}"}
    for folder, number in zip(folders.values(), (8, 5), strict=True):
        Path(folder).mkdir()
        (tmp_path / folder / "number.txt").write_text(str(number))
        change = f"os.chdir({folder!r})"
        source = WANDERER.format_map({"at_import": "", "in_function": "", when: change})
        (tmp_path / folder / "wanderer.py").write_text(source)
    task, learner = (f"{written.format(folder)}:{name}" for name, folder in folders.items())

    with nothing_loaded():
        inspect_code(learners=[], tasks=[task], largest_k=1)
        write_probe(probe := Path("task.json"), task=task)
        write_yardstick(probe, Path("greedy.npz"), model="task", k=1)
        options = {"model": "task", "learner": learner, "parameters": {}}
        write_cell(probe, Path("cell.npz"), **options, key="learner/k1/T3/seed0")
    assert Path.cwd() == tmp_path
    assert Yardstick.load(tmp_path / "greedy.npz").value == 8 + 8
    assert Cell.load(tmp_path / "cell.npz").cumulative_reward == (0 + 8) + (5 + 8) + (5 + 8)
