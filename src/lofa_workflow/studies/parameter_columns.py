"""What runs.csv gains in a study with parameters: a column for each, and each cell's path."""

import json
from typing import Any

import pandas as pd

from lofa_workflow.studies.study import Study

PREFIX = "parameter_"  # before a name that one of our columns has


def with_parameters(runs: pd.DataFrame, study: Study) -> pd.DataFrame:
    """`runs` has a row for each setting and key of the grid, in their order."""
    cells = [(setting, key) for setting in study.settings for key in study.grid()]
    given = [study.learners[key.algorithm].parameters for _, key in cells]
    names = list(dict.fromkeys(name for each in given for name in each))
    table = runs.copy()
    for name in names:
        values = [_written(each[name]) if name in each else None for each in given]
        table[_column(name, table, names)] = pd.Series(values, dtype=object)
    return table.assign(cell=[setting.cell_path(key).as_posix() for setting, key in cells])


def _column(parameter: str, table: pd.DataFrame, parameters: list[str]) -> str:
    taken = {*table.columns, "variant", "cell"}
    column = parameter
    while column in taken or (column != parameter and column in parameters):
        column = PREFIX + column
    return column


def _written(value: Any) -> Any:
    """Text and numbers stay as they are. True, None, a list or a mapping is written in JSON."""
    if type(value) in (str, int, float):
        return value
    return json.dumps(value, ensure_ascii=False, sort_keys=True)
