"""Who has the lowest regret in each case, as a table and in plain sentences."""

import math
from typing import Any

import pandas as pd

from lofa.analysis.intervals import ALPHA, Mean, mean_interval
from lofa.learners.registry import RANDOM_PLAY, title
from lofa_workflow.formatting import counted, listed, number
from lofa_workflow.pages.head_to_head import CASE, WORSE, compare, corrected_alpha, mean_regret

BEST, CLOSE, BEHIND = "best", "close", "behind"
NAMED_LEARNERS = 8  # more are only counted


def margin(mean: Mean) -> float:
    """Return half of a mean's own 95% interval. A single run has none."""
    return math.nan if math.isnan(mean.variance) else mean_interval(mean, ALPHA).high - mean.value


def regret_leaders(regret: pd.DataFrame) -> pd.DataFrame:
    """Add to a regret table each mean's 95% `margin`, its case's `leader`, and its `standing`.

    The standing is "best" for the lowest mean of a variant, k and horizon, "behind" if
    `head_to_head` calls the learner worse than that one, and otherwise "close".
    """
    table = regret.reset_index(drop=True)
    alpha = corrected_alpha(regret)
    means = [mean_regret(row) for row in table.itertuples()]
    leader_rows = table.groupby(CASE).regret_mean.transform("idxmin")
    added = []
    for own, leader_row in zip(means, leader_rows, strict=True):
        if own.value == means[leader_row].value:
            standing = BEST
        elif compare(own, means[leader_row], alpha) == WORSE:
            standing = BEHIND
        else:
            standing = CLOSE
        added.append((margin(own), table.algorithm[leader_row], standing))
    return table.join(pd.DataFrame(added, columns=["margin", "leader", "standing"]))


def has_ranking(regret: pd.DataFrame) -> bool:
    return regret.variant.nunique() > 1 and RANDOM_PLAY in set(regret.algorithm)


def _case_name(row: Any) -> str:
    return f"k = {row.k:,}, T = {row.horizon:,}"


def leader_sentence(table: pd.DataFrame) -> str:
    """Say who has the lowest regret how often, and how often that is beyond chance."""
    if table.algorithm.nunique() == 1:
        row = table.sort_values(["horizon", "k"], kind="stable").iloc[-1]
        where = _case_name(row) + (f" on {row.variant}" if row.variant else "")
        return f"{title(row.algorithm)} has a mean regret of {number(row.regret_mean)} at {where}."
    cases = table.groupby(CASE).ngroups
    contenders = table[table.standing != BEHIND]
    wins = table.algorithm[table.standing == BEST].value_counts(sort=False)
    wins = wins.sort_values(ascending=False, kind="stable")
    leader = wins.index[0]
    start = f"{title(leader)} has the lowest mean regret"
    if cases == 1:
        rest = [title(name) for name in contenders.algorithm if name != leader]
        if rest:
            return f"{start}, but is not clearly ahead of {listed(rest)}."
        return f"{start}, clearly below every other."

    first = f"{start} in {wins[leader]} of {counted(cases, 'case')}"
    others = [f"{title(name)} in {count}" for name, count in wins.iloc[1:].items()]
    sentence = listed([first, *others])
    sole_contenders = contenders.drop_duplicates(CASE, keep=False)
    clear_wins = (sole_contenders.algorithm == leader).sum()
    ahead = "clearly ahead of every other learner"
    if not clear_wins:
        return f"{sentence}. In no single case is {title(leader)} {ahead}."
    return f"{sentence}. In {counted(clear_wins, 'case')}, {title(leader)} is {ahead}."


def order_sentence(regret: pd.DataFrame) -> str:
    """Give the lowest mean regrets of a study of one problem, at its largest k and horizon."""
    last = regret[(regret.k == regret.k.max()) & (regret.horizon == regret.horizon.max())]
    rows = list(last.nsmallest(NAMED_LEARNERS, "regret_mean").itertuples())
    means = listed(f"{number(row.regret_mean)} for {title(row.algorithm)}" for row in rows)
    rest = f", ahead of {counted(len(last) - len(rows), 'other')}" if len(rows) < len(last) else ""
    return f"At {_case_name(rows[0])}, the mean regret is {means}{rest}."
