"""The figure of regret against a swept parameter, drawn from regret.csv alone."""

import math
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from lofa.analysis.figures import REGRET_TICKS, log_regret, rows_of, set_apart
from lofa.analysis.looks import LINES, Look, looks, looks_in
from lofa.analysis.names import yardstick
from lofa.analysis.panels import LegendEntry, Panel, figure_of, panel_title
from lofa.analysis.room import make_room
from lofa.analysis.style import from_style, in_short_lines, label, parses_math, save, styled
from lofa.analysis.style_file import Style
from lofa_extras.sweep.parameters import Curves, curves_of, refuse_unswept, swept_parameters
from lofa_workflow.pages.head_to_head import mean_regret, read_regret
from lofa_workflow.pages.leaders import margin

MOST_LINES = 9  # in a panel of several horizons. With more, each horizon has a panel of its own.
LOG_VALUES, LOG_REGRETS = 4, 30  # the least factors that they must span for a log axis
MOST_TICKS = 14


class Sweep(NamedTuple):
    parameter: str
    curves: Curves
    places: dict[str, float]  # of each value on the axis
    numeric: bool
    looks: dict[str, Look]  # of the curves, and then of the levels: the learners that are in none
    dashes: dict[int, Look]  # of each horizon, if several share a panel


@styled()
def sweep_figure(regret: pd.DataFrame, parameter: str, k: int) -> Figure:
    """Draw mean regret against `parameter`, with the learners that lack it as level lines."""
    table = rows_of(regret, k)
    table = table.assign(margin=[margin(mean_regret(row)) for row in table.itertuples()])
    sweep = _sweep_in(table, parameter)
    panels = []
    for _, rows in table.groupby("variant", sort=False):
        if sweep.dashes:
            panels.append(Panel(panel_title(rows), partial(_draw_panel, sweep, rows)))
            continue
        for horizon, part in rows.groupby("horizon"):
            title = f"{panel_title(part)}, T = {horizon:,}"
            panels.append(Panel(title, partial(_draw_panel, sweep, part)))
    figure = figure_of(panels, _legend(sweep))
    make_room(figure)  # a value may be any text
    return figure


def _sweep_in(table: pd.DataFrame, parameter: str) -> Sweep:
    everyone = list(dict.fromkeys([*table.attrs.get("learners", ()), *table.algorithm]))
    refuse_unswept(parameter, everyone)
    shown = looks_in(table)
    curves = curves_of(parameter, shown)
    # A curve looks like its first learner, also in a table that lacks that one.
    firsts = {name: next(iter(curve)) for name, curve in curves_of(parameter, everyone).items()}
    every_look = looks(everyone)
    own = {name: every_look[firsts[name]] for name in curves}
    swept = {learner: value for curve in curves.values() for learner, value in curve.items()}
    own |= {name: look for name, look in shown.items() if name not in swept}

    horizons = sorted(set(table.horizon), reverse=True)
    together = 1 < len(horizons) <= len(LINES) and len(horizons) * len(own) <= MOST_LINES
    dashes = {T: {"linestyle": line} for T, line in zip(horizons, LINES, strict=False)}
    numbers = {value: _number(value) for value in swept.values()}
    numeric = all(map(math.isfinite, numbers.values()))
    places = numbers if numeric else {value: float(place) for place, value in enumerate(numbers)}
    return Sweep(parameter, curves, places, numeric, own, dashes if together else {})


def _number(value: str) -> float:
    try:
        return float(value)
    except ValueError:
        return math.nan


def _legend(sweep: Sweep) -> list[LegendEntry]:
    solid = {"linestyle": "-"} if sweep.dashes else {}
    learners = [(label(name), look | solid) for name, look in sweep.looks.items()]
    plain = {"color": from_style("text.color", "0.4")}
    return learners + [(f"T = {T:,}", plain | dash) for T, dash in sweep.dashes.items()]


def _draw_panel(sweep: Sweep, rows: pd.DataFrame, axes: Axes) -> None:
    levels = [name for name in sweep.looks if name not in sweep.curves]
    drawn = []
    for horizon, part in rows.groupby("horizon"):
        dash = sweep.dashes.get(horizon, {})
        for row in part[part.algorithm.isin(levels)].itertuples():
            _draw_level(axes, row.regret_mean, row.margin, sweep.looks[row.algorithm] | dash)
        for name, values in sweep.curves.items():
            points = part.assign(x=part.algorithm.map(values).map(sweep.places)).dropna(subset="x")
            drawn.append(_draw_curve(axes, points.sort_values("x"), sweep.looks[name] | dash))
    _mark_values(axes, sweep)
    if len(places := sorted(set(sweep.places.values()))) > 1:
        set_apart(axes, drawn, places)
    axes.set_xmargin(0.13)  # with room for the levels' markers

    intervals = "\n(mean, 95% interval)" if rows.margin.notna().any() else ""
    axes.set(xlabel=sweep.parameter, ylabel=f"Regret against {yardstick(rows)}{intervals}")
    if 0 < LOG_REGRETS * rows.regret_mean.min() <= rows.regret_mean.max():
        log_regret(axes, rows.regret_mean, rows.margin)
    axes.yaxis.set_major_formatter(REGRET_TICKS)


def _draw_level(axes: Axes, mean: float, error: float, look: Look) -> None:
    """Draw a line across the panel, in the band of its interval, with a marker at each end."""
    across = axes.get_yaxis_transform()
    thin = {"linewidth": 0.7 * from_style("lines.linewidth", 1.2), "markevery": [1, 2]} | look
    axes.plot([0, 0.02, 0.98, 1], [mean] * 4, transform=across, **thin)
    reach = 0 if math.isnan(error) else error
    axes.axhspan(mean - reach, mean + reach, color=look["color"], alpha=0.12, lw=0)


def _draw_curve(axes: Axes, points: pd.DataFrame, look: Look) -> list[Artist]:
    x, means = points.x, points.regret_mean
    bars = axes.errorbar(
        x, means, points.margin, fmt="none", color=look["color"], lw=0.8, capsize=2
    )
    return [*bars.get_children(), *axes.plot(x, means, zorder=3, **look)]


def _mark_values(axes: Axes, sweep: Sweep) -> None:
    """Choose the axis's scale, and give each value a tick if there is room."""
    values = {place: value for value, place in sweep.places.items()}
    places = np.array(sorted(values))
    above_zero = places[places > 0]
    if not sweep.numeric or places.min(initial=0) < 0 or not _is_geometric(above_zero):
        axes.set_xscale("linear")
    elif places[0] > 0:
        axes.set_xscale("log")
    else:  # 0 stands one step before the smallest of the others
        step = np.log10(above_zero[1] / above_zero[0])
        axes.set_xscale("symlog", linthresh=above_zero[0], linscale=0.9 * step)

    on_axis = axes.xaxis.get_transform().transform(places)
    if not sweep.numeric or len(places) < 2 or _evenness(on_axis) > 1 / MOST_TICKS:
        texts = [in_short_lines(values[place]) for place in places]
        axes.set_xticks(places, texts, parse_math=parses_math())
        axes.xaxis.set_minor_locator(NullLocator())


def _is_geometric(places: np.typing.NDArray[np.float64]) -> bool:
    """Tell whether ordered numbers above 0 are spread more evenly on a logarithmic axis."""
    if len(places) < 2 or places[-1] < LOG_VALUES * places[0]:
        return False
    return _evenness(np.log(places)) >= _evenness(places)


def _evenness(places: np.typing.NDArray[np.float64]) -> float:
    """Return the smallest gap between ordered places, as a share of their whole span."""
    return float(np.diff(places).min() / np.ptp(places))


def draw_sweeps(
    tables: Path,
    figures: Path,
    style: Style = None,
    *,
    parameter: str | None = None,
    k: int | None = None,
) -> None:
    """Draw the figure for `parameter` and `k`, or for each, from regret.csv in `tables`."""
    regret = read_regret(tables / "regret.csv")
    with styled(style):
        for name in [parameter] if parameter else swept_parameters(regret.algorithm.unique()):
            for size in [k] if k else regret.k.unique():
                save(sweep_figure(regret, name, size), figures / f"sweep_{name}_k{size}")
