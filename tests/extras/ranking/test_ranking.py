import numpy as np
import pytest
from fabricated import regret_table
from matplotlib.text import Text

from lofa.errors import LofaError
from lofa_extras.ranking.figure import SHADES, ranking_figure
from lofa_extras.ranking.table import losses, mean_shares, ranking_sentences, ranking_table
from lofa_workflow.pages.leaders import leader_sentence, margin, order_sentence, regret_leaders

# By the sum of its regrets LOFA would rank first, because one problem has a larger scale.
MEANS = {"lofa": [400, 16], "sgb": [900, 4], "thompson": [500, 8], "uniform": [1000, 20]}
REGRET = regret_table(MEANS, sd=0.1, variants=("net", "cover"))


def test_learners_rank_by_their_mean_share_of_random_plays_regret():
    table = ranking_table(REGRET)
    shares = [share.value for share in table.share]
    assert shares == pytest.approx([0.4, 0.9, 0.5, 1, 0.8, 0.2, 0.4, 1])
    means = mean_shares(table)
    assert list(means) == ["thompson", "sgb", "lofa", "uniform"]
    assert [mean.value for mean in means.values()] == pytest.approx([0.45, 0.55, 0.6, 1])


def test_a_bars_interval_holds_the_true_mean_share_in_95_of_100_studies():
    """Random play is as noisy as the learner here, so leaving its noise out would cover 80%."""
    rng, held = np.random.default_rng(0), 0
    regret = regret_table({"a": [90, 12], "uniform": [100, 10]}, variants="xy")
    for _ in range(300):
        runs = rng.normal(regret.regret_mean, 0.15 * regret.regret_mean, (10, 4))
        drawn = regret.assign(regret_mean=runs.mean(axis=0), regret_sd=runs.std(axis=0, ddof=1))
        mean = mean_shares(ranking_table(drawn))["a"]
        held += abs(mean.value - (0.9 + 1.2) / 2) < margin(mean)
    assert held / 300 == pytest.approx(0.95, abs=0.035)


def test_a_problem_on_which_random_play_has_no_regret_is_left_out():
    regret = regret_table({"a": [5, 3], "uniform": [10, 0.1]}, variants=("hard", "flat"))
    table = ranking_table(regret)
    assert mean_shares(table)["a"].value == 0.5
    assert "over 1 problem." in ranking_sentences(regret)[0]
    texts = [text.get_text() for text in ranking_figure(regret).findobj(Text)]
    assert texts.count("n/a") == 2
    assert any("n/a: random play has no clear regret" in text for text in texts)


def test_the_picture_gives_each_share_its_interval_and_names_the_yardsticks():
    figure = ranking_figure(REGRET.assign(yardstick=["greedy"] * 4 + ["optimum"] * 4))
    bars, cells = figure.axes
    assert [text.get_text() for text in bars.get_yticklabels()] == [
        *("Thompson", "SGB (our reconstruction)", "LOFA", "Random play")
    ]
    assert [bar.get_width() for bar in bars.patches] == pytest.approx([0.45, 0.55, 0.6, 1])
    # Thompson's, nearly all from "cover": t(12) = 2.18 times 0.1 / sqrt(10) * sqrt(1.16) / 20 / 2
    (low, _), (high, _) = bars.collections[0].get_segments()[0]
    assert (high - low) / 2 == pytest.approx(0.00186, rel=0.01)
    headings = [text.get_text() for text in cells.get_xticklabels()]
    assert headings == ["net\n(vs. greedy)", "cover\n(vs. optimum)"]
    shown = {tuple(map(int, text.get_position())): text for text in cells.texts}
    first = [shown[0, row].get_text() for row in range(4)]
    assert first == ["50% ± 1", "90% ± 1", "40% ± 1", "100%"]
    assert {at for at, text in shown.items() if text.get_weight() == "bold"} == {(0, 2), (1, 1)}


def test_black_text_has_the_highest_grade_of_contrast_on_every_shade():
    """WCAG 2 asks for 7 to 1."""
    linear = ((SHADES(np.linspace(0, 1, 50))[:, :3] + 0.055) / 1.055) ** 2.4
    assert min(linear @ [0.2126, 0.7152, 0.0722] + 0.05) / 0.05 > 7


def test_a_loss_of_ours_is_told_even_at_a_horizon_that_the_picture_leaves_out():
    means = {"lofa": 10, "frugal": 10.01, "uniform": 50}
    regret = regret_table(means, variants=("x", "y"), horizons=(100, 200, 300))
    regret.loc[regret.eval("algorithm == 'frugal' and horizon == 200"), "regret_mean"] = 40
    assert losses(regret) == {
        "LOFA is clearly beaten in none of 6 cases": [],
        "Frugal is clearly beaten in 2 of 6 cases": [
            "after 200 rounds, by LOFA on x at k = 4 and on y at k = 4"
        ],
    }


def test_every_learner_that_beats_ours_is_named_and_not_only_the_leader():
    regret = regret_table({"thompson": 5, "tuned etcg": 20, "frugal": 60, "dart": 90}, ks=(2, 4))
    assert losses(regret) == {
        "Thompson is clearly beaten in none of 2 cases": [],
        "Frugal is clearly beaten in 2 of 2 cases": [
            "after 100 rounds, by Thompson at k = 2 and at k = 4",
            "after 100 rounds, by Tuned ETCG at k = 2 and at k = 4",
        ],
    }


def test_an_author_marks_their_own_learner_and_a_namesake_of_ours_is_not_marked():
    (sentence,) = losses(regret_table({"lofa": 5, "New (ours)": 20, "own-frugal": 60}))
    assert sentence == "New (ours) is clearly beaten in 1 of 1 case"


def test_a_learner_that_runs_alone_has_no_losses_to_tell():
    assert losses(regret_table({"frugal": 5})) == {}


def test_a_tuned_rival_that_ranks_first_is_named():
    regret = regret_table({"frugal": 5, "tuned dart": 2, "uniform": 10}, variants="xy")
    (sentence,) = ranking_sentences(regret)
    assert sentence.startswith("After 100 rounds, Tuned DART ranks first, with 20% of")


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
    assert sentence in leader_sentence(regret_leaders(regret))


def test_many_problems_get_a_panel_for_each_k():
    regret = regret_table({"a": 4, "b": 6, "uniform": 10}, ks=(2, 4), variants="vwxyz")
    regret.loc[regret.eval("algorithm == 'a' and k == 4"), "regret_mean"] = 9
    small, cells, large, _ = ranking_figure(regret).axes
    assert [text.get_text() for text in cells.get_xticklabels()] == list("vwxyz")
    assert [text.get_text() for text in small.get_yticklabels()] == ["a", "b", "Random play"]
    assert [text.get_text() for text in large.get_yticklabels()] == ["b", "a", "Random play"]
    assert [bar.get_width() for bar in large.patches] == pytest.approx([0.6, 0.9, 1])


def test_one_problem_is_summed_up_by_its_regrets_in_order():
    regret = regret_table({"sgb": 30, "lofa": 10}, ks=(2, 4), horizons=(100, 1000))
    assert order_sentence(regret) == (
        "At k = 4, T = 1,000, the mean regret is 100 for LOFA and 300 for SGB (our reconstruction)."
    )
    many = regret_table({name: place for place, name in enumerate("abcdefghij")})
    assert order_sentence(many).endswith("and 7.00 for h, ahead of 2 others.")
