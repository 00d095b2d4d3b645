"""Lay out a figure of lines: a panel for each variant, and one legend for them all."""

import math
import textwrap
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, MaxNLocator

from lofa.analysis.looks import Look, Looks, looks_in
from lofa.analysis.room import make_room
from lofa.analysis.style import (
    THEME,
    broken_into_lines,
    from_style,
    has_style,
    inches,
    label,
    parses_math,
    points,
)

DrawPanel = Callable[[Axes, pd.DataFrame, Looks], None]
LegendEntry = tuple[str, Look]  # of the legend
MANY_LEARNERS = 6  # from here on, bands are faint and one panel has its legend beside it
TITLE_WIDTH = 26  # characters
# Lengths are in inches, for text of the theme's size.
ONE_PANEL = 5.2, 3.3
PANEL_WIDTH = 3.7  # of each of several
SMALLEST_PANEL = 1.8, 2.0  # that holds its title, ticks and labels
NARROW_PANEL = 2.7  # a narrower one has fewer ticks
MARGIN = 0.6  # what a panel's ticks and labels take from each of its sides
LEGEND_LINE_WIDTH = 0.65  # the piece of line before a label, with the gaps around it
LEGEND_ROW_HEIGHT, FURTHER_LINE_HEIGHT = 0.21, 0.16


class PanelLayout(NamedTuple):
    size: tuple[float, float]
    columns: int  # of panels
    legend_rows: int
    legend_beside: bool = False  # otherwise it is below


class Panel(NamedTuple):
    title: str
    draw: Callable[[Axes], None]


def panels_figure(table: pd.DataFrame, y: str, draw: DrawPanel, other_lines: Looks) -> Figure:
    """Call `draw` for each variant of one k. The legend has the learners and the `other_lines`."""
    learners = looks_in(table)

    def over_rounds(rows: pd.DataFrame, axes: Axes) -> None:
        draw(axes, rows, learners)
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))

    variants = table.groupby("variant", sort=False)
    panels = [Panel(panel_title(rows), partial(over_rounds, rows)) for _, rows in variants]
    names = list(learners)
    beside = len(panels) == 1 and len(names) >= MANY_LEARNERS and not from_style("figure.figsize")
    if beside:  # in the order of the lines' right ends, which needs no colour
        ends = table.groupby("algorithm", sort=False)[y].last()
        names = list(ends.sort_values(ascending=False, kind="stable").index)
    entries = [(label(name), learners[name]) for name in names]
    return figure_of(panels, [*entries, *other_lines.items()], legend_beside=beside)


def panel_title(rows: pd.DataFrame) -> str:
    variant, k = rows.variant.iloc[0], rows.k.iloc[0]
    return f"{textwrap.fill(variant, TITLE_WIDTH)}, k = {k}" if variant else f"k = {k}"


def figure_of(
    panels: list[Panel], entries: list[LegendEntry], *, legend_beside: bool = False
) -> Figure:
    """Draw the panels in a grid, with one legend of the `entries`."""
    texts = [text for text, _ in entries]
    if size := from_style("figure.figsize"):
        layout = _layout_within(size, len(panels), texts)
    else:
        layout = _roomy_layout(len(panels), texts, legend_beside)

    figure = Figure(figsize=layout.size, layout="constrained")
    rows = math.ceil(len(panels) / layout.columns)
    panel_width = layout.size[0] / layout.columns
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, layout.columns, place)
        axes.xaxis.set_major_locator(_round_ticks(panel_width))
        panel.draw(axes)
        axes.set_title(panel.title)
        if from_style("axes.grid") is None:
            axes.grid(axis="y", color=from_style("grid.color", "0.92"))
    _add_legend(figure, entries, layout)
    if has_style():  # our own sizes are known to fit
        below = 0 if layout.legend_beside else layout.legend_rows * max(_entry_sizes(texts)[1])
        _fit_labels(figure.axes, layout.columns, panel_width, (layout.size[1] - below) / rows)
        make_room(figure)
    return figure


def _round_ticks(panel_width: float) -> MaxNLocator:
    narrow = panel_width < NARROW_PANEL * _text_scale("axes.labelsize")
    return MaxNLocator(3 if narrow else 6, steps=[1, 2, 5, 10], integer=True)


def _fit_labels(panels: list[Axes], columns: int, width: float, height: float) -> None:
    """Wrap titles and labels to panels of this size, and drop a label repeated from the left."""
    size, margin = points("axes.labelsize"), MARGIN * _text_scale("axes.labelsize")
    y_labels = [axes.get_ylabel() for axes in panels]
    for place, axes in enumerate(panels):
        repeated = place % columns > 0 and y_labels[place] == y_labels[place - 1]
        axes.set_ylabel(
            "" if repeated else broken_into_lines(y_labels[place], size, height - margin)
        )
        axes.set_xlabel(broken_into_lines(axes.get_xlabel(), size, width - margin))
        if inches(axes.get_title(), points("axes.titlesize")) > width - margin:
            axes.set_title(axes.get_title().replace(", ", ",\n"))
        for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
            text.set_linespacing(1.1)  # some fonts would leave half a line between two


def _roomy_layout(panels: int, texts: list[str], legend_beside: bool) -> PanelLayout:
    """Make the figure as large as its panels and its legend need."""
    columns = _columns(panels)
    widths, heights = _entry_sizes(texts)
    usual = ONE_PANEL if panels == 1 else (PANEL_WIDTH, 3.5 if len(texts) >= MANY_LEARNERS else 3.0)
    panel_width, panel_height = map(max, usual, _smallest_panel())
    width, height = panel_width * columns, panel_height * math.ceil(panels / columns)
    if legend_beside:
        size = width + max(widths), max(height + 0.7, sum(heights) + 0.5)
        return PanelLayout(size, columns, len(texts), legend_beside=True)
    legend_rows = _legend_rows(widths, width)
    size = max(width, *widths), height + legend_rows * max(heights)
    return PanelLayout(size, columns, legend_rows)


def _layout_within(size: tuple[float, float], panels: int, texts: list[str]) -> PanelLayout:
    """Keep a style's size. The figure grows only if its panels or its legend have no room."""
    widths, heights = _entry_sizes(texts)
    least_width, least_height = _smallest_panel()
    width = max(size[0], *widths)
    columns = max(1, min(_columns(panels), int(width / least_width)))
    legend_rows = _legend_rows(widths, width)
    rows = math.ceil(panels / columns)
    if rows == 1 and legend_rows <= 2:  # nothing here is crowded but by the style's own choice
        return PanelLayout((width, size[1]), columns, legend_rows)
    height = max(size[1], rows * least_height + legend_rows * max(heights))
    return PanelLayout((width, height), columns, legend_rows)


def _smallest_panel() -> list[float]:
    return [side * _text_scale("axes.labelsize") for side in SMALLEST_PANEL]


def _columns(panels: int) -> int:
    return 2 if panels == 4 else min(panels, 3)


def _text_scale(key: str) -> float:
    return float(points(key) / THEME[key])


def _entry_sizes(texts: list[str]) -> tuple[list[float], list[float]]:
    """Return the width and the height of each entry of the legend."""
    scale = _text_scale("legend.fontsize")
    widths = [LEGEND_LINE_WIDTH * scale + inches(text) for text in texts]
    heights = [(LEGEND_ROW_HEIGHT + FURTHER_LINE_HEIGHT * t.count("\n")) * scale for t in texts]
    return widths, heights


def _legend_rows(widths: list[float], room: float) -> int:
    """Return the fewest rows in which entries of these widths fit, column after column."""
    for columns in range(len(widths), 1, -1):
        rows = math.ceil(len(widths) / columns)
        split = np.array_split(widths, math.ceil(len(widths) / rows))
        if sum(column.max() for column in split) <= room:
            return rows
    return len(widths)


def _add_legend(figure: Figure, entries: list[LegendEntry], layout: PanelLayout) -> None:
    legend = figure.legend(
        [Line2D([], [], **look) for _, look in entries],
        [""] * len(entries),
        loc="outside right center" if layout.legend_beside else "outside lower center",
        ncols=math.ceil(len(entries) / layout.legend_rows),
        frameon=from_style("legend.frameon", False),
        borderpad=1 if layout.legend_beside else 0.4,
        handlelength=2.8,
        columnspacing=1.2,
    )
    # Set afterwards, because a legend may drop a label that starts with "_".
    for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
        text.set(text=name, parse_math=parses_math())
