"""Each regret as a share of random play's, and what that says in words."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from lofa.analysis.intervals import Mean, quotient, total
from lofa.errors import LofaError
from lofa.learners.registry import RANDOM_PLAY, base_name, title
from lofa_extras.learners.registry import UNPUBLISHED
from lofa_workflow.formatting import counted, listed
from lofa_workflow.pages.head_to_head import CASE, WORSE, head_to_head, mean_regret
from lofa_workflow.pages.leaders import has_ranking, regret_leaders

NO_SHARE = Mean(math.nan, math.nan, 1)


def ranking_table(regret: pd.DataFrame) -> pd.DataFrame:
    """Add each learner's regret as a `share` of random play's, which is a `Mean`."""
    table = regret_leaders(regret)
    random = table[table.algorithm == RANDOM_PLAY]
    if random.empty:
        raise LofaError(f"a ranking needs random play. Add {RANDOM_PLAY} to the algorithms.")
    bases = table[CASE].merge(random, how="left").itertuples()
    return table.assign(share=list(map(_share, table.itertuples(), bases)))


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


def _winners(regret: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, Mean]]:
    """Yield the rows and the mean share of whoever ranks first, for each panel that has shares."""
    for panel in shortest_and_longest(ranking_table(regret)):
        first, mean = next(iter(mean_shares(panel).items()))
        if mean is not NO_SHARE:
            yield panel[panel.algorithm == first], mean


def ranking_sentences(regret: pd.DataFrame) -> list[str]:
    """Say who ranks first at the shortest and at the longest horizon."""
    return [
        f"After {counted(rows.horizon.max(), 'round')}, {title(rows.algorithm.max())} ranks first, "
        f"with {mean.value:z.0%} of random play's regret on average over "
        f"{counted(sum(share is not NO_SHARE for share in rows.share), 'problem')}."
        for rows, mean in _winners(regret)
    ]


def losses(regret: pd.DataFrame) -> dict[str, list[str]]:
    """Name every clear loss of a learner that is unpublished, marked "(ours)" or ranked first.

    Each gets a sentence, and a line for each horizon and each learner that beats it.
    """
    firsts = [rows.algorithm.max() for rows, _ in _winners(regret)] if has_ranking(regret) else []
    table, found = head_to_head(regret), {}
    place = "on {0.variant} at k = {0.k}" if any(regret.variant) else "at k = {0.k}"
    table["place"] = [place.format(row) for row in table.itertuples()]
    for name, pairs in table.groupby("algorithm", sort=False):
        if base_name(name) in UNPUBLISHED or "(ours)" in name or name in firsts:
            lost = pairs[pairs.verdict.str.startswith(WORSE)]
            beaten, cases = (len(rows.drop_duplicates(CASE)) for rows in (lost, pairs))
            count = f"{beaten or 'none'} of {counted(cases, 'case')}"
            found[f"{title(name)} is clearly beaten in {count}"] = [
                f"after {counted(horizon, 'round')}, by {title(winner)} {listed(places)}"
                for (horizon, winner), places in lost.groupby(["horizon", "against"]).place
            ]
    return found
