"""Lay out the report's figure, LOFA's regret over its rivals', for `report_figure.svg.jinja`.

We write the SVG ourselves, so that its bytes depend on no font, library or platform.
"""

import math
from typing import Any, NamedTuple

from lofa.analysis.intervals import Interval
from lofa_workflow.pages.interval_plot import round_values
from lofa_workflow.pages.report_evidence import BANDS, KS, Evidence

# In pixels. All panels reach from TOP to BOTTOM.
TOP, BOTTOM = 52, 262
ETCG_PANELS = [(38, 218), (230, 410), (422, 602)]  # one for each k
DART_PANEL = (668, 858)
HORIZON_TICKS = {20_000: "20", 100_000: "100", 300_000: "300", 1_000_000: "1,000"}


class Axis(NamedTuple):
    """A logarithmic axis, on which a half and a double lie equally far from 1."""

    first: float
    last: float
    start: float  # the pixels of `first` and `last`
    end: float

    def pixel(self, value: float) -> float:
        """What is off the axis is drawn at its end."""
        shown = min(self.last, max(self.first, value))
        share = math.log(shown / self.first) / math.log(self.last / self.first)
        return round(self.start + share * (self.end - self.start), 1)


def figure_values(evidence: Evidence) -> dict[str, Any]:
    return {
        "top": TOP,
        "bottom": BOTTOM,
        "etcg": _against_etcg(evidence),
        "dart": _against_dart(evidence),
        "seeds": {study: evidence.seeds(study) for study in evidence.tables},
    }


def _against_etcg(evidence: Evidence) -> dict[str, Any]:
    groups = [("power", [horizon]) for horizon in evidence.runs["power"].horizons]
    groups += [("long", horizons) for horizons in BANDS]
    ratios = {
        k: [evidence.regret_ratio("lofa", "etcg", study, k, horizons) for study, horizons in groups]
        for k in KS
    }
    up = _ratio_axis([ratio for k in KS for ratio in ratios[k]], margin=1.07)
    panels = []
    for k, (left, right) in zip(KS, ETCG_PANELS, strict=True):
        across = Axis(15_000, 1_400_000, left, right)
        points = []
        for (study, horizons), ratio in zip(groups, ratios[k], strict=True):
            place = {"start": across.pixel(horizons[0]), "end": across.pixel(horizons[-1])}
            points.append(place | _marks(ratio, up) | {"hollow": study == "long"})
        ticks = [(across.pixel(horizon), text) for horizon, text in HORIZON_TICKS.items()]
        panels.append({"k": k, "left": left, "right": right, "points": points, "ticks": ticks})
    ticks = [(up.pixel(tick), f"{tick:.1f}") for tick in round_values(up.first, up.last)]
    return {"panels": panels, "one": up.pixel(1), "ratio_ticks": ticks}


def _against_dart(evidence: Evidence) -> dict[str, Any]:
    ratios = {
        (name, k): evidence.regret_ratio("lofa", rival, k=k)
        for rival, name in {"dart": "Untuned DART", "tuned dart": "Tuned DART"}.items()
        for k in KS
    }
    up = _ratio_axis(list(ratios.values()), margin=1.45)
    across = Axis(KS[0] / 1.5, KS[-1] * 1.5, *DART_PANEL)
    points = []
    for (name, k), ratio in ratios.items():
        place = {"start": across.pixel(k), "end": across.pixel(k), "hollow": False}
        points.append(place | _marks(ratio, up) | {"name": name if k == KS[1] else ""})
    ticks = [(across.pixel(k), str(k)) for k in KS]
    return {
        "panel": {"left": across.start, "right": across.end, "points": points, "ticks": ticks},
        "one": up.pixel(1),
        "ratio_ticks": [(up.pixel(tick), f"{tick:g}") for tick in (0.5, 1, 2)],
    }


def _ratio_axis(ratios: list[Interval], margin: float) -> Axis:
    values = [1, *(value for ratio in ratios for value in ratio if 0 < value < math.inf)]
    return Axis(min(values) / margin, max(values) * margin, BOTTOM, TOP)


def _marks(ratio: Interval, axis: Axis) -> dict[str, Any]:
    ahead = "neither"
    if ratio.high < 1:
        ahead = "lofa"
    elif ratio.low > 1:
        ahead = "rival"
    return {
        "effect": axis.pixel(ratio.effect),
        "low": axis.pixel(ratio.low),
        "high": axis.pixel(ratio.high),
        "text": f"{ratio.effect:.2f}",
        "ahead": ahead,
    }
