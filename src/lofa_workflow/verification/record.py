"""A study as git holds it, without its cells, and what its tables can show of one another."""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, product, zip_longest
from pathlib import Path
from typing import Any, NamedTuple, Self

import pandas as pd

from lofa.analysis.curves import window
from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa.experiment.cell import Key
from lofa_workflow.formatting import listed
from lofa_workflow.studies.parameter_columns import with_cell_paths, with_parameters
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.verification.comparison import COLUMNS, in_variant
from lofa_workflow.verification.differences import line_of
from lofa_workflow.verification.rows import (
    Fields,
    as_fields,
    differing_columns,
    is_same,
    read_fields,
)

TRACE_COLUMNS = ["rise_rounds", "step_height"]  # filled only at the horizon of the reward curves
CURVE_ROUNDING = 5e-6  # the most that reward.csv's five decimals lose


class Record(NamedTuple):
    """The three lists have an entry for each row of runs.csv."""

    study: Study
    path: Path
    cells: list[tuple[Setting, Key]]
    runs: pd.DataFrame
    fields: list[Fields]

    @classmethod
    def read(cls, study: Study, folder: Path | None = None) -> Self:
        """Refuse a runs.csv that does not have exactly the cells of the study's config."""
        path = (folder or study.folder) / "runs.csv"
        runs = read_table(path, [*COLUMNS, *TRACE_COLUMNS])
        cells = list(product(study.settings, study.grid()))
        record = cls(study, path, cells, runs, read_fields(path))
        record._refuse_other_cells()
        record._refuse_other_parameters()
        return record

    def place(self, row: int) -> str:
        return f"{self.path}, line {line_of(row)},"

    def name(self, row: int) -> str:
        setting, key = self.cells[row]
        return in_variant(setting.variant, key)

    def changes(self, runs: dict[int, Fields], but: Collection[str] = ()) -> dict[int, list[str]]:
        """Return the columns in which each of these runs differs from its row, if it does."""
        found = {}
        for row, run in sorted(runs.items()):
            columns = differing_columns(self.study, run, self.fields[row])
            found[row] = [column for column in columns if column not in but]
        return {row: columns for row, columns in found.items() if columns}

    def fault(self, row: int, columns: list[str]) -> str:
        return f"{self.place(row)} is not what {self.name(row)} gives now, in {listed(columns)}."

    def _refuse_other_cells(self) -> None:
        found = self.runs[["variant", *Key._fields]].itertuples(index=False, name=None)
        names = self.study.names
        wanted = [(setting.variant, names[key.algorithm], *key[1:]) for setting, key in self.cells]
        for row, (cell, wanted_cell) in enumerate(zip_longest(found, wanted)):
            if cell != wanted_cell:
                self._refuse(row, _name(cell), _name(wanted_cell))

    def _refuse_other_parameters(self) -> None:
        """A table from before 1.0 may lack these columns, so only those that are there count."""
        given = with_parameters(self.runs[["algorithm"]], self.study, "runs")
        for row, wanted in enumerate(as_fields(with_cell_paths(given, self.study))):
            for column, field in wanted.items():
                found = self.fields[row].get(column, field)
                if not is_same(found, field):
                    self._refuse(row, f"{column} = {found!r}", repr(field))

    def _refuse(self, row: int, found: str, wanted: str) -> None:
        config = f"config/{self.study.name}.yaml"
        raise LofaError(f"{self.place(row)} has {found}, where {config} has {wanted}.")


def _name(cell: tuple[Any, ...] | None) -> str:
    return in_variant(cell[0], Key(*cell[1:])) if cell else "no cell"


def curve_faults(record: Record) -> Iterator[str]:
    """Each curve of reward.csv must average to what its runs earned per round.

    Where a curve's windows cover every round once, that is exact. Elsewhere the curve skips or
    repeats rounds, and may be off by the share of the run that each window skips or repeats.
    """
    path, horizon = record.study.folder / "reward.csv", record.study.reward_horizon
    reward = read_table(path, ["algorithm", "k", "round", "mean", "sd"])
    curves = dict(iter(reward.groupby(["variant", "algorithm", "k"])))
    traced = record.runs[record.runs.horizon == horizon]
    for (variant, algorithm, k), runs in traced.groupby(["variant", "algorithm", "k"]):
        name = in_variant(variant, f"{algorithm}/k{k}")
        if (curve := curves.get((variant, algorithm, k))) is None:
            yield f"{path} has no curve of {name}."
            continue
        stride = curve["round"].diff().median()
        allowed = CURVE_ROUNDING + abs(stride - window(horizon)) / horizon
        drawn, earned = curve["mean"].mean(), runs.cumulative_reward.mean() / horizon
        if not abs(drawn - earned) <= allowed:
            lines = f"lines {line_of(curve.index[0])} to {line_of(curve.index[-1])}"
            contrast = f"average {drawn:.6f}, but the runs of {name} earned {earned:.6f} a round"
            yield f"{path}, {lines}, {contrast}."


def problem_of(setting: Setting) -> str:
    """Return a text that is equal for settings with the same network and model, or task."""
    return repr((setting.graph, setting.community, setting.diffusion, setting.task))


def rows_by_cell(record: Record) -> dict[tuple[str, Key], int]:
    """Return each cell's row, under a name that it has in every study that runs it."""
    problems = {setting.variant: problem_of(setting) for setting in record.study.settings}
    cells = enumerate(record.cells)
    return {(problems[setting.variant], key): row for row, (setting, key) in cells}


def shared_cell_faults(records: Iterable[Record]) -> Iterator[str]:
    """A cell that two studies run is the same run in both. Name each pair's first that is not."""
    indexed = [(record, rows_by_cell(record)) for record in records]
    for (one, rows), (other, other_rows) in combinations(indexed, 2):
        same_curves = one.study.reward_horizon == other.study.reward_horizon
        for cell in [each for each in rows if each in other_rows]:
            row, other_row = rows[cell], other_rows[cell]
            columns = differing_columns(one.study, one.fields[row], other.fields[other_row])
            if columns := [each for each in columns if same_curves or each not in TRACE_COLUMNS]:
                both = f"{other.place(other_row)} and {one.place(row)}"
                yield f"{both} are the same cell, but differ in {listed(columns)}."
                break
