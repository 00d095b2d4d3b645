"""A recipe has all of a parameter's value, and nothing that differs between calls of Python."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from lofa_workflow.jobs.values import plain


class Options:
    def __init__(self, names):
        self.names = names


@dataclass
class Record:
    names: object


def long_array(middle):
    return np.where(np.arange(5000) == 2500, middle, 0)


KINDS = {
    "object": lambda value: Options({value, 8, 16}),
    "dataclass": lambda value: Record(frozenset({value, 8})),
    "key": lambda value: {(1, value): [print]},
    "array": long_array,
    "table": lambda value: pd.DataFrame({"x": long_array(value)}),
}


@pytest.mark.parametrize("make", KINDS.values(), ids=KINDS)
def test_equal_values_and_only_those_have_one_text(make):
    one, same, other = make(1), make(1), make(2)
    assert json.dumps(plain(one)) == json.dumps(plain(same)) != json.dumps(plain(other))


def test_a_set_has_one_order():
    assert list({0, 8}) != list({8, 0})
    assert plain({"keep": [{0, 8}]}) == plain({"keep": [{8, 0}]}) == {"keep": [[0, 8]]}
