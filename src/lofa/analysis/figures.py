"""The reward and regret figures, drawn from the CSV tables alone."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter
from matplotlib.transforms import Affine2D

from lofa.analysis.curves import window
from lofa.analysis.looks import Look, Looks
from lofa.analysis.names import yardstick
from lofa.analysis.panels import MANY_LEARNERS, panels_figure
from lofa.analysis.style import from_style, save, styled
from lofa.analysis.style_file import Style
from lofa.analysis.tables import read_table
from lofa.errors import LofaError

MARKERS_PER_LINE = 8
LOG_SPAN = 100  # horizons that span this factor get log axes
MOST_LOG_TICKS = 7
# How far error bars are set apart, as shares of a panel's width: two neighbours, and all at most.
BAR_GAP, ALL_BAR_GAPS = 0.018, 0.14
REGRET_TICKS = "{x:,.10g}"


@styled()
def reward_figure(reward: pd.DataFrame, greedy: pd.DataFrame, k: int) -> Figure:
    """Draw each learner's moving average against the round, from reward.csv and greedy.csv."""
    levels = rows_of(greedy, k)
    dashed = {"color": from_style("text.color", "black"), "lw": 0.9, "ls": (0, (8, 3))}

    def draw(axes: Axes, curves: pd.DataFrame, looks: Looks) -> None:
        level = levels[levels.variant == curves.variant.iloc[0]]
        draw_curves(axes, curves, looks, "mean", "sd")
        axes.axhline(level.value.iloc[0], **dashed)
        axes.set_ylabel(f"Reward ({window(curves['round'].max())}-round average)")
        bottom, top = axes.get_ylim()
        if curves["mean"].min() >= 0 and bottom < top / 2:  # unless that would squash the curves
            axes.set_ylim(0, 1.03 * top)
        if yardstick(level) != yardstick(levels):
            axes.set_xlabel(f"Round t (dashed: {yardstick(level)})")

    return panels_figure(rows_of(reward, k), "mean", draw, {yardstick(levels).capitalize(): dashed})


@styled()
def regret_figure(regret: pd.DataFrame, k: int) -> Figure:
    """Draw each learner's mean regret against the horizon, from regret.csv."""
    return panels_figure(rows_of(regret, k), "regret_mean", _draw_regret, {})


def rows_of(table: pd.DataFrame, k: int) -> pd.DataFrame:
    rows = table[table.k == k]
    if rows.empty:
        known = ", ".join(map(str, table.k.unique())) or "none, since it is empty"
        raise LofaError(f"the table has no k = {k}. It has {known}.")
    return rows


def draw_curves(axes: Axes, curves: pd.DataFrame, looks: Looks, mean: str, sd: str) -> None:
    """Draw each learner's column `mean` against the round, in a band of its column `sd`."""
    opacity = 0.17 if len(looks) < MANY_LEARNERS else 0.07
    for place, (name, curve) in enumerate(curves.groupby("algorithm", sort=False)):
        look = looks[name]
        low, high = curve[mean] - curve[sd], curve[mean] + curve[sd]
        axes.fill_between(curve["round"], low, high, color=look["color"], alpha=opacity, lw=0)
        every = max(1, len(curve) // MARKERS_PER_LINE)
        first = every * (2 * place + 1) // (2 * len(looks))  # so that the markers take turns
        thin = {"markevery": (first, every), "linewidth": from_style("lines.linewidth", 1)}
        _line(axes, curve["round"], curve[mean], thin | look)
    axes.set(xlabel="Round t", xlim=(0, curves["round"].max()))


def _draw_regret(axes: Axes, rows: pd.DataFrame, looks: Looks) -> None:
    horizons = sorted(set(rows.horizon))
    crowded = len(horizons) > 2 * MARKERS_PER_LINE
    bars: dict[str, Any] = {"lw": 0.5, "alpha": 0.6} if crowded else {"lw": 0.8, "capsize": 2}
    drawn = []
    for place, (name, unsorted) in enumerate(rows.groupby("algorithm", sort=False)):
        line, look = unsorted.sort_values("horizon"), looks[name]
        # With one horizon, the learners stand side by side.
        x = line.horizon if len(horizons) > 1 else pd.Series(place, line.index)
        spread = line.regret_sd.fillna(0)
        bar = axes.errorbar(x, line.regret_mean, spread, fmt="none", color=look["color"], **bars)
        every = max(1, len(line) // MARKERS_PER_LINE) if crowded else 1
        markers: Look = {"markevery": (place % every, every)}
        if look["markerfacecolor"] == "white":  # it must not hide another learner's point
            markers["markerfacecolor"] = "none"
        _line(axes, x, line.regret_mean, look | markers)
        drawn.append([*bar.get_children(), axes.lines[-1]])
    axes.set(xlabel="Horizon T", ylabel=f"Regret against {yardstick(rows)}")
    if horizons[-1] >= LOG_SPAN * horizons[0]:
        _log_horizons(axes, horizons)
        log_regret(axes, rows.regret_mean, rows.regret_sd)
    else:
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    if len(horizons) == 1:
        axes.set(xlabel=f"Horizon T = {horizons[0]:,}", xticks=[], xlim=(-1, len(looks)))
    else:
        set_apart(axes, drawn, horizons)
    axes.yaxis.set_major_formatter(REGRET_TICKS)


def set_apart(axes: Axes, lines: list[list[Artist]], xs: list[Any]) -> None:
    """Move each line with its error bars a little sideways, so that no bar hides another.

    Only the picture moves: a line keeps its numbers. `xs` are the ordered places of the points.
    """
    gaps = np.diff(axes.xaxis.get_transform().transform(np.array(xs, float)))
    room = min(ALL_BAR_GAPS, gaps.min() / gaps.sum() / 2)
    step = min(BAR_GAP, room / len(lines))
    middle = (len(lines) - 1) / 2
    for place, artists in enumerate(lines):
        shift = Affine2D().translate((place - middle) * step, 0)
        for artist in artists:
            artist.set_transform(axes.transScale + (axes.transLimits + shift + axes.transAxes))
    axes.set_xmargin(max(0.05, 0.03 + 1.2 * middle * step))


def _line(axes: Axes, x: pd.Series, y: pd.Series, look: Look) -> None:
    sns.lineplot(x=x, y=y, estimator=None, sort=False, legend=False, ax=axes, **look)


def _log_horizons(axes: Axes, horizons: list[int]) -> None:
    axes.set_xscale("log")
    gaps = np.diff(np.log(horizons))
    if gaps.min() > gaps.sum() / MOST_LOG_TICKS:  # each horizon has room for a tick
        axes.set_xticks(horizons)
    axes.xaxis.set_minor_formatter(NullFormatter())


def log_regret(axes: Axes, means: pd.Series, spreads: pd.Series) -> None:
    """A regret of zero or below has no logarithm, so then the axis is linear near zero."""
    if means.min() > 0:
        top = (means + spreads.fillna(0)).max()
        axes.set(yscale="log", ylim=(means.min() / 2, 1.5 * top))
        if top < 5 * means.min():  # too little for two powers of ten
            axes.yaxis.set_major_locator(MaxNLocator(5))
    elif means.any():
        smallest = max(means.abs().min(), means.abs().max() / 1e4)
        axes.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(smallest)))
        axes.autoscale_view()
    axes.yaxis.set_minor_formatter(NullFormatter())


def draw_figures(tables: Path, figures: Path, style: Style = None, *, k: int | None = None) -> None:
    """Draw both figures for `k`, or for every k, from the CSVs in the folder `tables`."""
    greedy = read_table(tables / "greedy.csv", ["k", "value"])
    reward = read_table(tables / "reward.csv", ["algorithm", "k", "round", "mean", "sd"])
    columns = ["algorithm", "k", "horizon", "regret_mean", "regret_sd"]
    regret = read_table(tables / "regret.csv", columns)
    with styled(style):
        for size in [k] if k else greedy.k.unique():
            save(reward_figure(reward, greedy, size), figures / f"reward_k{size}")
            save(regret_figure(regret, size), figures / f"regret_k{size}")
