from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from project import ROOT

from lofa import LofaError
from lofa_workflow.studies.config import load_study

BASE = (ROOT / "config/demo.yaml").read_text()


def load(folder, text):
    (folder / "demo.yaml").write_text(BASE)
    (folder / "mine.yaml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_study("mine", folder)


def test_the_shipped_studies_have_the_grids_that_they_describe():
    studies = {p.stem: load_study(p.stem, p.parent) for p in (ROOT / "config").glob("*.yaml")}
    cells = {name: len(list(study.grid())) for name, study in studies.items()}
    assert (cells["paper"], cells["long"], cells["power"]) == (450, 6000, 9000)
    assert studies["paper"].reward_horizon == 100_000
    assert len(studies["sensitivity"].settings) == 4


@pytest.mark.parametrize("written", ["100000", "100_000", "1e5", "1.0e+5", "'1e5'", "1E5"])
def test_a_horizon_may_be_written_in_several_ways(tmp_path, written):
    assert load(tmp_path, f"extends: demo\nhorizons: [{written}]").horizons == [100_000]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_config_saved_on_windows(tmp_path, encoding):
    assert load(tmp_path, "extends: demo\r\nk: [3]\r\n".encode(encoding)).ks == [3]


def test_a_label_is_kept_as_written(tmp_path):
    study = load(tmp_path, "extends: demo\ncommunity: {containing: 007}")
    assert study.settings[0].community["containing"] == "007"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("probabilty: 0.2", "'probabilty'.*Did you mean 'probability'"),
        ("graph: {datset: facebook}", "'datset'.*Did you mean 'dataset'"),
        ("graph: {dataset: facebok}", "graph.dataset 'facebok'.*Did you mean 'facebook'"),
        ("graph: {file: nowhere.txt}", "graph.file: there is no nowhere.txt"),
        ("algorithms: [lofa, ectg]", "'ectg'.*Did you mean 'etcg'"),
        ("algorithms: [lofa, lofa]", "'lofa' is listed more than once"),
        ("algorithms: ['nowhere.py:mine']", "cannot load nowhere.py:mine"),
        ("probability: 1.5", "probability has 1.5"),
        ("probability: -0.1", "probability has -0.1"),
        ("probability: .nan", "probability 'nan'"),
        ("probability: weighted", "probability 'weighted'"),
        ("model: threshold", "model 'threshold'"),
        ("k: [0]", "entry of k is 0"),
        ("k: [2.5]", "entry of k is 2.5"),
        ("k: [true]", "entry of k is True"),
        ("k: [40]\ncommunity: {containing: a, nodes: 30}", "k lists 40.*30 nodes"),
        ("horizons: {from: 5, to: 1, step: 1}", "horizons.to is 1"),
        ("seeds: 1e15", "cells are more than"),
        ("seeds: 5e4\nvariants: {a: {}, b: {}}", "1,800,000 cells are more than"),
        ("variants: {p: {}, P: {}}", "p and P differ only in case"),
        ("depends_on: [nowhere.h5]", "depends_on: there is no nowhere.h5"),
        ("depends_on: prior.h5", "needs a list of files"),
        ("algorithms: [{use: lofa, depends_on: [no.h5]}]", "lofa: depends_on: there is no no.h5"),
        ("reward_horizon: 7", "reward_horizon is 7"),
        ("k: [1]\nk: [2]", "line 3: k is set twice"),
        ("k: [1", "line 2"),
        ("k:\xa0[1]\nseeds: 1", "no-break spaces"),
        ("task: sensor", "task 'sensor'.*Did you mean 'sensors'"),
        ("task: sensors\nk: [13]", "k lists 13, but the task sensors has 12 items"),
        ("task: sensors\nprobability: 0.1", "probability is for a graph"),
        ("task: sensors\ngraph: {dataset: karate}", "exclude each other"),
        ("algorithms: [{use: mse3, whith: {}}]", "'whith'.*Did you mean 'with'"),
        ("horizons: [1e13]", "from 1 to 1e11"),
        ("version: 2", "version"),
        ("variants: {../up: {}}", "variants"),
    ],
)
def test_a_bad_config_is_refused_by_name(tmp_path, line, message):
    with pytest.raises(LofaError, match=f"mine.yaml.*{message}"):
        load(tmp_path, f"extends: demo\n{line}")


def test_a_config_that_extends_itself_is_refused(tmp_path):
    with pytest.raises(LofaError, match="extends"):
        load(tmp_path, "extends: mine")


SCHEMA = yaml.safe_load((ROOT / "src/lofa_workflow/studies/schema.yaml").read_bytes())
KEYS = st.sampled_from([*SCHEMA["properties"], "extends", "dataset", "containing", "from", "to"])
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-3, 9) | st.floats() | st.text("a1./ ", max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS | st.integers(), inner),
    max_leaves=4,
)


@given(changes=st.dictionaries(KEYS, VALUES, max_size=2))
def test_any_config_gives_a_study_or_a_clear_error(tmp_path_factory, changes):
    folder = Path(tmp_path_factory.getbasetemp())
    try:
        study = load(folder, yaml.safe_dump({"extends": "demo"} | changes, sort_keys=False))
    except LofaError as error:
        assert ".yaml" in str(error)
    else:
        assert next(study.grid()).k >= 1
