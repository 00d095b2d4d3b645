"""Each regret as a share of random play's, and what that says in words."""

import math
from typing import Any

import pandas as pd

from lofa.analysis.intervals import Mean, total
from lofa.errors import LofaError
from lofa.learners.registry import RANDOM_PLAY, base_name, title
from lofa_extras.learners.registry import UNPUBLISHED
from lofa_workflow.report.head_to_head import CASE, WORSE, head_to_head, mean_regret
from lofa_workflow.report.standings import BEST, standings
from lofa_workflow.report.words import counted, listed

NO_SHARE = Mean(math.nan, math.nan, 1)


def ranking_table(regret: pd.DataFrame) -> pd.DataFrame:
    """Add each learner's regret as a `share` of random play's, which is a `Mean`."""
    rows = list((table := standings(regret)).itertuples())
    random = {
        (row.variant, row.k, row.horizon): row for row in rows if row.algorithm == RANDOM_PLAY
    }
    if not random:
        raise LofaError(f"a ranking needs random play. Add {RANDOM_PLAY} to the algorithms.")
    return table.assign(
        share=[_share(row, random[row.variant, row.k, row.horizon]) for row in rows]
    )


def _share(own: Any, random: Any) -> Mean:
    """Divide one row's regret by random play's, with the variance of the delta method."""
    if random.regret_mean <= 0 or random.regret_mean <= random.margin:
        return NO_SHARE
    share = own.regret_mean / random.regret_mean
    noise = total([mean_regret(own), mean_regret(random).times(share)]).times(
        1 / random.regret_mean
    )
    return Mean(share, math.nan if own is random else noise.variance, noise.freedom)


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


def ranking_sentences(ranking: pd.DataFrame) -> list[str]:
    """Say who ranks first at the shortest and at the longest horizon."""
    sentences = []
    for panel in shortest_and_longest(ranking):
        first, mean = next(iter(mean_shares(panel).items()))
        if problems := sum(
            share is not NO_SHARE for share in panel.share[panel.algorithm == first]
        ):
            sentences.append(
                f"After {counted(panel.horizon.max(), 'round')}, {title(first)} ranks first, with "
                f"{mean.value:z.0%} of random play's regret on average over "
                f"{counted(problems, 'problem')}."
            )
    return sentences


def losses(regret: pd.DataFrame, ranking: pd.DataFrame | None = None) -> dict[str, list[str]]:
    """Name every clear loss of a learner that is unpublished, marked "(ours)" or ranked first.

    Each gets a sentence, and a line for each horizon and each learner that beats it.
    """
    panels = [] if ranking is None else shortest_and_longest(ranking)
    firsts = [next(iter(mean_shares(panel))) for panel in panels]
    pairs, found = head_to_head(regret), {}
    pairs["problem"], on = pairs.variant, " on" if any(regret.variant) else ""
    if regret.k.nunique() > 1 or not on:
        pairs["problem"] = (pairs.variant + " at k = " + pairs.k.astype(str)).str.strip()
    for name, own in standings(regret).groupby("algorithm", sort=False):
        if base_name(name) in UNPUBLISHED or "(ours)" in name or name in firsts:
            lost = pairs[(pairs.algorithm == name) & pairs.verdict.str.startswith(WORSE)]
            beaten = len(lost.drop_duplicates(CASE)) or "none"
            sentence = (
                f"{title(name)} has the lowest regret in {(own.standing == BEST).sum()} of "
                f"{counted(len(own), 'case')}, and is clearly beaten in {beaten}"
            )
            found[sentence] = [
                f"after {counted(horizon, 'round')}, by {title(winner)}{on} {listed(problems)}"
                for (horizon, winner), problems in lost.groupby(["horizon", "against"]).problem
            ]
    return found
