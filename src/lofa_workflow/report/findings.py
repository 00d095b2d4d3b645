"""What the tables show, in plain sentences."""

from typing import Any

import pandas as pd

from lofa.analysis.verdicts import AVERAGE
from lofa.learners.registry import title
from lofa_workflow.report.head_to_head import CASE
from lofa_workflow.report.standings import BEHIND, BEST
from lofa_workflow.report.words import counted, listed, number

NAMED_LEARNERS = 8  # more are only counted


def case_name(case: Any) -> str:
    parts = {"k": case.k, "T": case.horizon}
    return ", ".join(f"{name} = {int(each):,}" for name, each in parts.items() if each != AVERAGE)


def leader_sentence(standings: pd.DataFrame) -> str:
    """Say who has the lowest regret how often, and how often that is beyond chance."""
    if standings.algorithm.nunique() == 1:
        row = standings.sort_values(["horizon", "k"], kind="stable").iloc[-1]
        where = f"{case_name(row)} on {row.variant}" if row.variant else case_name(row)
        return f"{title(row.algorithm)} has a mean regret of {number(row.regret_mean)} at {where}."
    cases = standings.groupby(CASE).ngroups
    contenders = standings[standings.standing != BEHIND]
    alone = contenders.drop_duplicates(CASE, keep=False).algorithm.value_counts()
    wins = standings.algorithm[standings.standing == BEST].value_counts(sort=False)
    (leader, most), *others = wins.sort_values(ascending=False, kind="stable").items()
    clear = alone.get(leader, 0)
    if cases == 1:
        rest = [title(name) for name in contenders.algorithm if name != leader]
        lead = (
            f"but is not clearly ahead of {listed(rest)}" if rest else "clearly below every other"
        )
        return f"{title(leader)} has the lowest mean regret, {lead}."
    sentence = f"{title(leader)} has the lowest mean regret in {most} of {counted(cases, 'case')}"
    sentence = listed([sentence, *(f"{title(name)} in {count}" for name, count in others)])
    ahead = "clearly ahead of every other learner"
    if not clear:
        return f"{sentence}. In no single case is {title(leader)} {ahead}."
    return f"{sentence}. In {counted(clear, 'case')}, {title(leader)} is {ahead}."


def order_sentence(regret: pd.DataFrame) -> str:
    """Give the lowest mean regrets of a study of one problem, at its largest k and horizon."""
    last = regret[(regret.k == regret.k.max()) & (regret.horizon == regret.horizon.max())]
    rows = list(last.nsmallest(NAMED_LEARNERS, "regret_mean").itertuples())
    means = listed(f"{number(row.regret_mean)} for {title(row.algorithm)}" for row in rows)
    rest = f", ahead of {counted(len(last) - len(rows), 'other')}" if len(rows) < len(last) else ""
    return f"At {case_name(rows[0])}, the mean regret is {means}{rest}."
