import numpy as np
import pytest
from fabricated import regret_table

from lofa.analysis.figures import regret_figure
from lofa.errors import LofaError
from lofa_extras.sweep.figure import sweep_figure
from lofa_extras.sweep.parameters import curves_of, swept_parameters
from lofa_workflow.studies.algorithms import read_algorithms

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # a failed layout


def legend_of(figure):
    (legend,) = figure.legends
    entries = zip(legend.get_texts(), legend.get_lines(), strict=True)
    return {text.get_text(): (line.get_color(), line.get_marker()) for text, line in entries}


def curves_in(axes):
    return [line for line in axes.lines if line.get_zorder() == 3]


def test_sweeps_are_found_in_the_names_that_a_config_gives():
    entries = [
        {"use": "etcg", "label": "tuned etcg", "with": {"plays_factor": 0.5}},
        {"use": "dart", "with": {"epoch_factor": 0.5}},
        {"use": "sgb", "label": "A (v=2)", "with": {"plays_factor": [1, 2], "sample_factor": [3]}},
    ]
    names = [each.shown for each in read_algorithms(entries).values()]
    assert swept_parameters(names) == ["plays_factor"]
    assert list(curves_of("plays_factor", names).values()) == [{names[2]: "1", names[3]: "2"}]
    awkward = curves_of("x", ['a (x=[1, 2], xx={"y": "(z)"})', "a (x=one, two, xx=3)"])
    assert [value for curve in awkward.values() for value in curve.values()] == [
        "[1, 2]",
        "one, two",
    ]


def test_each_horizon_has_its_line_its_intervals_and_its_levels():
    regret = regret_table({"a (x=2)": 20, "lofa": 15, "a (x=1)": 30}, sd=10, horizons=(100, 200))
    (axes,) = sweep_figure(regret, "x", 4).axes
    short, long = curves_in(axes)
    assert short.get_xydata().tolist() == [[1, 30], [2, 20]]
    assert long.get_xydata().tolist() == [[1, 60], [2, 40]]
    # Student's t for 10 runs is 2.262, and a standard error is 10 / sqrt(10).
    first_bar = axes.containers[0].lines[2][0].get_segments()[0]
    assert first_bar[:, 1] == pytest.approx([30 - 7.153, 30 + 7.153], abs=0.001)
    levels = [line for line in axes.lines if len(line.get_xdata()) == 4]
    assert [(line.get_ydata()[0], line.get_linestyle()) for line in levels] == [
        (15, short.get_linestyle()),
        (30, long.get_linestyle()),
    ]
    assert short.get_linestyle() != long.get_linestyle()


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ("0.001 0.01 0.1", "log"),
        ("0.5 1 2", "log"),
        ("0 1e-05 0.001", "symlog"),
        ("1 2 3 4 5 6", "linear"),
        ("0.9 0.99", "linear"),
        ("-10 20 100", "linear"),
        ("0 1", "linear"),
        ("true false", "linear"),
        ("1 100 null Infinity $x", "linear"),
    ],
)
def test_the_axis_suits_the_values_and_names_each(values, scale):
    regret = regret_table({f"a (x={value})": 5 for value in values.split()}, runs=1)
    (axes,) = sweep_figure(regret, "x", 4).axes
    assert axes.get_xscale() == scale
    assert [tick.get_text() for tick in axes.get_xticklabels()] == values.split()
    (curve,) = curves_in(axes)
    assert np.array_equal(curve.get_xdata(), axes.get_xticks())


def test_a_second_parameter_gives_lines_and_variants_give_panels():
    means = {f"a (x={x}, y={y})": [x + y, 2 * (x + y)] for x in (1, 2) for y in (10, 20)}
    figure = sweep_figure(regret_table(means, variants="pq"), "x", 4)
    assert list(legend_of(figure)) == ["a (x=..., y=10)", "a (x=..., y=20)"]
    assert {
        axes.get_title(): [list(line.get_ydata()) for line in curves_in(axes)]
        for axes in figure.axes
    } == {"p, k = 4, T = 100": [[11, 12], [21, 22]], "q, k = 4, T = 100": [[22, 24], [42, 44]]}


def test_many_horizons_have_a_panel_each():
    regret = regret_table({"a (x=1)": 1, "a (x=2)": 2}, horizons=range(100, 600, 100))
    panels = sweep_figure(regret, "x", 4).axes
    assert [curves_in(axes)[0].get_ydata()[0] for axes in panels] == [1, 2, 3, 4, 5]


def test_curves_and_levels_keep_the_looks_of_the_other_figures():
    regret = regret_table({"b": 1, "a (x=1)": 1, "a (x=2)": 2, "a (x=3)": 2, "c": 3})
    usual = legend_of(regret_figure(regret, 4))
    picked = sweep_figure(regret[~regret.algorithm.isin(["b", "a (x=1)"])], "x", 4)
    assert legend_of(picked) == {"a (x=...)": usual["a (x=1)"], "c": usual["c"]}


def test_a_parameter_with_one_value_is_no_sweep():
    with pytest.raises(LofaError, match=r"no learner sweeps 'y'. Swept: x. To sweep"):
        sweep_figure(regret_table({"a (x=1, y=1)": 1, "a (x=2, y=1)": 2}), "y", 4)
