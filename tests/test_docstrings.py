"""`help()` on each export describes every parameter, and shows an example that runs."""

import doctest
import inspect
import re
import shutil

import pytest
from project import ROOT

import lofa


@pytest.mark.parametrize("name", lofa.__all__)
@pytest.mark.filterwarnings("error::UserWarning")
def test_the_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "config", tmp_path / "config")
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(getattr(lofa, name))
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", sorted(set(lofa.__all__) - {"LofaError"}))
def test_every_parameter_is_described_in_order(name):
    export = getattr(lofa, name)
    terms = re.findall(r"^\**(\w[\w, ]*)\n    \S", inspect.getdoc(export), re.M)
    assert ", ".join(terms) == ", ".join(inspect.signature(export).parameters)
