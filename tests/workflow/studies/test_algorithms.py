"""Parameters, sweeps and labels, and a study on a user's own task."""

import random
import re
from itertools import product

import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from project import Project

from lofa import LofaError
from lofa.analysis.tables import read_table
from lofa.experiment.cell import make_cell
from lofa.learners.registry import about, title, with_caveat
from lofa_extras.learners.registry import LEARNERS
from lofa_extras.tasks.probe import write_probe
from lofa_extras.tasks.registry import TASKS
from lofa_workflow.studies.algorithms import read_algorithms
from lofa_workflow.studies.config import load_study

LABEL = '=../<b>a_1</b> & "100%", $\\x'
FILE = """from lofa import Batch, Task


def fixed(n, k, horizon, rng, arm=0):
    yield Batch([[arm]])
    return [arm]


def prices():
    return Task([10, 20, 50], lambda chosen, rng: max(chosen), bounds=(0, WORTH), expected=max)


WORTH = 50
"""
RANDOM_PLAY = """
import random, numpy
from lofa import Batch


def mine(n, k, horizon, rng, repeats=1):
    while True:
        arms = rng.integers(n), random.randrange(n), numpy.random.choice(n)
        yield Batch([[arm] for arm in arms], repeats)
"""


def test_a_sweep_has_each_combination_under_its_own_name():
    found = read_algorithms(
        [{"use": "mse3", "with": {"rate": [0.1, 1], "count_repeats": [True, False]}}]
    )
    assert [tuple(each.parameters.values()) for each in found.values()] == [
        *((0.1, True), (0.1, False), (1, True), (1, False))
    ]
    assert next(iter(found.values())).shown == "mse3 (rate=0.1, count_repeats=true)"


@given(st.text(min_size=1), st.text())
def test_no_label_or_value_shapes_a_path(label, value):
    entry = {"use": "mse3", "with": {"rate": value}}
    (name,) = read_algorithms([entry | {"label": f"my {label}"}])
    assert re.fullmatch(r"[A-Za-z0-9_-]{1,60}", name)
    assert list(read_algorithms([entry])) == [name]


def test_a_label_cannot_hide_that_sgb_is_a_reconstruction():
    assert (
        read_algorithms([{"use": "sgb", "label": "Fast"}])["sgb"].shown
        == "Fast (our reconstruction)"
    )


@pytest.mark.parametrize(
    ("function", "folder"),
    [
        *((name, name) for name in ("sgb", "mse3", "frugal")),  # the released paths and streams
        *((name, f"own-{name}") for name in ("lofa", "etcg", "dart", "thompson", "uniform")),
    ],
)
def test_a_users_function_named_like_one_of_ours_is_never_shown_as_ours(function, folder, tmp_path):
    (file := tmp_path / "mine.py").write_text(FILE.replace("fixed", function))
    use = f"{file}:{function}"
    assert list(read_algorithms([use])) == [folder]
    assert list(read_algorithms([use, function]))[1] == function
    for entry, shown in [
        ({}, f"own-{function}"),
        ({"with": {"arm": 1}}, f"own-{function} (arm=1)"),
        ({"label": function}, f"own-{function}"),
        ({"label": f"{function} (fast)"}, f"{function} (fast)"),
        ({"label": "Mine"}, "Mine"),
        ({"label": "lofa-mean", "with": {"arm": [1]}}, "own-lofa-mean (arm=1)"),
    ]:
        (found,) = read_algorithms([{"use": use} | entry]).values()
        assert found.shown == title(shown) == with_caveat(shown) == shown
        assert about(shown) is None


def test_a_learners_numbers_depend_only_on_its_own_entry(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_probe(probe := tmp_path / "task.json", task=TASKS["sensors"])
    entries = [{"use": "sgb", "label": "Ours"}]
    for file, function in product(["old.py", "new.py"], ["mine", "lofa", "sgb"]):
        with (tmp_path / file).open("a") as text:
            text.write(RANDOM_PLAY.replace("mine", function))
        entries.append({"use": f"{file}:{function}", "label": f"{file} {function}"})
    entries += [
        each | {"with": {"repeats": 2}, "label": f"{each['label']}2"} for each in entries[1:]
    ]

    def cells(chosen):
        for folder, found in read_algorithms(chosen).items():
            options = {"model": "task", "learner": found.path, "parameters": found.parameters}
            cell = make_cell(probe, **options, key=f"{folder}/k2/T9/seed0", shuffle=True)
            yield found.shown, cell._replace(key=None)

    alone = dict(next(cells([entry])) for entry in entries)
    for count in (3, 7, len(entries)):
        together = dict(cells(random.Random(count).sample(entries, count)))
        assert len(together) == count
        assert together.items() <= alone.items()
    assert read_algorithms(entries) == read_algorithms(entries[::-1])  # so a swap reruns nothing


def test_folders_that_differ_only_in_case_are_refused(tmp_path):
    (file := tmp_path / "mine.py").write_text(FILE.replace("fixed", "LOFA"))
    with pytest.raises(LofaError, match="lofa and LOFA differ only in case"):
        read_algorithms(["lofa", f"{file}:LOFA"])


@pytest.mark.parametrize("use", ["sgb", "lofa.learners.sgb:sgb"])
@pytest.mark.parametrize("label", [None, "Fast", "sgb", "sgb (fast)", "tuned sgb"])
def test_our_sgb_has_its_caveat_exactly_once(use, label):
    entry = {"use": use, "with": {"plays_factor": 2}} | ({"label": label} if label else {})
    (found,) = read_algorithms([entry]).values()
    for text in title(found.shown), with_caveat(found.shown):
        assert text.count("our reconstruction") == 1


@pytest.mark.parametrize("name", LEARNERS)
def test_every_learner_is_introduced_and_none_is_titled_ours(name):
    assert re.fullmatch(rf"{re.escape(title(name))} is .{{20,}}\.", about(name))
    assert about(f"tuned {name}") == about(f"{name} (rate=1)") == about(name)
    assert title(f"tuned {name}") == f"Tuned {title(name)}"
    assert "ours" not in title(name)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ([{"use": "mse3", "with": {"rat": 1}}], "no parameter 'rat'. Did you mean 'rate'"),
        ([{"use": "etcg", "with": {"k": 1}}], "no parameter 'k'.*It has plays_factor"),
        ([{"use": "frugal", "with": {"k": 1}}], "no parameter 'k'.*It has none"),
        ([{"use": "etcg", "with": {"plays_factor": 0}}], "plays_factor of etcg is 0. Give a"),
        ([{"use": "dart", "with": {"epoch_factor": "1/8"}}], "epoch_factor of dart is '1/8'"),
        ([{"use": "mse3", "with": {"rate": []}}], "from 1 to 1,000 combinations"),
        ([{"use": "mse3", "with": {"rate": [1, 1]}}], "more than once"),
        ([{"use": "etcg", "label": "x"}, {"use": "dart", "label": "x"}], "more than once"),
        ([{"use": "etcg", "label": "lofa"}], "another learner's name"),
    ],
)
def test_a_bad_entry_is_refused_by_name(entries, message):
    with pytest.raises(LofaError, match=message):
        read_algorithms(entries)


def test_a_file_that_needs_arguments_is_refused_with_advice(tmp_path):
    (tmp_path / "script.py").write_text("import sys\nsys.exit(2)\n")
    with pytest.raises(LofaError, match=r"script.py:mine ends the program.*__main__"):
        read_algorithms([f"{tmp_path}/script.py:mine"])


def test_a_sweep_on_a_users_task_reruns_only_what_changed(tmp_path):
    project = Project.create(tmp_path)
    (project / "mine.py").write_text(FILE)

    def run(arms, label, target="results/own/runs.csv"):
        entry = {"use": "mine.py:fixed", "with": {"arm": arms}, "label": label}
        study = {"task": "mine.py:prices", "algorithms": [entry], "k": [1], "horizons": [10]}
        (project / "config/own.yaml").write_text(yaml.safe_dump(study | {"seeds": 1}))
        return len(project.rerun(target)[0])

    assert run([0, 2], "first") == 2
    assert run([0, 1, 2], LABEL, "own") == 1
    runs = read_table(project / "results/own/runs.csv")
    assert runs.algorithm.tolist() == [f"{LABEL} (arm={arm})" for arm in range(3)]
    assert runs.regret.tolist() == [400, 300, 0]  # 10 rounds of 50, less those of 10, 20 and 50
    assert "against the optimum" in project.said
    assert pd.read_csv(project / "results/own/runs.csv").algorithm[0].startswith("'=")
    assert set(read_table(project / "results/own/head_to_head.csv").against) == set(runs.algorithm)
    assert "<b>a_1" not in (project / "results/own/overview.html").read_text()

    project.edit("mine.py", "WORTH = 50", "WORTH = 60")
    assert run([0, 1, 2], LABEL) == 3


def test_a_wrong_name_in_a_cells_path_lists_the_studys_folders(tmp_path):
    entry = "{use: mse3, with: {rate: 1}, label: Fast one}"
    grid = "k: [1]\nhorizons: [9]\nseeds: 1"
    (tmp_path / "own.yaml").write_text(f"task: sensors\nalgorithms: [{entry}]\n{grid}")
    study = load_study("own", tmp_path)
    assert study.algorithm("etcg").shown == "etcg"
    with pytest.raises(LofaError, match=r"no learner 'Fast one'.* mse3-rate-1-\w{8}\.$"):
        study.algorithm("Fast one")
