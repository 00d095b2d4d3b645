"""The released exports, and the imports that the docs and the notebook showed, keep working."""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest

import lofa

RELEASED = json.loads((Path(__file__).parent / "stored/v2/interface.json").read_bytes())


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


@pytest.mark.parametrize("name", lofa.__all__)
def test_an_export_is_looked_up_once_and_listed_once(name):
    assert getattr(lofa, name) is vars(lofa)[name]
    assert dir(lofa).count(name) == 1
