"""Each regret as a share of random play's, and what that says in words."""

import pandas as pd

from lofa.errors import LofaError
from lofa.learners.registry import RANDOM_PLAY, title
from lofa_workflow.report.head_to_head import CASE
from lofa_workflow.report.standings import BEHIND, BEST, standings
from lofa_workflow.report.words import counted, is_ours, listed


def ranking_table(regret: pd.DataFrame) -> pd.DataFrame:
    """Return each learner's regret as a `share` of random play's, in the order of `ranked`.

    A `problem` is a variant with one k. It has no shares where random play's own regret is not
    clearly above zero.
    """
    table = standings(regret)
    random = table[table.algorithm == RANDOM_PLAY].set_index(CASE)
    if random.empty:
        raise LofaError(f"a ranking needs random play. Add {RANDOM_PLAY} to the algorithms.")
    scale = random.regret_mean.where(random.regret_mean > random.margin.fillna(0))
    table["share"] = table.regret_mean / table.join(scale.rename("scale"), on=CASE).scale
    table["problem"] = table.variant
    if table.k.nunique() > 1:
        table["problem"] += " (k = " + table.k.astype(str) + ")"
    columns = ["horizon", "algorithm", "problem", "variant", "k", "share", "standing", "leader"]
    return ranked(table[columns])


def ranked(shares: pd.DataFrame) -> pd.DataFrame:
    """Add each learner's `mean_share` at each horizon, and sort by horizon and then by that."""
    means = shares.groupby(["horizon", "algorithm"]).share.transform("mean")
    table = shares.assign(mean_share=means)
    return table.sort_values(["horizon", "mean_share"], kind="stable", ignore_index=True)


def shortest_and_longest(ranking: pd.DataFrame) -> list[pd.DataFrame]:
    ends = sorted({ranking.horizon.min(), ranking.horizon.max()})
    return [ranking[ranking.horizon == horizon] for horizon in ends]


def ranking_sentences(ranking: pd.DataFrame) -> list[str]:
    """Say who ranks first at the shortest and at the longest horizon."""
    sentences = []
    for panel in shortest_and_longest(ranking):
        first = panel.iloc[0]
        own = panel[panel.algorithm == first.algorithm]
        if own.share.count():
            sentences.append(
                f"After {counted(first.horizon, 'round')}, {title(first.algorithm)} ranks first, "
                f"with {first.mean_share:z.0%} of random play's regret on average over "
                f"{counted(own.share.count(), 'problem')}."
            )
    return sentences


def losses(ranking: pd.DataFrame) -> dict[str, list[str]]:
    """For each of our own learners and of those that rank first, say where it is beaten.

    Each gets a sentence, and a line for each horizon with a clear loss.
    """
    firsts = [panel.algorithm.iloc[0] for panel in shortest_and_longest(ranking)]
    found = {}
    for name, own in ranking.groupby("algorithm", sort=False):
        if not is_ours(name) and name not in firsts:
            continue
        lost = own[own.standing == BEHIND]
        sentence = (
            f"{title(name)} has the lowest regret in {(own.standing == BEST).sum()} of "
            f"{counted(len(own), 'case')}, and is clearly beaten in {len(lost) or 'none'}"
        )
        found[sentence] = [
            f"after {counted(horizon, 'round')}, "
            + "; ".join(
                f"by {title(leader)} on {listed(problems)}"
                for leader, problems in rows.groupby("leader", sort=False).problem
            )
            for horizon, rows in lost.groupby("horizon")
        ]
    return found
