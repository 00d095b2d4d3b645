"""Where the results page draws the intervals of a part's tests, and the stretches of its curves."""

import math
from typing import NamedTuple

from lofa.verdict.effects import ALL
from lofa.verdict.outcomes import Stretch, Test, is_average
from lofa_workflow.pages import wording

ROW = 18  # pixels, for the average and for the cases of each k
MARGIN = 1.5  # pixels, above and below the cases of one row


class Bar(NamedTuple):
    """Across in percent of the plot's width, down in pixels."""

    low: float
    effect: float | None
    high: float
    y: float
    radius: float
    kind: str  # average, case or stretch
    verdict: str
    title: str


class Plot(NamedTuple):
    height: int
    claimed_start: float
    claimed_width: float
    limits: list[float]  # the ends of the claimed range that are on the axis
    ticks: list[tuple[float, str]]
    rows: list[tuple[float, str]]
    bars: list[Bar]


def interval_plot(part: list[Test]) -> Plot:
    claimed = part[0].claimed_above, part[0].claimed_below
    start, end = _axis(part, claimed)

    def across(value: float) -> float:
        """What is off the axis is drawn at its end."""
        percent = 100 * (value - start) / (end - start)
        return round(min(100, max(0, percent)), 1)

    groups: dict[str, list[Test]] = {}
    for test in part:
        groups.setdefault(_row_name(test), []).append(test)
    rows, bars = [], []
    for row, (name, tests) in enumerate(groups.items()):
        rows.append((ROW * (row + 0.5), name))
        spacing = (ROW - 2 * MARGIN) / len(tests)
        for index, test in enumerate(tests):
            has_interval = test.low <= test.high
            bar = Bar(
                low=across(test.low) if has_interval else 0,
                effect=across(test.effect) if math.isfinite(test.effect) else None,
                high=across(test.high) if has_interval else 100,
                y=round(ROW * row + MARGIN + spacing * (index + 0.5), 1),
                radius=4.5 if is_average(test) else 1.7,
                kind="average" if is_average(test) else "case",
                verdict=test.verdict,
                title=f"{wording.case_name(test)}: {test.verdict}, {wording.effect(test)}",
            )
            bars.append(bar)
    return Plot(
        height=ROW * len(rows),
        claimed_start=across(claimed[0]),
        claimed_width=round(across(claimed[1]) - across(claimed[0]), 1),
        limits=[across(limit) for limit in claimed if math.isfinite(limit)],
        ticks=[(across(tick), f"{tick:zg}") for tick in round_values(start, end)],
        rows=rows,
        bars=bars,
    )


def stretch_plot(curves: list[Stretch]) -> Plot:
    """Give each k a row, along which the rounds run."""
    horizon = max(stretch.last for stretch in curves)
    ks = list(dict.fromkeys(stretch.k for stretch in curves))
    heights = {k: ROW * (row + 0.5) for row, k in enumerate(ks)}

    def across(at_round: float) -> float:
        return round(100 * at_round / horizon, 2)

    bars = [
        Bar(
            low=across(stretch.last - stretch.rounds),
            effect=None,
            high=across(stretch.last),
            y=heights[stretch.k],
            radius=0,
            kind="stretch",
            verdict=stretch.verdict,
            title=f"Rounds {wording.stretch_name(stretch)}: {stretch.verdict}",
        )
        for stretch in curves
    ]
    ticks = [(across(tick), f"{tick:,.0f}") for tick in (0, 0.4 * horizon, 0.8 * horizon)]
    return Plot(ROW * len(ks), 0, 0, [], ticks, [(y, f"k = {k}") for k, y in heights.items()], bars)


def _axis(part: list[Test], claimed: tuple[float, float]) -> tuple[float, float]:
    """Show the range, every effect and half of the intervals. A wide one would squeeze the rest."""
    half = len(part) // 2 + 1
    lows = sorted(test.low for test in part if not math.isnan(test.low))
    highs = sorted(test.high for test in part if not math.isnan(test.high))
    wanted = [*claimed, *(test.effect for test in part), *lows[-half:], *highs[:half]]
    finite = [value for value in wanted if math.isfinite(value)]
    pad = 0.1 * (max(finite) - min(finite)) or 0.5
    return min(finite) - pad, max(finite) + pad


def _row_name(test: Test) -> str:
    if is_average(test):
        return "average"
    return "each T" if test.k == ALL else f"k = {test.k}"


def round_values(start: float, end: float) -> list[float]:
    """Return two to five evenly spaced round numbers from `start` to `end`."""
    power = 10.0 ** math.floor(math.log10((end - start) / 5))
    step = next(power * each for each in (1, 2, 5, 10) if 5 * power * each > end - start)
    return [step * index for index in range(math.ceil(start / step), math.floor(end / step) + 1)]
