import csv
import io
from pathlib import Path

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from lofa.analysis.tables import as_stored, to_csv
from lofa_workflow.studies.parameter_columns import with_parameters
from lofa_workflow.studies.study import Algorithm, Setting, Study


def runs_of(*parameters):
    """Return runs.csv, with one run for each learner that has these parameters."""
    learners = {f"a{n}": Algorithm(f"A {n}", "a:a", each) for n, each in enumerate(parameters)}
    setting = Setting("", Path("results/s"), {}, None, {})
    study = Study("s", setting.folder, {}, [setting], learners, [2], [10], [0], 10)
    return with_parameters(pd.DataFrame(study.grid()), study)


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
