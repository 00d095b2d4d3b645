"""What the tables show, in plain sentences."""

import math
from typing import Any

import pandas as pd

from lofa.analysis.claims import CLAIMS
from lofa.analysis.verdicts import AVERAGE
from lofa.learners.registry import title
from lofa_workflow.report.head_to_head import CASE
from lofa_workflow.report.standings import BEHIND, BEST
from lofa_workflow.report.words import counted, listed, number

VERDICTS = SUPPORTED, INCONCLUSIVE, CONTRADICTED = "supported", "inconclusive", "contradicted"
BY_NAME = {claim.name: claim for claim in CLAIMS}
# By a claim's test and column, with its first learner, its last learner and the effect.
SENTENCES = {
    ("ratio", "regret"): "{0}'s regret is {2} times {1}'s",
    ("ratio", "seed_set_reward"): "{0}'s final set earns {2} times as much as {1}'s",
    ("ratio", "explore_rounds"): "{0} explores {2} times as long as {1}",
    ("ratio", "rise_rounds"): "{0}'s reward takes {2} times as long as {1}'s to rise",
    ("level", "step_height"): "{0}'s reward rises by steps of {2}",
    ("jump", "regret"): "The largest jump in {0}'s regret per round is by a factor of {2}",
    ("growth", "explore_rounds"): "At the largest k, {0} explores {2} times as long as at the "
    "smallest",
}
NAMED_CASES, NAMED_LEARNERS = 4, 8  # more are only counted


def claim_sentence(row: Any) -> str:
    """Say what was measured for a row of `verdicts.overview`, with its interval."""
    claim = BY_NAME[row.claim]
    if math.isnan(row.effect):
        if claim.column == "regret":
            return "A regret is zero or below, so there is no ratio"
        return "These runs are too short to measure it"
    first, last = title(claim.algorithms[0]), title(claim.algorithms[-1])
    sentence = SENTENCES[claim.test, claim.column].format(first, last, number(row.effect))
    if not math.isfinite(row.high - row.low):
        return f"{sentence} (no interval)"
    return (
        f"{sentence} ({number(row.low)} to {number(row.high)})" if row.low < row.high else sentence
    )


def claimed_range(row: Any) -> str:
    if math.isinf(row.claimed_above):
        return f"below {row.claimed_below:g}"
    if math.isinf(row.claimed_below):
        return f"above {row.claimed_above:g}"
    return f"{row.claimed_above:g} to {row.claimed_below:g}"


def verdict_counts(verdicts: pd.Series) -> str:
    """Return, say, "9 supported, 5 inconclusive and 3 contradicted"."""
    counts = verdicts.value_counts()
    return listed(f"{counts[name]} {name}" for name in VERDICTS if name in counts)


def disagreement(row: Any, cases: pd.DataFrame) -> str:
    """Say how a claim's cases depart from the verdict on their average, if they do."""
    against = [
        f"{verb} in {_some(cases, verdict)}"
        for verdict, verb in [(SUPPORTED, "holds"), (CONTRADICTED, "fails")]
        if verdict != row.verdict and verdict in set(cases.verdict)
    ]
    if against:
        average = {SUPPORTED: "supports the claim", CONTRADICTED: "contradicts the claim"}
        sentence = f"The average {average.get(row.verdict, 'is inconclusive')}, but "
        sentence += f"{'it' if row.verdict in average else 'the claim'} {listed(against)}."
        if BY_NAME[row.claim].test == "jump" and row.verdict != SUPPORTED:
            sentence += " Averaging flattens a jump that comes at a different T for each k."
        return sentence
    if row.verdict != INCONCLUSIVE and (cases.verdict == INCONCLUSIVE).mean() > 0.5:
        return (
            f"Taken alone, {_some(cases, INCONCLUSIVE, named=False)} are inconclusive. "
            "The average pools their runs, which can settle what one case cannot."
        )
    return ""


def _some(cases: pd.DataFrame, verdict: str, named: bool = True) -> str:
    some = cases[cases.verdict == verdict]
    if len(some) == len(cases):
        return f"all {len(cases)} cases" if len(cases) > 1 else "its one case"
    count, names = f"{len(some)} of {len(cases)} cases", map(case_name, some.itertuples())
    return f"{count} ({'; '.join(names)})" if named and len(some) <= NAMED_CASES else count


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
