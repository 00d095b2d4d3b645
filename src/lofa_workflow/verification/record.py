"""A study as git holds it, without its cells, and what its tables can show of one another."""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, product, zip_longest
from pathlib import Path
from typing import Any, NamedTuple, Self

import pandas as pd

from lofa.analysis.curves import window
from lofa.analysis.tables import REGRET_DECIMALS, read_table, summarise_regret, to_csv
from lofa.errors import LofaError
from lofa.experiment.cell import Key
from lofa.experiment.yardstick import Yardstick
from lofa_workflow.formatting import listed
from lofa_workflow.studies.parameter_columns import with_parameters
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.verification.comparison import COLUMNS, in_variant
from lofa_workflow.verification.differences import differences, line_of

TRACE_COLUMNS = ["rise_rounds", "step_height"]  # filled only at the horizon of the reward curves
CURVE_ROUNDING = 5e-6  # the most that reward.csv's five decimals lose
Yardsticks = dict[tuple[str, int], Yardstick]  # by variant and k
Row = dict[str, Any]


class Record(NamedTuple):
    study: Study
    runs: pd.DataFrame  # a row for each cell of the study, in the order of `cells`

    @classmethod
    def read(cls, study: Study) -> Self:
        """Refuse a runs.csv that does not have exactly the cells of the study's config."""
        record = cls(study, read_table(study.folder / "runs.csv", [*COLUMNS, *TRACE_COLUMNS]))
        found = record.runs[["variant", *Key._fields]].itertuples(index=False, name=None)
        wanted = [(setting.variant, *key) for setting, key in record.cells()]
        for row, (cell, wanted_cell) in enumerate(zip_longest(found, wanted)):
            if cell != wanted_cell:
                config = f"config/{study.name}.yaml"
                contrast = f"has {_name(cell)}, where {config} has {_name(wanted_cell)}"
                raise LofaError(f"{record.place(row)} {contrast}.")
        return record

    @property
    def path(self) -> Path:
        return self.study.folder / "runs.csv"

    def cells(self) -> list[tuple[Setting, Key]]:
        return list(product(self.study.settings, self.study.grid()))

    def place(self, row: int) -> str:
        return f"{self.path}, line {line_of(row)},"


def _name(cell: tuple[Any, ...] | None) -> str:
    return in_variant(cell[0], Key(*cell[1:])) if cell else "no cell"


def table_bytes(table: pd.DataFrame) -> bytes:
    """Write a table as a study does: with the column `variant` only if it has variants."""
    if not any(table.variant):
        table = table.drop(columns="variant")
    return to_csv(table).encode()


def regret_faults(record: Record, yardsticks: Yardsticks) -> list[str]:
    """Work out each run's regret again, to the last digit.

    A run activates a whole number of nodes, so its rounded reward gives back the exact one.
    """
    rewards, regrets = [], []
    for run in record.runs.itertuples():
        yardstick = yardsticks[run.variant, run.k]
        activated = round(run.cumulative_reward * yardstick.n, 0)
        reward = activated / yardstick.n
        rewards.append(round(reward, REGRET_DECIMALS))
        regrets.append(round(run.horizon * yardstick.value - reward, REGRET_DECIMALS))
    runs = record.runs.assign(cumulative_reward=rewards, regret=regrets)
    return differences({record.path: table_bytes(runs)}, "its reward and greedy's value")


def summary_faults(record: Record, yardsticks: Yardsticks) -> list[str]:
    parts = []
    for variant, own in record.runs.groupby("variant", sort=False):
        values = {k: yardsticks[variant, k].value for k in own.k.unique()}
        summary = summarise_regret(own, values).round(REGRET_DECIMALS)
        parts.append(summary.assign(variant=variant))
    summaries = with_parameters(pd.concat(parts, ignore_index=True), record.study, "regret")
    expected = {record.study.folder / "regret.csv": table_bytes(summaries)}
    return differences(expected, "the study's runs")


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
    """Return a text that is equal for settings with the same network and model."""
    return repr((setting.graph, setting.community, setting.diffusion))


def rows_by_cell(record: Record) -> dict[tuple[str, Key], int]:
    """Return each cell's row, under a name that it has in every study that runs it."""
    problems = {setting.variant: problem_of(setting) for setting in record.study.settings}
    cells = enumerate(record.cells())
    return {(problems[setting.variant], key): row for row, (setting, key) in cells}


def shared_cell_faults(records: Iterable[Record]) -> Iterator[str]:
    """A cell that two studies run is the same run in both. Name each pair's first that is not."""
    for one, other in combinations(records, 2):
        rows, other_rows = rows_by_cell(one), rows_by_cell(other)
        runs, other_runs = one.runs.to_dict("records"), other.runs.to_dict("records")
        ignored = ["variant"]
        if one.study.reward_horizon != other.study.reward_horizon:
            ignored += TRACE_COLUMNS
        for cell in [each for each in rows if each in other_rows]:
            row, other_row = rows[cell], other_rows[cell]
            if columns := differing_columns(runs[row], other_runs[other_row], ignored):
                both = f"{other.place(other_row)} and {one.place(row)}"
                yield f"{both} are the same cell, but differ in {listed(columns)}."
                break


def differing_columns(one: Row, other: Row, ignored: Collection[str] = ()) -> list[str]:
    """Compare two rows of runs.csv. Two empty values are equal."""
    return [
        column
        for column in one | other
        if column not in ignored
        if one.get(column) != other.get(column)
        if not (pd.isna(one.get(column)) and pd.isna(other.get(column)))
    ]
