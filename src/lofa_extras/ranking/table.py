"""Each regret as a share of random play's, and what that says in words."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import Mean, quotient, total
from lofa.errors import LofaError
from lofa.learners.registry import RANDOM_PLAY, base_name, title
from lofa_extras.learners.registry import UNPUBLISHED
from lofa_workflow.formatting import counted, listed
from lofa_workflow.pages.head_to_head import CASE, WORSE, head_to_head, mean_regret
from lofa_workflow.pages.leaders import has_ranking, regret_leaders

NO_SHARE = Mean(math.nan, math.nan, 1)


class Winner(NamedTuple):
    algorithm: str
    horizon: int
    mean_share: float
    problems: int  # that the mean is over


def ranking_table(regret: pd.DataFrame) -> pd.DataFrame:
    """Add each learner's regret as a `share` of random play's, which is a `Mean`."""
    table = regret_leaders(regret)
    random = table[table.algorithm == RANDOM_PLAY]
    if random.empty:
        raise LofaError(f"a ranking needs random play. Add {RANDOM_PLAY} to the algorithms.")
    random_of_each_row = table[CASE].merge(random, how="left")
    pairs = zip(table.itertuples(), random_of_each_row.itertuples(), strict=True)
    return table.assign(share=[_share(own, base) for own, base in pairs])


def _share(own: Any, random: Any) -> Mean:
    """Divide one row's regret by random play's, whose own share is exact and has no interval."""
    if random.regret_mean <= 0 or random.regret_mean <= random.margin:
        return NO_SHARE
    share = quotient(mean_regret(own), mean_regret(random))
    return share._replace(variance=math.nan) if own.algorithm == RANDOM_PLAY else share


def mean_shares(ranking: pd.DataFrame) -> dict[str, Mean]:
    """Average each learner's shares over the problems that have one, and put the lowest first."""
    means = {}
    for name, shares in ranking.groupby("algorithm", sort=False).share:
        known = [share for share in shares if share is not NO_SHARE]
        means[name] = total(known).times(1 / len(known)) if known else NO_SHARE
    return dict(sorted(means.items(), key=lambda item: item[1].value))


def shortest_and_longest(ranking: pd.DataFrame) -> list[pd.DataFrame]:
    ends = sorted({ranking.horizon.min(), ranking.horizon.max()})
    return [ranking[ranking.horizon == horizon] for horizon in ends]


def _winners(regret: pd.DataFrame) -> Iterator[Winner]:
    """Yield whoever ranks first at the shortest and the longest horizon, if it has shares."""
    for panel in shortest_and_longest(ranking_table(regret)):
        first, mean = next(iter(mean_shares(panel).items()))
        if mean is not NO_SHARE:
            shares = panel.share[panel.algorithm == first]
            problems = sum(share is not NO_SHARE for share in shares)
            yield Winner(first, panel.horizon.iloc[0], mean.value, problems)


def ranking_sentences(regret: pd.DataFrame) -> list[str]:
    """Say who ranks first at the shortest and at the longest horizon."""
    return [
        f"After {counted(winner.horizon, 'round')}, {title(winner.algorithm)} ranks first, "
        f"with {winner.mean_share:z.0%} of random play's regret on average over "
        f"{counted(winner.problems, 'problem')}."
        for winner in _winners(regret)
    ]


def losses(regret: pd.DataFrame) -> dict[str, list[str]]:
    """Name every clear loss of a learner that is unpublished, marked "(ours)" or ranked first.

    Each gets a sentence, and a line for each horizon and each learner that beats it.
    """
    firsts = [winner.algorithm for winner in _winners(regret)] if has_ranking(regret) else []
    found = {}
    for name, pairs in head_to_head(regret).groupby("algorithm", sort=False):
        if base_name(name) in UNPUBLISHED or "(ours)" in name or name in firsts:
            lost = pairs[pairs.verdict.str.startswith(WORSE)]
            beaten = len(lost.drop_duplicates(CASE)) or "none"
            cases = counted(len(pairs.drop_duplicates(CASE)), "case")
            found[f"{title(name)} is clearly beaten in {beaten} of {cases}"] = [
                f"after {counted(horizon, 'round')}, by {title(winner)} {_places(rows)}"
                for (horizon, winner), rows in lost.groupby(["horizon", "against"])
            ]
    return found


def _places(rows: pd.DataFrame) -> str:
    return listed(
        f"on {row.variant} at k = {row.k}" if row.variant else f"at k = {row.k}"
        for row in rows.itertuples()
    )
