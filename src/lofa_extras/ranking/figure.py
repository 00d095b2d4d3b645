"""One picture that ranks the learners across problems, at the shortest and longest horizon."""

import math
import textwrap
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from lofa.analysis.intervals import Mean
from lofa.analysis.names import yardstick
from lofa.analysis.style import THEME, inches, label, save
from lofa_extras.ranking.table import mean_shares, ranking_table, shortest_and_longest
from lofa_workflow.formatting import counted, runs_each
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.leaders import BEST, margin

# From no regret, through random play's, to half as much again. All are light, under black text.
SHADES = LinearSegmentedColormap.from_list("", [(0, "#a3cdea"), (2 / 3, "#f7f7f7"), (1, "#f8c4a6")])
NO_FRAME = {"axes.linewidth": 0, "xtick.major.size": 0, "ytick.major.size": 0}
MOST_COLUMNS = 9  # with more problems, each k has panels of its own
BAR_INCHES, COLUMN_INCHES = 2.4, 0.85
HEADING = "Regret as a share of random play's: lower is better"


def ranking_figure(regret: pd.DataFrame) -> Figure:
    table = ranking_table(regret)
    panels = shortest_and_longest(table)
    if table.groupby(["variant", "k"]).ngroups > MOST_COLUMNS:
        panels = [part for panel in panels for _, part in panel.groupby("k")]
    key = f"Means over {runs_each(regret)}" + ", ± a 95% interval" * int(regret.runs.max() > 1)
    key += f". 0% is as good as {yardstick(regret)}. The lowest of each column is bold."
    if any(math.isnan(share.value) for share in table.share):
        key += " n/a: random play has no clear regret."
    labels, headings = [label(name) for name in table.algorithm.unique()], _headings(panels[0])
    column = max(COLUMN_INCHES, *(0.1 + inches(text, 8) for text in headings))
    widths = [BAR_INCHES, max(3, column * len(headings))]
    width = max(inches(key, 9), 0.5 + max(map(inches, labels)) + sum(widths))
    row, head = (
        0.24 + 0.16 * max(text.count("\n") for text in each) for each in (labels, headings)
    )
    with mpl.rc_context(THEME | NO_FRAME):
        height = 0.7 + len(panels) * (len(labels) * row + head + 0.1)
        figure = Figure((width, height), layout="constrained")
        grid = figure.subplots(len(panels), 2, width_ratios=widths, squeeze=False)
        for (bars, cells), panel in zip(grid, panels, strict=True):
            bars.sharex(grid[0, 0])
            _draw_means(bars, panel)
            _draw_shares(cells, panel)
        # On the left, where a phone shows them without scrolling
        top = figure.suptitle(f"{HEADING}\n", weight="bold", size=12, x=0.01, ha="left")
        figure.axes[0].annotate(key, (0, 0.1), xycoords=top, size=8.5, in_layout=False)
    return figure


def _headings(panel: pd.DataFrame) -> list[str]:
    """Head each problem's column, with its k and its yardstick where the panel has several."""
    headings = []
    for (variant, k), rows in panel.groupby(["variant", "k"], sort=False):
        lines = [*textwrap.wrap(variant, 12), *[f"k = {k}"] * (panel.k.nunique() > 1)]
        if yardstick(rows) != yardstick(panel):
            lines.append(f"(vs. {yardstick(rows).split()[-1]})")
        headings.append("\n".join(lines))
    return headings


def _draw_means(axes: Axes, panel: pd.DataFrame) -> None:
    means = mean_shares(panel)
    places, values = np.arange(len(means)) + 0.5, [mean.value for mean in means.values()]
    margins = list(map(margin, means.values()))
    axes.barh(places, values, 0.66, xerr=margins, color="#9db4c9", capsize=2, lw=0)
    for place, mean in zip(places, means.values(), strict=True):
        end = np.nanmax([0, mean.value, mean.value + margin(mean)])
        axes.text(end, place + 0.03, f"  {_written(mean)}", va="center", size=8.5)
    axes.set_yticks(places, list(map(label, means)), size=9.5)
    axes.set(ylim=(len(means), 0), xticks=[], xmargin=0.45)  # with room for the numbers
    heading = f"After {counted(panel.horizon.max(), 'round')}"
    heading += f", k = {panel.k.max()}" * (panel.k.nunique() == 1)
    axes.set_title(heading, loc="left", pad=15, size=10, weight="bold")
    axes.annotate("mean of the problems", (0, 1), (0, 4), "axes fraction", "offset points", size=8)


def _draw_shares(axes: Axes, panel: pd.DataFrame) -> None:
    learners, headings = list(mean_shares(panel)), _headings(panel)
    shades = np.full((len(learners), len(headings)), math.nan)
    columns = panel.groupby(["variant", "k"], sort=False).ngroup()
    for row, x in zip(panel.itertuples(), columns, strict=True):
        shades[y := learners.index(row.algorithm), x] = row.share.value
        text, weight = _written(row.share), "bold" if row.standing == BEST else None
        axes.text(x + 0.5, y + 0.53, text, weight=weight, ha="center", va="center", size=8.5, c="k")
    axes.pcolormesh(shades, cmap=SHADES, vmin=0, vmax=1.5, edgecolors="white", lw=1.5)
    axes.set_xticks(np.arange(len(headings)) + 0.5, headings, size=8)
    axes.set(ylim=(len(learners), 0), yticks=[])
    axes.tick_params(labeltop=True, labelbottom=False)


def _written(share: Mean) -> str:
    """Write "35% ± 4", with the margin rounded up. Random play and a single run have none."""
    if math.isnan(share.value):
        return "n/a"
    decimals = int(abs(share.value) < 0.0995)
    error = np.ceil(margin(share) * 10 ** (2 + decimals)) / 10**decimals
    text = f"{share.value:z.{decimals}%}"
    return text if math.isnan(error) else f"{text} ± {error:.{decimals}f}"


def draw_ranking(tables_folder: Path, figures_folder: Path) -> None:
    save(ranking_figure(read_regret(tables_folder / "regret.csv")), figures_folder / "ranking")
