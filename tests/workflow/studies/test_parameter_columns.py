import csv
import io
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from project import ROOT

from lofa import LofaError
from lofa.analysis.tables import as_stored, to_csv
from lofa_workflow.studies.parameter_columns import (
    IN_REGRET,
    IN_RUNS,
    with_cell_paths,
    with_notes,
    with_parameters,
)
from lofa_workflow.studies.study import Algorithm, Setting, Study


def runs_of(*parameters, notes=None, table="runs"):
    """Return a table with one run for each learner that has these parameters."""
    learners = {f"a{n}": Algorithm(f"A {n}", "a:a", each) for n, each in enumerate(parameters)}
    setting = Setting("", Path("results/s"), {}, None, {})
    study = Study("s", setting.folder, {}, [setting], learners, [2], [10], [0], 10)
    keys = pd.DataFrame(study.grid())
    runs = with_parameters(keys.assign(algorithm=keys.algorithm.map(study.names)), study, table)
    return with_cell_paths(with_notes(runs, study, notes or [{}] * len(runs)), study)


def test_a_value_is_written_whole_and_text_stays_text():
    values = [0.1234567890123456, -1, 10**20, "=1+1", "-x", 'a,"b"\nc', [1, "é"], {"b": None}, None]
    runs = runs_of({}, *({"x": value} for value in values), {"y": False})
    rows = list(csv.DictReader(io.StringIO(to_csv(runs))))
    numbers = ["0.1234567890123456", "-1", "100000000000000000000"]
    texts = ["'=1+1", "'-x", 'a,"b"\nc', '[1, "é"]', '{"b": null}', "null"]
    assert [row["x"] for row in rows] == ["", *numbers, *texts, ""]
    assert rows[-1]["y"] == "false"
    assert rows[1]["cell"] == "results/s/runs/a1/k2/T10/seed0.npz"
    assert as_stored(runs).x[4:6].tolist() == ["=1+1", "-x"]


@given(st.text("'=-+@,\" \t\r\nxé", min_size=1))
@settings(max_examples=40)
def test_any_text_is_read_back_as_it_was(text):
    assert as_stored(runs_of({"x": text})).x.tolist() == [text]


def test_only_a_name_that_is_taken_gets_a_prefix():
    runs = runs_of({"seed": 7, "parameter_seed": 8, "cell": 9, "variant": 10, "rate": 11})
    assert runs.iloc[0].drop(["algorithm", "k", "horizon", "cell"]).to_dict() == {
        "seed": 0,
        "parameter_parameter_seed": 7,
        "parameter_seed": 8,
        "parameter_cell": 9,
        "parameter_variant": 10,
        "rate": 11,
    }


def test_regret_names_a_parameter_as_runs_does_unless_it_has_that_column_itself():
    regret = runs_of({"seed": 7, "runs": 8, "yardstick": 9, "rate": 10}, table="regret")
    assert list(regret)[4:8] == ["parameter_seed", "parameter_runs", "parameter_yardstick", "rate"]


def test_all_our_own_columns_are_reserved():
    for table, reserved in {"runs": IN_RUNS, "regret": IN_RUNS + IN_REGRET}.items():
        assert set(pd.read_csv(ROOT / f"results/sensitivity/{table}.csv", nrows=1)) <= set(reserved)


def test_notes_are_columns_that_replace_none_and_run_no_formula():
    first = {"count": 3, "regret": 0.1 + 0.2, "rate": True, "=sum": "=1+1", "odd": float("nan")}
    text = to_csv(runs_of({"rate": 1}, {}, notes=[first, {"odd": -1}]).drop(columns="cell"))
    assert text.splitlines() == [
        "algorithm,k,horizon,seed,rate,count,note_regret,note_rate,'=sum,odd",
        "A 0,2,10,0,1,3,0.30000000000000004,True,'=1+1,",
        "A 1,2,10,0,,,,,,-1",
    ]


def test_names_that_vary_from_run_to_run_are_refused():
    with pytest.raises(LofaError, match="300 different names, such as 'arm 299'"):
        runs_of(*[{}] * 300, notes=[{f"arm {arm}": 1} for arm in range(300)])
