"""The figure of regret against the round, drawn from cumulative.csv alone."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lofa.analysis.figures import REGRET_TICKS, draw_curves, rows_of
from lofa.analysis.looks import Looks
from lofa.analysis.names import yardstick
from lofa.analysis.panels import panels_figure
from lofa.analysis.style import save, styled
from lofa.analysis.style_file import Style
from lofa.analysis.tables import read_table


@styled()
def cumulative_figure(cumulative: pd.DataFrame, k: int) -> Figure:
    """Draw each learner's mean regret so far against the round."""
    return panels_figure(rows_of(cumulative, k), "regret_mean", _draw_panel, {})


def _draw_panel(axes: Axes, curves: pd.DataFrame, looks: Looks) -> None:
    draw_curves(axes, curves, looks, "regret_mean", "regret_sd")
    axes.set_ylabel(f"Cumulative regret\nagainst {yardstick(curves)}")
    axes.yaxis.set_major_formatter(REGRET_TICKS)
    if curves.regret_mean.min() >= 0:
        axes.set_ylim(bottom=0)


def draw_cumulative(
    tables: Path, figures: Path, style: Style = None, *, k: int | None = None
) -> None:
    """Draw the figure for `k`, or for every k, from cumulative.csv in the folder `tables`."""
    columns = ["algorithm", "k", "round", "regret_mean", "regret_sd"]
    cumulative = read_table(tables / "cumulative.csv", columns)
    with styled(style):
        for size in [k] if k else cumulative.k.unique():
            save(cumulative_figure(cumulative, size), figures / f"cumulative_k{size}")
