"""The released exports, and the imports that the docs and the notebook showed, keep working."""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest
import yaml

import lofa

RELEASED = json.loads((Path(__file__).parent / "stored/interface.json").read_bytes())


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_takes_the_same_arguments(name):
    found = resolve_name(name)
    if RELEASED[name] is None:  # a property or an exception
        assert isinstance(found, property) or issubclass(found, ValueError)
        return
    now = [
        f"{each.kind.name.lower()} {each.name}"
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in inspect.signature(found).parameters.values()
    ]
    assert now[: len(RELEASED[name])] == RELEASED[name]
    assert all("=" in added for added in now[len(RELEASED[name]) :])


def test_each_export_is_listed_once():
    assert all(getattr(lofa, name) for name in lofa.__all__)
    assert [dir(lofa).count(name) for name in lofa.__all__] == [1] * len(lofa.__all__)


def test_the_citation_has_the_packages_version():
    citation = yaml.safe_load((Path(__file__).parents[1] / "CITATION.cff").read_bytes())
    assert citation["version"] == lofa.__version__
