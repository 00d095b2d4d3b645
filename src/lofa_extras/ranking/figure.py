"""One picture that ranks the learners across problems, at the shortest and longest horizon."""

import math
import textwrap
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from lofa.analysis.names import yardstick
from lofa.analysis.style import THEME, inches, label, save
from lofa_extras.ranking.table import ranked, ranking_table, shortest_and_longest
from lofa_workflow.report.head_to_head import read_regret
from lofa_workflow.report.standings import BEHIND, BEST
from lofa_workflow.report.words import counted, is_ours, runs_each

# From no regret, through random play's at two thirds of the scale, to half as much again.
SHADES = LinearSegmentedColormap.from_list(
    "shares", [(0, "#2f7fb8"), (1 / 3, "#a9cfe5"), (2 / 3, "#f7f7f7"), (1, "#f6b48f")]
)
WORST_SHADE = 1.5
MOST_COLUMNS = 9  # with more problems, each k has panels of its own
LOSS = "▼"
IN_A_CELL: Any = {"ha": "center", "va": "center", "size": 8.5, "color": "black"}
BAR_INCHES, COLUMN_INCHES, LINE_INCHES = 1.8, 0.7, 0.16


def ranking_figure(regret: pd.DataFrame) -> Figure:
    table = ranking_table(regret)
    panels = shortest_and_longest(table)
    split = table.problem.nunique() > MOST_COLUMNS and table.k.nunique() > 1
    if split:
        table = table.assign(problem=table.variant)
        panels = [
            ranked(part) for end in shortest_and_longest(table) for _, part in end.groupby("k")
        ]
    labels = [label(name) for name in table.algorithm.unique()]
    headings = _headings(table, regret)
    problems = list(headings)
    column = max(COLUMN_INCHES, *(0.1 + inches(text, 8) for text in headings.values()))
    widths = [BAR_INCHES, max(3, column * len(problems))]
    width = 0.5 + max(map(inches, labels)) + sum(widths)
    rows = len(labels) * (0.1 + LINE_INCHES * max(text.count("\n") + 1 for text in labels))
    head = 0.15 + LINE_INCHES * max(heading.count("\n") + 1 for heading in headings.values())
    longest = max(1, *(panel.mean_share.fillna(0).max() for panel in panels))
    left: Any = {"x": 0.01, "ha": "left"}  # where a phone shows them without scrolling
    with mpl.rc_context(THEME):
        figure = Figure((max(7, width), 1.2 + len(panels) * (rows + head)), layout="constrained")
        grid = figure.subplots(len(panels), 2, width_ratios=widths, squeeze=False)
        for (bars, cells), panel in zip(grid, panels, strict=True):
            note = f"k = {panel.k.iloc[0]}, " * split + "mean of the problems"
            _draw_means(bars, panel.drop_duplicates("algorithm"), longest, note)
            _draw_shares(cells, panel, problems)
            own = headings | _headings(panel, regret)  # a yardstick can change with k
            cells.set_xticks(np.arange(len(problems)) + 0.5, own.values(), size=8)
        figure.suptitle("Regret as a share of random play's", weight="bold", size=12, **left)
        figure.supxlabel(_key(table, regret, panels), size=8, color="0.3", **left)
    return figure


def _headings(table: pd.DataFrame, regret: pd.DataFrame) -> dict[str, str]:
    """Head each problem's column. A star marks a yardstick other than the first problem's."""
    headings = {}
    for row in table.drop_duplicates("problem").itertuples():
        case = regret[(regret.variant == row.variant) & (regret.k == row.k)]
        same = yardstick(case) == yardstick(regret[:1])
        name = textwrap.fill(row.variant, 12) + ("" if same else "*")
        headings[row.problem] = name if row.problem == row.variant else f"{name}\nk = {row.k}"
    return headings


def _key(table: pd.DataFrame, regret: pd.DataFrame, panels: list[pd.DataFrame]) -> str:
    zero = yardstick(regret).replace(" or ", " or, on a problem marked *, ")
    sets = f", with sets of k = {table.k[0]}" if table.k.nunique() == 1 else ""
    lines = [
        f"Lower is better. 0% is as good as {zero}. 100% is random play.",
        f"Means over {runs_each(regret)}{sets}. "
        "Boxed: the lowest regret on that problem (bold), and any not clearly worse.",
    ]
    shown = pd.concat(panels)
    if any(map(_is_our_loss, shown.itertuples())):
        lines.append(f"{LOSS} A learner of ours is clearly beaten here.")
    if shown.share.isna().any():
        lines.append("n/a: random play itself has no clear regret.")
    return "\n".join(lines)


def _is_our_loss(row: Any) -> bool:
    return row.standing == BEHIND and is_ours(row.algorithm)


def _draw_means(axes: Axes, means: pd.DataFrame, longest: float, note: str) -> None:
    places = np.arange(len(means)) + 0.5
    bars = axes.barh(places, means.mean_share.fillna(0).clip(0), 0.62, color="#34495e", lw=0)
    axes.bar_label(bars, list(map(_percent, means.mean_share)), padding=3, size=9, weight="bold")
    axes.set_yticks(places, list(map(label, means.algorithm)), size=9.5)
    axes.set(xlim=(0, 1.45 * longest), ylim=(len(means), 0), xticks=[])
    heading = f"After {counted(means.horizon.iloc[0], 'round')}"
    above: Any = {"xy": (0, 1), "xycoords": "axes fraction", "textcoords": "offset points"}
    axes.annotate(heading, xytext=(0, 15), size=10, weight="bold", **above)
    axes.annotate(note, xytext=(0, 4), size=8, **above)
    axes.tick_params(length=0)
    sns.despine(ax=axes, bottom=True, left=True)


def _draw_shares(axes: Axes, panel: pd.DataFrame, problems: list[str]) -> None:
    learners = list(panel.algorithm.unique())
    shares = panel.pivot(index="algorithm", columns="problem", values="share")
    shares = shares.reindex(index=learners, columns=problems).to_numpy()
    axes.pcolormesh(shares, cmap=SHADES, vmin=0, vmax=WORST_SHADE, edgecolors="white", lw=1.5)
    for row in panel.itertuples():
        x, y = problems.index(row.problem), learners.index(row.algorithm)
        weight = "bold" if row.standing == BEST else "normal"
        text = f"{LOSS} " * _is_our_loss(row) + _percent(row.share)
        axes.text(x + 0.5, y + 0.53, text, weight=weight, **IN_A_CELL)
        if row.standing != BEHIND:
            line = 1.5 if row.standing == BEST else 0.7
            axes.add_patch(
                Rectangle((x + 0.04, y + 0.09), 0.92, 0.82, fill=False, ec="black", lw=line)
            )
    axes.set(ylim=(len(learners), 0), yticks=[])
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    sns.despine(ax=axes, bottom=True, left=True)


def _percent(share: float) -> str:
    return "n/a" if math.isnan(share) else f"{share:z.{int(abs(share) < 0.0995)}%}"


def draw_ranking(tables_folder: Path, figures_folder: Path) -> None:
    save(ranking_figure(read_regret(tables_folder / "regret.csv")), figures_folder / "ranking")
