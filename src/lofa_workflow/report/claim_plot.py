"""Where the results page draws a claim's intervals and its claimed range."""

import math
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.verdicts import AVERAGE
from lofa_workflow.report.findings import case_name
from lofa_workflow.report.words import number

ROW = 18  # pixels, for the average and for the cases of each k


class Bar(NamedTuple):
    """Across in percent of the plot's width, down in pixels. What is off the axis is at its end."""

    low: float
    effect: float | None
    high: float
    y: float
    verdict: str
    tip: str


class Plot(NamedTuple):
    height: int
    claimed: tuple[float, float]
    ticks: list[tuple[float, str]]
    rows: list[tuple[float, str]]
    average: Bar
    cases: list[Bar]


def claim_plot(average: Any, cases: pd.DataFrame) -> Plot:
    claimed = average.claimed_above, average.claimed_below
    # One wide interval must not squeeze the rest, so those of the cases may run off the axis.
    wanted = [*claimed, average.low, average.effect, average.high, *cases.effect]
    wanted += [*cases.low.nlargest(len(cases) // 2 + 1), *cases.high.nsmallest(len(cases) // 2 + 1)]
    finite = [value for value in wanted if math.isfinite(value)]
    pad = 0.1 * (max(finite) - min(finite)) or 0.5
    start, end = min(finite) - pad, max(finite) + pad

    def across(value: float) -> float:
        return round(min(100, max(0, 100 * (value - start) / (end - start))), 1)

    def bar(row: Any, y: float) -> Bar:
        effect = across(row.effect) if math.isfinite(row.effect) else None
        low, high = (row.low, row.high) if row.low <= row.high else (-math.inf, math.inf)
        tip = f"{case_name(row) or 'Average'}: {row.verdict}"
        if math.isfinite(high - low):
            tip += f", {number(row.effect)} ({number(low)} to {number(high)})"
        return Bar(across(low), effect, across(high), round(y, 1), row.verdict, tip)

    rows, bars = [(ROW / 2, "average")], []
    for k, group in cases.groupby("k", sort=False) if len(cases) > 1 else []:
        top = ROW * len(rows)
        rows.append((top + ROW / 2, "each T" if k == AVERAGE else f"k = {k}"))
        for index, case in enumerate(group.itertuples()):
            bars.append(bar(case, top + 1.5 + (ROW - 3) * (index + 0.5) / len(group)))
    ticks = [(across(tick), f"{tick:zg}") for tick in _round_values(start, end)]
    band = across(claimed[0]), across(claimed[1])
    return Plot(ROW * len(rows), band, ticks, rows, bar(average, ROW / 2), bars)


def _round_values(start: float, end: float) -> list[float]:
    """Return two to five evenly spaced round numbers from `start` to `end`."""
    power = 10.0 ** math.floor(math.log10((end - start) / 5))
    step = next(power * each for each in (1, 2, 5, 10) if 5 * power * each > end - start)
    return [step * index for index in range(math.ceil(start / step), math.floor(end / step) + 1)]
