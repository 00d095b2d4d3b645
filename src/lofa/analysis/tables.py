"""Tidy tables of runs, regret, reward curves and greedy values."""

import csv
import io
import json
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lofa.analysis.curves import moving_average, rise_rounds, step_height
from lofa.analysis.intervals import ALPHA, student
from lofa.errors import LofaError
from lofa.experiment.cell import TASK, Cell
from lofa.experiment.yardstick import Yardstick
from lofa.files import write_text
from lofa.learners.protocol import Learner
from lofa.learners.traits import cut_short, short_horizon_warning

NAMES = ("runs", "regret", "reward", "greedy")
CURVE_POINTS = 1000
DIGEST_DIGITS = 16
REGRET_DECIMALS = 4
TEXT_COLUMNS = ("algorithm", "variant", "seed_set", "rewards_sha256", "claim", "against")
STEPPED = {"etcg"}  # the learners whose reward rises in steps of a known length
# A spreadsheet would run text that starts so, and an apostrophe before it keeps it text.
FORMULA = re.compile(r"'*[=+\-@\t\r]")


def tabulate(
    cells: Iterable[Cell],
    yardsticks: list[Yardstick],
    reward_horizon: int,
    names: Mapping[str, str],
    points: int = CURVE_POINTS,
) -> dict[str, pd.DataFrame]:
    """Return the tables of one setting, with `names` for the learners' folder names.

    It holds one cell's trace at a time.
    """
    greedy = {yardstick.k: yardstick.value for yardstick in yardsticks}
    extra = extra_decimals(yardsticks[0].model, yardsticks[0].value)
    rows, curves = [], defaultdict(list)
    for cell in cells:
        name, traced = names[cell.key.algorithm], cell.key.horizon == reward_horizon
        row = run_row(cell, regret_of(cell, greedy[cell.key.k]))
        rows.append(row | {"algorithm": name} | trace_columns(cell, traced))
        if traced:
            curves[name, cell.key.k].append(_reward_curve(cell, points))

    runs = pd.DataFrame(rows)
    reward = [_mean_curve(name, k, of_runs) for (name, k), of_runs in curves.items()]
    return {
        "runs": runs,
        "regret": summarise_regret(runs, greedy).round(REGRET_DECIMALS + extra),
        "reward": pd.concat(reward, ignore_index=True).round(5 + extra),
        "greedy": pd.DataFrame(map(greedy_row, yardsticks)),
    }


def regret_of(cell: Cell, best_reward: float) -> float:
    """Return what the run lost against a set whose mean reward in each round is `best_reward`."""
    return cell.key.horizon * best_reward - cell.cumulative_reward


def plotted_rounds(first: int, horizon: int, points: int) -> NDArray[np.int64]:
    """Return evenly spaced rounds from `first` on, of which the horizon is the last."""
    stride = max(1, horizon // points)
    return np.arange(horizon, first - 1, -stride)[::-1]


def _reward_curve(cell: Cell, points: int) -> pd.Series:
    """Return the run's moving average, indexed by the round."""
    assert cell.trace is not None
    rounds, average = moving_average(cell.trace)
    plotted = plotted_rounds(rounds[0], cell.key.horizon, points)
    return pd.Series(average[plotted - rounds[0]] / cell.unit, index=plotted)


def _mean_curve(algorithm: str, k: int, curves: list[pd.Series]) -> pd.DataFrame:
    runs = np.array(curves)  # a row for each run
    columns = {"algorithm": algorithm, "k": k, "round": curves[0].index}
    return pd.DataFrame(columns | {"mean": runs.mean(axis=0), "sd": pd.DataFrame(runs).std()})


def run_row(cell: Cell, regret: float) -> dict[str, Any]:
    extra = extra_decimals(cell.model, cell.seed_set_reward)
    return cell.key._asdict() | {
        "cumulative_reward": round(cell.cumulative_reward, REGRET_DECIMALS + extra),
        "regret": round(regret, REGRET_DECIMALS + extra),
        "explore_rounds": cell.explore_rounds,
        "seed_set": _labels(cell.seed_set),
        "committed": cell.committed,
        "seed_set_reward": round(cell.seed_set_reward, 7 + extra),
        "rewards_sha256": cell.rewards_sha256[:DIGEST_DIGITS],
    }


def extra_decimals(model: str, reward: float) -> int:
    """Return how many more decimals a task needs whose rewards are tiny in its own units."""
    return max(0, -math.ceil(math.log10(abs(reward)))) if model == TASK and reward else 0


def trace_columns(cell: Cell, traced: bool) -> dict[str, float]:
    stepped = traced and cell.key.algorithm in STEPPED
    return {
        "rise_rounds": rise_rounds(cell) if traced else math.nan,
        "step_height": round(step_height(cell), 7) if stepped else math.nan,
    }


def greedy_row(yardstick: Yardstick) -> dict[str, Any]:
    extra = extra_decimals(yardstick.model, yardstick.value)
    return {
        "k": yardstick.k,
        "value": round(yardstick.value, 9 + extra),
        "stderr": round(yardstick.stderr, 9 + extra),
        "nodes": math.nan if yardstick.model == TASK else round(yardstick.value * yardstick.n, 3),
        "n": yardstick.n,
        "samples": yardstick.samples,
        "seed_set": _labels(yardstick.seed_set),
    }


def _labels(labels: list[str]) -> str:
    """A JSON list keeps any label whole, and no spreadsheet takes it for a number or formula."""
    return json.dumps(labels, ensure_ascii=False, separators=(",", ":"))


def summarise_regret(runs: pd.DataFrame, greedy: dict[int, float]) -> pd.DataFrame:
    shares = runs.assign(share=runs.seed_set_reward / runs.k.map(greedy))
    table = shares.groupby(["algorithm", "k", "horizon"], sort=False).agg(
        runs=("regret", "size"),
        regret_mean=("regret", "mean"),
        regret_sd=("regret", "std"),
        explore_rounds_mean=("explore_rounds", "mean"),
        committed_share=("committed", "mean"),
        share_of_greedy=("share", "mean"),
    )
    margin = student(table.runs - 1, ALPHA) * table.regret_sd / np.sqrt(table.runs)
    table.insert(3, "regret_low", table.regret_mean - margin)
    table.insert(4, "regret_high", table.regret_mean + margin)
    return table.reset_index()


def short_horizon_warnings(
    tables: dict[str, pd.DataFrame], learners: Mapping[str, Learner]
) -> list[str]:
    """Name each algorithm and k's longest horizon that ended a run's exploration."""
    n = tables["greedy"].n[0]
    longest = {}
    for run in tables["runs"].itertuples():
        if cut_short(learners[run.algorithm], n, run.k, run.horizon, run.explore_rounds):
            longest[run.algorithm, run.k] = run.horizon
    return [short_horizon_warning(*case, horizon) for case, horizon in longest.items()]


def to_csv(table: pd.DataFrame) -> str:
    safe = _with_each_text(table, _guarded)
    write = partial(safe.to_csv, index=False, lineterminator="\n", float_format="%.12g")
    text = str(write())
    # Python may leave a carriage return without quotes, and a reader would end the row there.
    return str(write(quoting=csv.QUOTE_ALL)) if "\r" in text else text


def _guarded(text: str) -> str:
    return f"'{text}" if FORMULA.match(text) else text


def _unguarded(text: str) -> str:
    return text.removeprefix("'") if FORMULA.match(text) else text


def _with_each_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """Change each text of a table, and each column's name. Numbers stay as they are."""
    changed = table.copy()
    for name, column in table.items():
        if column.dtype.kind == "O":
            values = [change(each) if isinstance(each, str) else each for each in column.tolist()]
            changed[name] = pd.Series(values, table.index, column.dtype)
    return changed.rename(columns=change)


def write_tables(folder: Path, tables: dict[str, pd.DataFrame]) -> None:
    for name, table in tables.items():
        write_text(folder / f"{name}.csv", to_csv(table))


def read_table(path: Path, columns: Iterable[str] = ()) -> pd.DataFrame:
    """Read one of our CSVs, which must have `columns`. Without variants, `variant` is ""."""
    repair = "Restore it from git, or delete it and run its study again."
    try:
        table = _parse(path)
    except OSError as error:
        raise LofaError(f"cannot read {path}: {error.strerror}. {repair}") from None
    except ValueError:
        raise LofaError(f"{path} is not a comma-separated table in UTF-8. {repair}") from None
    for column in columns:
        if column not in table or table.empty:
            raise LofaError(f"{path} has no values of {column!r}. {repair}")
        if column not in TEXT_COLUMNS and table[column].dtype.kind not in "biuf":
            raise LofaError(f"{path} has text among the numbers of {column!r}. {repair}")
    return table


def as_stored(table: pd.DataFrame) -> pd.DataFrame:
    """Return what `read_table` would, once the table had been written."""
    return _parse(io.StringIO(to_csv(table)))


def _parse(source: Path | io.StringIO) -> pd.DataFrame:
    text = dict.fromkeys(TEXT_COLUMNS, str)
    table = pd.read_csv(source, dtype=text, keep_default_na=False, na_values=[""], low_memory=False)
    table = _with_each_text(table, _unguarded)
    if "algorithm" in table:  # a figure of some of the learners gives each the look it has in all
        table.attrs["learners"] = tuple(table.algorithm.dropna().unique())
    return table.assign(variant=table.variant.fillna("") if "variant" in table else "")
