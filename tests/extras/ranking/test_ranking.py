import pytest
from fabricated import regret_table
from matplotlib.text import Text

from lofa.errors import LofaError
from lofa_extras.ranking.figure import ranking_figure
from lofa_extras.ranking.table import losses, ranking_sentences, ranking_table
from lofa_workflow.report.findings import leader_sentence, order_sentence
from lofa_workflow.report.standings import standings

# By the sum of its regrets LOFA would rank first, because one problem has a larger scale.
MEANS = {"lofa": [400, 16], "sgb": [900, 4], "thompson": [500, 8], "uniform": [1000, 20]}
REGRET = regret_table(MEANS, sd=0.1, variants=("net", "cover"))


def test_learners_rank_by_their_mean_share_of_random_plays_regret():
    table = ranking_table(REGRET)
    assert list(table.algorithm.unique()) == ["thompson", "sgb", "lofa", "uniform"]
    assert list(table.share) == pytest.approx([0.5, 0.4, 0.9, 0.2, 0.4, 0.8, 1, 1])
    assert list(table.mean_share[::2]) == pytest.approx([0.45, 0.55, 0.6, 1])


def test_a_problem_on_which_random_play_has_no_regret_is_left_out():
    regret = regret_table({"a": [5, 3], "uniform": [10, 0.1]}, variants=("hard", "flat"))
    table = ranking_table(regret)
    assert table.share[table.problem == "flat"].isna().all()
    assert table.mean_share[0] == 0.5
    assert "over 1 problem." in ranking_sentences(table)[0]
    assert "n/a" in [text.get_text() for text in ranking_figure(regret).findobj(Text)]


def test_the_picture_marks_where_our_learner_loses_and_names_the_yardsticks():
    figure = ranking_figure(REGRET.assign(yardstick=["greedy"] * 4 + ["optimum"] * 4))
    bars, cells = figure.axes
    assert [text.get_text() for text in bars.get_yticklabels()] == [
        *("Thompson (ours)", "SGB (our reconstruction)", "LOFA", "Random")
    ]
    assert [bar.get_width() for bar in bars.patches] == pytest.approx([0.45, 0.55, 0.6, 1])
    assert [text.get_text() for text in cells.get_xticklabels()] == ["net", "cover*"]
    shown = {tuple(map(int, text.get_position())): text.get_text() for text in cells.texts}
    assert [shown[0, row] for row in range(4)] == ["▼ 50%", "90%", "40%", "100%"]
    assert {tuple(map(int, box.get_xy())) for box in cells.patches} == {(0, 2), (1, 1)}
    assert "offline greedy or, on a problem marked *, the optimum" in figure.get_supxlabel()


def test_a_loss_of_ours_is_told_even_at_a_horizon_that_the_picture_leaves_out():
    means = {"lofa": 10, "frugal": 10.01, "uniform": 30}
    regret = regret_table(means, variants=("x", "y"), horizons=(100, 200, 300))
    regret.loc[regret.eval("algorithm == 'frugal' and horizon == 200"), "regret_mean"] = 40
    assert losses(ranking_table(regret)) == {
        "LOFA has the lowest regret in 6 of 6 cases, and is clearly beaten in none": [],
        "Frugal (ours) has the lowest regret in 0 of 6 cases, and is clearly beaten in 2": [
            "after 200 rounds, by LOFA on x and y"
        ],
    }


def test_a_ranking_needs_random_play():
    with pytest.raises(LofaError, match="Add uniform"):
        ranking_table(regret_table({"a": 1, "b": 2}, variants=("x", "y")))


@pytest.mark.parametrize(
    ("means", "sentence"),
    [
        ({"a": [1, 1, 9], "b": [9, 1.1, 1]}, "in 2 of 3 cases and b in 1. In 1 case, a is clearly"),
        ({"a": [5, 5, 5], "b": [5.1, 5.1, 5.1]}, "in 3 of 3 cases. In no single case is a clearly"),
        ({"a": [5], "b": [5.1], "c": [50]}, "but is not clearly ahead of b."),
        ({"a": [5]}, "a has a mean regret of 5.00 at k = 4, T = 100 on x."),
    ],
)
def test_the_leader_is_told_with_how_sure_its_lead_is(means, sentence):
    regret = regret_table(means, variants="xyz"[: len(means["a"])])
    assert sentence in leader_sentence(standings(regret))


def test_many_problems_get_a_panel_for_each_k():
    regret = regret_table({"a": 4, "b": 6, "uniform": 10}, ks=(2, 4), variants="vwxyz")
    regret.loc[regret.eval("algorithm == 'a' and k == 4"), "regret_mean"] = 9
    small, cells, large, _ = ranking_figure(regret).axes
    assert [text.get_text() for text in cells.get_xticklabels()] == list("vwxyz")
    assert [text.get_text() for text in small.get_yticklabels()] == ["a", "b", "Random"]
    assert [text.get_text() for text in large.get_yticklabels()] == ["b", "a", "Random"]
    assert [bar.get_width() for bar in large.patches] == pytest.approx([0.6, 0.9, 1])


def test_one_problem_is_summed_up_by_its_regrets_in_order():
    regret = regret_table({"sgb": 30, "lofa": 10}, ks=(2, 4), horizons=(100, 1000))
    assert order_sentence(regret) == (
        "At k = 4, T = 1,000, the mean regret is 100 for LOFA and 300 for SGB (our reconstruction)."
    )
    many = regret_table({name: place for place, name in enumerate("abcdefghij")})
    assert order_sentence(many).endswith("and 7.00 for h, ahead of 2 others.")
