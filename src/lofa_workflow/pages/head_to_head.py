"""Compare every pair of learners, with intervals that all hold together at 95%."""

import math
from itertools import permutations
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.intervals import ALPHA, Interval, Mean, mean_interval, ratio_interval, total
from lofa.analysis.tables import read_table, to_csv
from lofa.files import write_text

CASE = ["variant", "k", "horizon"]
COLUMNS = ["algorithm", "against", "k", "horizon", "ratio", "low", "high", "verdict", "variant"]
BETTER, WORSE, OPEN = "better", "worse", "inconclusive"
NO_RATIO = " (no ratio: regret near or below zero)"
NO_INTERVAL = " (no interval: too few runs)"
NEAR_ZERO = 2  # standard errors


def read_regret(path: Path) -> pd.DataFrame:
    return read_table(path, ["algorithm", "k", "horizon", "runs", "regret_mean", "regret_sd"])


def mean_regret(row: Any) -> Mean:
    return Mean(row.regret_mean, row.regret_sd**2 / row.runs, row.runs - 1)


def corrected_alpha(regret: pd.DataFrame) -> float:
    """Bonferroni's rule over the whole table. Both orders of a pair are one comparison."""
    return ALPHA / max(1, sum(math.comb(size, 2) for size in regret.groupby(CASE).size()))


def head_to_head(regret: pd.DataFrame) -> pd.DataFrame:
    """Return each pair in both orders, for each variant, k and horizon of a regret table."""
    alpha, rows = corrected_alpha(regret), []
    for (variant, k, horizon), case in regret.groupby(CASE, sort=False):
        means = {row.algorithm: mean_regret(row) for row in case.itertuples()}
        for one, other in permutations(means, 2):
            ratio, note = _ratio(means[one], means[other], alpha)
            verdict = compare(means[one], means[other], alpha) + note
            rows.append((one, other, k, horizon, *ratio, verdict, variant))
    return pd.DataFrame(rows, columns=COLUMNS)


def compare(one: Mean, other: Mean, alpha: float) -> str:
    if not _clearly_apart(min(one, other), max(one, other), alpha):
        return OPEN
    return BETTER if one.value < other.value else WORSE


def _ratio(top: Mean, bottom: Mean, alpha: float) -> tuple[Interval, str]:
    """Return as much of the ratio and its interval as the runs give, and why any is missing."""
    ratio = ratio_interval(top, bottom, alpha)
    if math.isfinite(ratio.high):
        return ratio, ""
    if bottom.value <= 0 or bottom.value <= NEAR_ZERO * math.sqrt(bottom.variance):
        return Interval(math.nan, math.nan, math.nan), NO_RATIO
    return Interval(ratio.effect, math.nan, math.nan), NO_INTERVAL


def _clearly_apart(smaller: Mean, larger: Mean, alpha: float) -> bool:
    """Judge by a ratio if either order has one, so that no verdict belies its interval."""
    for top, bottom in (smaller, larger), (larger, smaller):
        ratio = ratio_interval(top, bottom, alpha)
        if math.isfinite(ratio.high):
            return not ratio.low <= 1 <= ratio.high
    return mean_interval(total([larger, smaller.times(-1)]), alpha).low > 0


def write_head_to_head(regret_csv: Path, output: Path) -> None:
    regret = read_regret(regret_csv)
    table = head_to_head(regret)
    for column in ("ratio", "low", "high"):
        table[column] = table[column].map(lambda value: float(f"{value:.5g}"))
    write_text(output, to_csv(table if any(regret.variant) else table.drop(columns="variant")))
