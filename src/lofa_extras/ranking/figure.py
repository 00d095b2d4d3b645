"""One picture that ranks the learners across problems, at the shortest and longest horizon."""

import math
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from lofa.analysis.intervals import Mean
from lofa.analysis.looks import Looks, looks_in
from lofa.analysis.names import yardstick
from lofa.analysis.style import (
    THEME,
    broken_into_lines,
    from_style,
    inches,
    label,
    parses_math,
    relative,
    save,
    styled,
)
from lofa.analysis.style_file import Style
from lofa_extras.ranking.table import mean_shares, ranking_table, shortest_and_longest
from lofa_workflow.formatting import counted, runs_each
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.leaders import BEST, margin

# From no regret, through random play's, to half as much again. All are light, under black text.
SHADES = LinearSegmentedColormap.from_list("", [(0, "#a3cdea"), (2 / 3, "#f7f7f7"), (1, "#f8c4a6")])
BAR_COLOUR = "#9db4c9"
BARE_AXES: Any = {
    "axes.grid": False,
    "axes.linewidth": 0,
    "xtick.major.size": 0,
    "xtick.top": False,
    "ytick.right": False,
    "xtick.minor.visible": False,
    "ytick.major.size": 0,
    "ytick.minor.visible": False,
}
MOST_COLUMNS = 9  # with more problems, each k has panels of its own
TITLE = "Regret as a share of random play's: lower is better"
# Lengths are in inches and text sizes in points, at the theme's font.size.
BARS_WIDTH, NARROWEST_BARS, COLUMN_WIDTH = 2.4, 1.3, 0.85
BOLD_FACTOR = 1.15  # how much wider bold text is
ROW_HEIGHT, FURTHER_LINE_HEIGHT = 0.24, 0.16
TITLE_SIZE, PANEL_TITLE_SIZE, LEARNER_SIZE, NUMBER_SIZE, HEADING_SIZE = 12, 10, 9.5, 8.5, 8


class RankingLayout(NamedTuple):
    size: tuple[float, float]
    widths: list[float]  # of the bars and the table beside them
    title: str
    explanation: str


@styled()
def ranking_figure(regret: pd.DataFrame) -> Figure:
    """Draw each learner's mean share as a bar, beside a table of its share on each problem."""
    table = ranking_table(regret)
    panels = shortest_and_longest(table)
    if table.groupby(["variant", "k"]).ngroups > MOST_COLUMNS:
        panels = [part for panel in panels for _, part in panel.groupby("k")]
    layout = _layout(panels, _explanation(table))
    with mpl.rc_context(BARE_AXES):
        figure = Figure(layout.size, layout="constrained")
        grid = figure.subplots(len(panels), 2, width_ratios=layout.widths, squeeze=False)
        for (bars, cells), panel in zip(grid, panels, strict=True):
            bars.sharex(grid[0, 0])
            _draw_means(bars, panel, looks_in(regret))
            _title_panel(bars, panel, layout.widths[0])
            _draw_shares(cells, panel)
        _add_title(figure, layout)
    return figure


def _scaled(size: float) -> float:
    return size * relative("font.size")


def _explanation(table: pd.DataFrame) -> str:
    text = f"Means over {runs_each(table)}"
    if table.runs.max() > 1:
        text += ", ± a 95% interval"
    text += f". 0% is as good as {yardstick(table)}. The lowest of each column is bold."
    if any(math.isnan(share.value) for share in table.share):
        text += " n/a: random play has no clear regret."
    return text


def _layout(panels: list[pd.DataFrame], explanation: str) -> RankingLayout:
    """Take a style's size, and grow beyond it only where the text has no room."""
    labels = [label(name) for name in panels[0].algorithm.unique()]
    headings = _headings(panels[0])
    heading_width = _scaled(0.1) + max(inches(text, _scaled(HEADING_SIZE)) for text in headings)
    labels_width = max(inches(text, _scaled(THEME["legend.fontsize"])) for text in labels)
    shares = {_written(share) for panel in panels for share in panel.share}
    share_width = _scaled(0.08) + BOLD_FACTOR * inches("\n".join(shares), _scaled(NUMBER_SIZE))
    panel_height = len(labels) * _row_height(labels) + _row_height(headings) + _scaled(0.1)
    height = _scaled(0.7) + len(panels) * panel_height

    if not (asked := from_style("figure.figsize")):
        table_width = len(headings) * max(_scaled(COLUMN_WIDTH), share_width, heading_width)
        widths = [_scaled(BARS_WIDTH), max(_scaled(3), table_width)]
        width = max(inches(explanation, _scaled(9)), 0.5 + labels_width + sum(widths))
        return RankingLayout((width, height), widths, TITLE, explanation)

    table_width = len(headings) * max(share_width, heading_width)
    width = max(asked[0], 0.2 + labels_width + _scaled(NARROWEST_BARS) + table_width)
    bars_width = min(_scaled(BARS_WIDTH), width - 0.2 - labels_width - table_width)
    title = broken_into_lines(TITLE, BOLD_FACTOR * _scaled(TITLE_SIZE), 0.95 * width)
    explanation = broken_into_lines(explanation, _scaled(NUMBER_SIZE), 0.95 * width)
    further_lines = (title + explanation).count("\n") + len(panels)  # a panel's title may wrap too
    height = max(asked[1], height + _scaled(FURTHER_LINE_HEIGHT) * further_lines)
    return RankingLayout((width, height), [bars_width, table_width], title, explanation)


def _row_height(texts: list[str]) -> float:
    further_lines = max(text.count("\n") for text in texts)
    return _scaled(ROW_HEIGHT + FURTHER_LINE_HEIGHT * further_lines)


def _add_title(figure: Figure, layout: RankingLayout) -> None:
    """Put it on the left, where a phone shows it. Its blank lines hold the explanation."""
    blank_lines = "\n" * len(layout.explanation.splitlines())
    title = figure.suptitle(
        layout.title + blank_lines, weight="bold", size=_scaled(TITLE_SIZE), x=0.01, ha="left"
    )
    figure.axes[0].annotate(
        layout.explanation, (0, 0.1), xycoords=title, size=_scaled(NUMBER_SIZE), in_layout=False
    )


def _headings(panel: pd.DataFrame) -> list[str]:
    """Head each problem's column, with its k and its yardstick where the panel has several."""
    headings = []
    for (variant, k), rows in panel.groupby(["variant", "k"], sort=False):
        lines = textwrap.wrap(variant, 12)
        if panel.k.nunique() > 1:
            lines.append(f"k = {k}")
        if yardstick(rows) != yardstick(panel):
            lines.append(f"(vs. {rows.yardstick.fillna('greedy').iloc[0]})")
        headings.append("\n".join(lines))
    return headings


def _draw_means(axes: Axes, panel: pd.DataFrame, looks: Looks) -> None:
    means = mean_shares(panel)
    places = np.arange(len(means)) + 0.5
    values = [mean.value for mean in means.values()]
    margins = [margin(mean) for mean in means.values()]
    colours: Any = BAR_COLOUR
    if from_style("axes.prop_cycle"):  # each learner has its colour of the other figures
        colours = [looks[name]["color"] for name in means]
    axes.barh(places, values, 0.66, xerr=margins, color=colours, capsize=2, lw=0)
    for place, mean in zip(places, means.values(), strict=True):
        end = np.nanmax([0, mean.value, mean.value + margin(mean)])
        axes.text(end, place + 0.03, f"  {_written(mean)}", va="center", size=_scaled(NUMBER_SIZE))
    labels = [label(name) for name in means]
    axes.set_yticks(places, labels, size=_scaled(LEARNER_SIZE), parse_math=parses_math())
    axes.set(ylim=(len(means), 0), xticks=[], xmargin=0.45)  # with room for the numbers


def _title_panel(axes: Axes, panel: pd.DataFrame, width: float) -> None:
    size = _scaled(PANEL_TITLE_SIZE)
    title = f"After {counted(panel.horizon.max(), 'round')}"
    if panel.k.nunique() == 1:
        fits = BOLD_FACTOR * inches(f"{title}, k = {panel.k.max()}", size) <= width
        title += (", " if fits else ",\n") + f"k = {panel.k.max()}"
    axes.set_title(title, loc="left", pad=_scaled(15), size=size, weight="bold")
    above_corner = (0, 1), (0, 4), "axes fraction", "offset points"
    axes.annotate("mean of the problems", *above_corner, size=_scaled(HEADING_SIZE))


def _draw_shares(axes: Axes, panel: pd.DataFrame) -> None:
    learners, headings = list(mean_shares(panel)), _headings(panel)
    shades = np.full((len(learners), len(headings)), math.nan)
    columns = panel.groupby(["variant", "k"], sort=False).ngroup()
    centred: Any = {"ha": "center", "va": "center", "size": _scaled(NUMBER_SIZE), "color": "black"}
    for row, x in zip(panel.itertuples(), columns, strict=True):
        y = learners.index(row.algorithm)
        shades[y, x] = row.share.value
        weight = "bold" if row.standing == BEST else None
        axes.text(x + 0.5, y + 0.53, _written(row.share), weight=weight, **centred)
    axes.pcolormesh(shades, cmap=SHADES, vmin=0, vmax=1.5, edgecolors="white", lw=1.5)
    axes.set_xticks(np.arange(len(headings)) + 0.5, headings, size=_scaled(HEADING_SIZE))
    axes.set(ylim=(len(learners), 0), yticks=[])
    axes.tick_params(labeltop=True, labelbottom=False)


def _written(share: Mean) -> str:
    """Write "35% ± 4", with the margin rounded up. Random play and a single run have none."""
    if math.isnan(share.value):
        return "n/a"
    decimals = 1 if abs(share.value) < 0.0995 else 0
    error = np.ceil(margin(share) * 10 ** (2 + decimals)) / 10**decimals
    text = f"{share.value:z.{decimals}%}"
    return text if math.isnan(error) else f"{text} ± {error:.{decimals}f}"


def draw_ranking(tables: Path, figures: Path, style: Style = None) -> None:
    """Draw the ranking from regret.csv in the folder `tables`."""
    with styled(style):
        save(ranking_figure(read_regret(tables / "regret.csv")), figures / "ranking")
