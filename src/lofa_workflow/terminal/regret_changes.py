"""How a study's results differ from its previous table, and whether by more than chance."""

import math
from pathlib import Path

import pandas as pd

from lofa.analysis.intervals import ALPHA, Mean, mean_interval
from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa.learners.registry import with_caveat
from lofa_workflow.formatting import counted, listed, number
from lofa_workflow.terminal import previous_results
from lofa_workflow.terminal.cell_rows import COMPARED
from lofa_workflow.terminal.layout import capped, columns, wrapped

CASE = ["algorithm", "variant", "k"]
RUN = [*CASE, "horizon", "seed"]
NAMES = {"algorithm": "", "variant": "on ", "k": "k = ", "horizon": "T = ", "seed": "random seed "}
MOST_ROWS = 10


def regret_changes(runs: Path) -> list[str]:
    try:
        old = read_table(previous_results.copy_of(runs), [*RUN, *COMPARED])
    except LofaError:
        return []  # there was none, or a damaged one, which may be why the study ran again
    return compare_tables(old, read_table(runs), previous_results.came_from_git(runs))


def compare_tables(old: pd.DataFrame, new: pd.DataFrame, from_git: bool) -> list[str]:
    table = "the committed table" if from_git else "the earlier runs.csv"
    both = new.merge(old, on=RUN, suffixes=("", "_before"))
    before = both[[f"{column}_before" for column in COMPARED]]
    moved = both[(both[COMPARED].values != before.values).any(axis=1)]
    if moved.empty and len(old) == len(both) == len(new):
        if from_git:
            return [f"All {len(new):,} results match {table}."]
        return [f"Nothing moved: all {len(new):,} results in {table} are the same."]
    lines = _only_in(new, old, f"New since {table}") + _only_in(old, new, "No longer in the table")
    if len(old) > len(both) < len(new):
        lines.append("Results are compared only under one name, so a renamed one may have moved.")
    if moved.empty:
        same = f"The {counted(len(both), 'result')} in both tables: no difference."
        return lines if both.empty else [*lines, same]
    return lines + _what_moved(moved, both, table)


def _what_moved(moved: pd.DataFrame, both: pd.DataFrame, table: str) -> list[str]:
    """`both` has the runs that are in both tables, and `moved` those of them that differ."""
    longest = moved.groupby(CASE, sort=False, as_index=False).horizon.max()
    runs = longest.merge(both.assign(moved=both.index.isin(moved.index)))
    where = runs.variant.map(lambda variant: f" on {variant}" if variant else "")
    runs = runs.assign(learner=runs.algorithm.map(with_caveat) + where)
    shown = before_and_after(runs.rename(columns={"regret": "now", "regret_before": "before"}))
    title = f"What moved since {table}: {len(moved):,} of {counted(len(both), 'result')}. "
    title += "Mean regret at the longest T that changed, with a paired t-test:"
    return [*wrapped(title), *capped(shown, MOST_ROWS + 1, "runs.csv")]


def before_and_after(runs: pd.DataFrame) -> list[str]:
    """Each run has its learner, k and horizon, its regret `now` and `before`, and if it `moved`."""
    cases = runs.groupby(["learner", "k", "horizon"], sort=False)
    alpha = ALPHA / cases.moved.any().sum()
    table = [["", "k", "T", "before", "after", ""]]
    for (learner, k, horizon), case in cases:
        pairs = case.dropna(subset="before")
        if pairs.empty:
            before, found = "-", "no earlier result"
        else:
            before = number(pairs.before.mean(), 4)
            found = judge_move(pairs.now - pairs.before, alpha) if case.moved.any() else "the same"
        if 0 < len(pairs) < len(case):
            found += f", in the {counted(len(pairs), 'run')} with an earlier result"
        table.append([learner, str(k), f"{horizon:,}", before, number(case.now.mean(), 4), found])
    return columns(table, left=(0, 5))


def _only_in(table: pd.DataFrame, other: pd.DataFrame, title: str) -> list[str]:
    """Name the rows that the other table lacks: a learner with its mean regret."""
    rows = table[~table.set_index(RUN).index.isin(other.set_index(RUN).index)]
    if rows.empty:
        return []
    last = table[(table.k == table.k.max()) & (table.horizon == table.horizon.max())]
    regrets = last.groupby("algorithm").regret.mean()
    names = []
    for column in RUN:
        for value in rows[column].unique():
            if value == "" or value in other[column].values:
                continue
            if column == "algorithm" and value in regrets:
                names.append(f"{value} (regret {number(regrets[value], 4)})")
            else:
                names.append(f"{NAMES[column]}{value}")
    which = listed(names or ["other cases"], most=9)
    return wrapped(f"{title}: {counted(len(rows), 'result')}, for {which}.")


def judge_move(differences: pd.Series, alpha: float) -> str:
    """A run has the same random seed before and after, so the two are a pair."""
    interval = mean_interval(Mean.of(differences), alpha)
    if math.isinf(interval.low):
        return "one run cannot tell"
    if interval.low <= 0 <= interval.high:
        return "within chance"
    return f"{'worse' if interval.effect > 0 else 'better'}, beyond chance"
