"""Where the results page draws the intervals of a statement's tests, and its claimed range."""

import math
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.verdicts import AVERAGE

ROW = 18  # pixels, for the average and for the cases of each k


class Bar(NamedTuple):
    """Across in percent of the plot's width, down in pixels. What is off the axis is at its end."""

    low: float
    effect: float | None
    high: float
    y: float
    kind: str  # average or case
    test: Any


class Plot(NamedTuple):
    height: int
    claimed: tuple[float, float]
    ticks: list[tuple[float, str]]
    rows: list[tuple[float, str]]
    bars: list[Bar]


def claim_plot(tests: pd.DataFrame) -> Plot:
    claimed, half = (tests.claimed_above.iloc[0], tests.claimed_below.iloc[0]), len(tests) // 2 + 1
    # One wide interval must not squeeze the rest, so some may run off the axis.
    wanted = [*claimed, *tests.effect, *tests.low.nlargest(half), *tests.high.nsmallest(half)]
    finite = [value for value in wanted if math.isfinite(value)]
    pad = 0.1 * (max(finite) - min(finite)) or 0.5
    start, end = min(finite) - pad, max(finite) + pad

    def across(value: float) -> float:
        return round(min(100, max(0, 100 * (value - start) / (end - start))), 1)

    rows: list[tuple[float, str]] = []
    bars, names = [], "k = " + tests.k.astype(str)
    names[tests.k == AVERAGE] = "each T"
    names[(tests.k == AVERAGE) & (tests.horizon == AVERAGE)] = "average"
    for name, group in tests.groupby(names, sort=False):
        for index, test in enumerate(group.itertuples()):
            y = round(ROW * len(rows) + 1.5 + (ROW - 3) * (index + 0.5) / len(group), 1)
            effect = across(test.effect) if math.isfinite(test.effect) else None
            low, high = (across(test.low), across(test.high)) if test.low <= test.high else (0, 100)
            bars.append(Bar(low, effect, high, y, "average" if name == "average" else "case", test))
        rows.append((ROW * (len(rows) + 0.5), name))
    ticks = [(across(tick), f"{tick:zg}") for tick in _round_values(start, end)]
    band = across(claimed[0]), across(claimed[1])
    return Plot(ROW * len(rows), band, ticks, rows, bars)


def _round_values(start: float, end: float) -> list[float]:
    """Return two to five evenly spaced round numbers from `start` to `end`."""
    power = 10.0 ** math.floor(math.log10((end - start) / 5))
    step = next(power * each for each in (1, 2, 5, 10) if 5 * power * each > end - start)
    return [step * index for index in range(math.ceil(start / step), math.floor(end / step) + 1)]
