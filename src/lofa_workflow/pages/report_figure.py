"""Lay out the report's figure, LOFA's regret over ETCG's, for `report_figure.svg.jinja`.

We write the SVG ourselves, so that its bytes depend on no font, library or platform.
"""

import math
from typing import Any, NamedTuple

from lofa.analysis.intervals import Interval
from lofa_workflow.pages.interval_plot import round_values
from lofa_workflow.pages.report_evidence import MAIN, READINGS, Evidence
from lofa_workflow.pages.wording import CONFIDENCE

# In pixels. Both panels reach from TOP to BOTTOM.
TOP, BOTTOM = 52, 268
LEFT_PANEL = (40, 360)
RIGHT_PANEL = (632, 826)
HORIZON_TICKS = (20_000, 100_000, 300_000, 1_000_000)


class Axis(NamedTuple):
    first: float
    last: float
    start: float  # the pixels of `first` and `last`
    end: float

    def pixel(self, value: float) -> float:
        """What is off the axis is drawn at its end."""
        share = (value - self.first) / (self.last - self.first)
        return round(self.start + min(1, max(0, share)) * (self.end - self.start), 1)


def figure_values(evidence: Evidence) -> dict[str, Any]:
    return {
        "top": TOP,
        "bottom": BOTTOM,
        "height": BOTTOM - TOP,
        "horizons": _against_the_horizon(evidence),
        "readings": _under_each_reading(evidence),
        "seeds": {study: evidence.seeds(study) for study in evidence.tables},
        "confidence": CONFIDENCE,
    }


def _against_the_horizon(evidence: Evidence) -> dict[str, Any]:
    bands = evidence.bands()
    across = Axis(math.log(16_000), math.log(1_100_000), *LEFT_PANEL)
    up = _ratio_axis([band.ratio for band in bands], BOTTOM, TOP)
    points = []
    for band in bands:
        start = across.pixel(math.log(band.horizons[0]))
        end = across.pixel(math.log(band.horizons[-1]))
        place = {"x": round((start + end) / 2, 1), "start": start, "end": end}
        points.append(place | _marks(band.ratio, up) | {"hollow": band.study == "long"})
    return {
        "left": across.start,
        "right": across.end,
        "width": across.end - across.start,
        "one": up.pixel(1),
        "points": points,
        "ratio_ticks": _ticks(up),
        "horizon_ticks": [(across.pixel(math.log(T)), f"{T:,}") for T in HORIZON_TICKS],
    }


def _under_each_reading(evidence: Evidence) -> dict[str, Any]:
    found = [evidence.outcome("less-regret-than-etcg", reading) for reading in READINGS]
    ratios = [Interval(each.effect, each.low, each.high) for each in found]
    across = _ratio_axis(ratios, *RIGHT_PANEL)
    down = Axis(-0.5, len(READINGS) - 0.5, TOP, BOTTOM)
    rows = []
    for index, (reading, ratio) in enumerate(zip(READINGS, ratios, strict=True)):
        label = {"y": down.pixel(index), "name": reading.name, "main": reading == MAIN}
        rows.append(label | _marks(ratio, across))
    return {
        "left": across.start,
        "right": across.end,
        "width": across.end - across.start,
        "one": across.pixel(1),
        "rows": rows,
        "ratio_ticks": _ticks(across),
    }


def _ratio_axis(ratios: list[Interval], start: float, end: float) -> Axis:
    values = [1, *(value for ratio in ratios for value in ratio if math.isfinite(value))]
    return Axis(min(values) - 0.04, max(values) + 0.04, start, end)


def _ticks(axis: Axis) -> list[tuple[float, str]]:
    return [(axis.pixel(tick), f"{tick:.1f}") for tick in round_values(axis.first, axis.last)]


def _marks(ratio: Interval, axis: Axis) -> dict[str, Any]:
    ahead = "neither"
    if ratio.high < 1:
        ahead = "lofa"
    elif ratio.low > 1:
        ahead = "etcg"
    return {
        "effect": axis.pixel(ratio.effect),
        "low": axis.pixel(ratio.low),
        "high": axis.pixel(ratio.high),
        "text": f"{ratio.effect:.2f}",
        "ahead": ahead,
    }
