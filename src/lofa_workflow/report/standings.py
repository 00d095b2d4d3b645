"""Who has the lowest regret in each case."""

import math

import pandas as pd

from lofa.analysis.intervals import Mean, mean_interval
from lofa.analysis.verdicts import ALPHA
from lofa.learners.registry import RANDOM_PLAY
from lofa_workflow.report.head_to_head import CASE, WORSE, compare, corrected_alpha, mean_regret

BEST, CLOSE, BEHIND = "best", "close", "behind"


def margin(mean: Mean) -> float:
    """Return half of a mean's own 95% interval. A single run has none."""
    return math.nan if math.isnan(mean.variance) else mean_interval(mean, ALPHA).high - mean.value


def standings(regret: pd.DataFrame) -> pd.DataFrame:
    """Add to a regret table each mean's 95% `margin`, its case's `leader`, and its `standing`.

    The standing is "best" for the lowest mean of a variant, k and horizon, "behind" if
    `head_to_head` calls the learner worse than that one, and otherwise "close".
    """
    table, alpha = regret.reset_index(drop=True), corrected_alpha(regret)
    means, added = list(map(mean_regret, table.itertuples())), []
    for own, leader in zip(means, table.groupby(CASE).regret_mean.transform("idxmin"), strict=True):
        behind = compare(own, means[leader], alpha) == WORSE
        standing = BEST if own.value == means[leader].value else BEHIND if behind else CLOSE
        added.append((margin(own), table.algorithm[leader], standing))
    return table.join(pd.DataFrame(added, columns=["margin", "leader", "standing"]))


def has_ranking(regret: pd.DataFrame) -> bool:
    return regret.variant.nunique() > 1 and RANDOM_PLAY in set(regret.algorithm)
