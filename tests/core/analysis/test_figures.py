from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from fabricated import AWKWARD, regret_table, write_study
from matplotlib.backends.backend_agg import FigureCanvasAgg
from project import ROOT

from lofa.analysis.figures import regret_figure, reward_figure
from lofa.analysis.looks import looks
from lofa.analysis.style import styled
from lofa.analysis.tables import read_table
from lofa_extras.cumulative.figure import cumulative_figure
from lofa_extras.learners.registry import LEARNERS

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # a missing glyph, a failed layout


def legend_of(figure):
    return [" ".join(text.get_text().split()) for text in figure.legends[0].get_texts()]


def lines_of(axes):
    return [line for line in axes.lines if line.get_linestyle() != "None"]


def test_the_figures_show_the_tables_numbers():
    regret, reward, greedy = (
        read_table(ROOT / f"results/paper/{name}.csv") for name in ("regret", "reward", "greedy")
    )
    for figure, table, columns in [
        (regret_figure(regret, 8), regret, ["horizon", "regret_mean"]),
        (reward_figure(reward, greedy, 8), reward, ["round", "mean"]),
    ]:
        lines = dict(zip(legend_of(figure), lines_of(figure.axes[0]), strict=True))
        for name, rows in table[table.k == 8].groupby("algorithm"):
            assert np.array_equal(lines[name.upper()].get_xydata(), rows[columns])
    assert lines["Offline greedy"].get_ydata()[0] == greedy.value[greedy.k == 8].item()


@pytest.mark.parametrize(
    ("horizons", "least", "scales"),
    [
        ((100, 500), 1, ("linear", "linear")),
        ((100, 10_000), 1, ("log", "log")),
        ((100, 10_000), 0, ("log", "symlog")),
        ((100, 10_000), -2, ("log", "symlog")),
        ((100,), -2, ("linear", "linear")),
    ],
)
def test_axes_are_logarithmic_over_decades_and_lose_no_point(horizons, least, scales):
    regret = regret_table({"a": least, "b": 30}, horizons=horizons)
    (axes,) = regret_figure(regret, 4).axes
    assert (axes.get_xscale(), axes.get_yscale()) == scales
    assert regret.regret_mean.between(*axes.get_ylim()).all()


@pytest.mark.parametrize("names", [[*LEARNERS, *"abcdef"], list(map(str, range(17)))])
def test_no_two_learners_need_colour_to_be_told_apart(names):
    def marker(look):
        return look["marker"], look["markerfacecolor"] == "white"

    assert all(marker(a) != marker(b) for a, b in combinations(looks(names).values(), 2))


def test_a_registered_learner_looks_the_same_in_every_study():
    assert looks(["mine", "dart"])["dart"] == looks(LEARNERS)["dart"]


@pytest.mark.parametrize("variants", [("",), ("one", "two")])
def test_awkward_labels_are_text_and_leave_the_plot_its_room(variants):
    means = {name: 10 + place for place, name in enumerate([*AWKWARD, "sgb", "sgb (x=1)"])}
    figure = regret_figure(regret_table(means, horizons=(100, 200), variants=variants), 4)
    FigureCanvasAgg(figure).draw()
    assert {
        *("_hidden", "a & b, 50% of $x$ #1 {~^|}", "[U+5B66][U+4E60][U+8005] Жук", "007"),
        *("SGB (our reconstruction)", "SGB (our reconstruction) (x=1)"),
    } <= set(legend_of(figure))
    assert not any(text.get_parse_math() for text in figure.legends[0].get_texts())
    legend = figure.legends[0].get_window_extent()
    assert all(figure.bbox.padded(1).contains(*corner) for corner in legend.corners())
    for axes in figure.axes:
        assert not legend.overlaps(axes.bbox)
        assert min(axes.bbox.size) > 2 * figure.dpi


def test_each_panel_names_its_yardstick(tmp_path):
    write_study(tmp_path, regret_table({"a": 1}, variants=("net", "cover")), tasks=["cover"])
    regret, reward, greedy = (
        read_table(tmp_path / f"{name}.csv") for name in ("regret", "reward", "greedy")
    )
    assert [axes.get_ylabel() for axes in regret_figure(regret, 4).axes] == [
        "Regret against offline greedy",
        "Regret against the optimum",
    ]
    network, task = reward_figure(reward, greedy, 4).axes
    assert "offline greedy" in network.get_xlabel()
    assert "the optimum" in task.get_xlabel()


@pytest.mark.parametrize("style", [None, "ggplot"])
@pytest.mark.parametrize(
    "pick",
    [
        lambda table: table[table.algorithm.isin(["c", "etcg"])],
        lambda table: table.query("algorithm != 'a'").sort_values("algorithm", ascending=False),
        lambda table: pd.concat([rows for name, rows in table.groupby("algorithm") if name > "b"]),
    ],
)
def test_a_learner_keeps_its_look_when_others_are_left_out(pick, style, tmp_path):
    write_study(tmp_path, regret_table({"a": 1, "lofa": 2, "b": 3, "c": 4, "etcg": 5}))
    regret, reward, greedy = (
        read_table(tmp_path / f"{name}.csv") for name in ("regret", "reward", "greedy")
    )

    def looks_of(figure):
        lines = zip(legend_of(figure), figure.legends[0].get_lines(), strict=True)
        return {(name, line.get_color(), line.get_marker()) for name, line in lines}

    with styled(style):
        everyone = looks_of(reward_figure(reward, greedy, 4))
        assert looks_of(regret_figure(pick(regret), 4)) < everyone
        assert looks_of(reward_figure(pick(reward), greedy, 4)) < everyone
        curves = pick(regret).rename(columns={"horizon": "round"})
        assert looks_of(cumulative_figure(curves, 4)) < everyone


@pytest.mark.parametrize("horizons", [(100, 200, 300), (100, 100_000)])
def test_equal_error_bars_stand_apart_around_their_horizon(horizons):
    figure = regret_figure(regret_table(dict.fromkeys("abc", 5), horizons=horizons), 4)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    bars = [bar.lines[2][0] for bar in axes.containers]
    left, middle, right = (
        bar.get_transform().transform(bar.get_segments()[0])[0, 0] for bar in bars
    )
    assert middle == pytest.approx(axes.transData.transform((100, 5))[0])
    assert middle - left == pytest.approx(right - middle)
    assert 4 < (middle - left) * 72 / figure.dpi < 8  # points; a bar's cap is 4 wide
    assert left > axes.bbox.x0
