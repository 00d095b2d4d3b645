"""Who has the lowest regret in each case."""

import math

import pandas as pd

from lofa.analysis.intervals import mean_interval
from lofa.analysis.verdicts import ALPHA
from lofa.learners.registry import RANDOM_PLAY
from lofa_workflow.report.head_to_head import CASE, WORSE, compare, corrected_alpha, mean_regret

BEST, CLOSE, BEHIND = "best", "close", "behind"


def standings(regret: pd.DataFrame) -> pd.DataFrame:
    """Add to a regret table each mean's 95% `margin`, its case's `leader`, and its `standing`.

    The standing is "best" for the lowest mean of a variant, k and horizon, "behind" if
    `head_to_head` calls the learner worse than that one, and otherwise "close".
    """
    table = regret.reset_index(drop=True)
    lowest = table.loc[table.groupby(CASE).regret_mean.transform("idxmin")].reset_index()
    highs = [mean_interval(mean_regret(row), ALPHA).high for row in table.itertuples()]
    margin = (highs - table.regret_mean).replace(math.inf, math.nan)
    table = table.assign(margin=margin, leader=lowest.algorithm, standing=CLOSE)
    alpha = corrected_alpha(table)
    pairs = zip(table.itertuples(), lowest.itertuples(), strict=True)
    verdicts = [compare(mean_regret(row), mean_regret(best), alpha) for row, best in pairs]
    table.loc[[verdict == WORSE for verdict in verdicts], "standing"] = BEHIND
    table.loc[table.regret_mean == lowest.regret_mean, "standing"] = BEST
    return table


def has_ranking(regret: pd.DataFrame) -> bool:
    return regret.variant.nunique() > 1 and RANDOM_PLAY in set(regret.algorithm)
