"""The reward and regret figures, drawn from the CSV tables alone."""

import math
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator, NullFormatter

from lofa.analysis.curves import window
from lofa.analysis.names import yardstick
from lofa.analysis.style import THEME, inches, label, looks, save
from lofa.analysis.tables import read_table

Looks = dict[str, dict[str, Any]]
MARKERS_PER_LINE = 8
MANY_LEARNERS = 6  # from here on, bands are faint and one panel has its legend beside it
DECADES = 100  # horizons that span this factor get log axes
LEVEL: dict[str, Any] = {"color": "black", "lw": 0.9, "ls": (0, (8, 3))}


def reward_figure(reward: pd.DataFrame, greedy: pd.DataFrame, k: int) -> Figure:
    levels = greedy[greedy.k == k]

    def draw(axes: Axes, curves: pd.DataFrame, styles: Looks) -> None:
        level = levels[levels.variant == curves.variant.iloc[0]]
        shade = 0.17 if len(styles) < MANY_LEARNERS else 0.07
        for index, (name, curve) in enumerate(curves.groupby("algorithm", sort=False)):
            look = styles[name]
            low, high = curve["mean"] - curve.sd, curve["mean"] + curve.sd
            axes.fill_between(curve["round"], low, high, color=look["color"], alpha=shade, lw=0)
            every = max(1, len(curve) // MARKERS_PER_LINE)
            marks = (every * (2 * index + 1) // (2 * len(styles)), every)  # staggered
            _line(axes, curve["round"], curve["mean"], look | {"markevery": marks, "lw": 1})
        axes.axhline(level.value.iloc[0], **LEVEL)
        horizon = curves["round"].max()
        axes.set(xlabel="Round t", ylabel=f"Reward ({window(horizon)}-round average)")
        axes.set_xlim(0, horizon)
        bottom, top = axes.get_ylim()
        if curves["mean"].min() >= 0 and bottom < top / 2:  # unless that would squash the curves
            axes.set_ylim(0, 1.03 * top)
        if len(levels) > 1 and yardstick(level) != yardstick(levels):
            axes.set_xlabel(f"Round t (dashed: {yardstick(level)})")

    extra = {yardstick(levels).capitalize(): LEVEL}
    return _panels(reward[reward.k == k], "mean", draw, extra)


def regret_figure(regret: pd.DataFrame, k: int) -> Figure:
    def draw(axes: Axes, rows: pd.DataFrame, styles: Looks) -> None:
        horizons = sorted(set(rows.horizon))
        crowded = len(horizons) > 2 * MARKERS_PER_LINE
        bars: Any = {"lw": 0.5, "alpha": 0.6} if crowded else {"lw": 0.8, "capsize": 2}
        for index, (name, line) in enumerate(rows.groupby("algorithm", sort=False)):
            line, look = line.sort_values("horizon"), styles[name]
            # With one horizon, the learners stand side by side.
            x = line.horizon if len(horizons) > 1 else pd.Series(index, line.index)
            spread = line.regret_sd.fillna(0)
            axes.errorbar(x, line.regret_mean, spread, fmt="none", color=look["color"], **bars)
            every = len(line) // MARKERS_PER_LINE if crowded else 1
            marks: dict[str, Any] = {"markevery": (index % every, every)}
            if look["markerfacecolor"] == "white":  # it must not hide another learner's point
                marks["markerfacecolor"] = "none"
            _line(axes, x, line.regret_mean, look | marks)
        axes.set(xlabel="Horizon T", ylabel=f"Regret against {yardstick(rows)}")
        if horizons[-1] >= DECADES * horizons[0]:
            _log_axes(axes, rows)
        else:
            axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
        if len(horizons) == 1:
            axes.set(xlabel=f"Horizon T = {horizons[0]:,}", xticks=[], xlim=(-1, len(styles)))
        axes.yaxis.set_major_formatter("{x:,.10g}")

    return _panels(regret[regret.k == k], "regret_mean", draw, {})


def _line(axes: Axes, x: pd.Series, y: pd.Series, look: dict[str, Any]) -> None:
    sns.lineplot(x=x, y=y, estimator=None, sort=False, legend=False, ax=axes, **look)


def _log_axes(axes: Axes, rows: pd.DataFrame) -> None:
    """A regret of zero or below has no logarithm, so then the axis is linear near zero."""
    means, top = rows.regret_mean, (rows.regret_mean + rows.regret_sd.fillna(0)).max()
    axes.set_xscale("log")
    horizons = np.unique(rows.horizon)
    if np.diff(np.log(horizons)).min() > np.log(horizons[-1] / horizons[0]) / 7:  # room for each
        axes.set_xticks(horizons)
    if means.min() > 0:
        axes.set(yscale="log", ylim=(means.min() / 2, 1.5 * top))
    elif means.any():
        linear = 10 ** np.ceil(np.log10(max(means.abs().min(), means.abs().max() / 1e4)))
        axes.set_yscale("symlog", linthresh=linear)
        axes.autoscale_view()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_formatter(NullFormatter())
    if means.min() > 0 and top < 5 * means.min():  # too little for two powers of ten
        axes.yaxis.set_major_locator(MaxNLocator(5))


def _panels(
    table: pd.DataFrame, y: str, draw: Callable[[Axes, pd.DataFrame, Looks], None], extra: Looks
) -> Figure:
    """Draw a panel for each variant, and one legend of the learners and the `extra` lines."""
    styles, k = looks(table.algorithm), table.k.iloc[0]
    variants = list(table.groupby("variant", sort=False))
    columns = {1: 1, 2: 2, 4: 2}.get(len(variants), 3)
    rows = math.ceil(len(variants) / columns)
    beside = columns == 1 and len(styles) >= MANY_LEARNERS
    names = list(styles)
    if beside:  # in the order of the lines' right ends, which needs no colour to follow
        ends = table.groupby("algorithm", sort=False)[y].last()
        names = list(ends.sort_values(ascending=False, kind="stable").index)
    entries = [*((label(name), styles[name]) for name in names), *extra.items()]

    panel_height = 3.0 if len(styles) < MANY_LEARNERS else 3.5
    width, height = (5.2, 3.3) if columns == 1 else (3.7 * columns, panel_height * rows)
    widths = [0.65 + inches(text) for text, _ in entries]
    heights = [0.21 + 0.16 * text.count("\n") for text, _ in entries]
    if beside:
        legend_rows = len(entries)
        size = width + max(widths), max(height + 0.7, sum(heights) + 0.5)
    else:
        legend_rows = _legend_rows(widths, width)
        size = max(width, *widths), height + legend_rows * max(heights)

    with mpl.rc_context(THEME):
        figure = Figure(figsize=size, layout="constrained")
        for index, (variant, part) in enumerate(variants, 1):
            axes = figure.add_subplot(rows, columns, index)
            axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
            draw(axes, part, styles)
            axes.set_title(f"{textwrap.fill(variant, 26)}, k = {k}" if variant else f"k = {k}")
            axes.xaxis.set_major_formatter(EngFormatter(sep=""))
            axes.grid(axis="y", color="0.92")
        legend = figure.legend(
            [Line2D([], [], **look) for _, look in entries],
            [""] * len(entries),
            loc="outside right center" if beside else "outside lower center",
            ncols=math.ceil(len(entries) / legend_rows),
            frameon=False,
            borderpad=1 if beside else 0.4,
            handlelength=2.8,
            columnspacing=1.2,
        )
        # Set afterwards, because a legend may drop a label that starts with "_".
        for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
            text.set_text(name)
    return figure


def _legend_rows(widths: list[float], room: float) -> int:
    """Return the fewest rows in which entries of these widths fit, column after column."""
    for columns in range(len(widths), 1, -1):
        rows = math.ceil(len(widths) / columns)
        split = np.array_split(widths, math.ceil(len(widths) / rows))
        if sum(column.max() for column in split) <= room:
            return rows
    return len(widths)


def draw_figures(tables: Path, figures: Path, *, k: int | None = None) -> None:
    """Draw both figures for `k`, or for every k, from the CSVs in the folder `tables`."""
    greedy = read_table(tables / "greedy.csv", ["k", "value"])
    reward = read_table(tables / "reward.csv", ["algorithm", "k", "round", "mean", "sd"])
    columns = ["algorithm", "k", "horizon", "regret_mean", "regret_sd"]
    regret = read_table(tables / "regret.csv", columns)
    for size in [k] if k else greedy.k.unique():
        save(reward_figure(reward, greedy, size), figures / f"reward_k{size}")
        save(regret_figure(regret, size), figures / f"regret_k{size}")
