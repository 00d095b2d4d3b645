"""The statements' tests, on made-up runs whose effects were worked out on paper."""

import numpy as np
import pandas as pd
import pytest
from fabricated import runs_as_in_the_paper
from scipy import stats

from lofa.verdict.outcomes import outcomes, stretches
from lofa.verdict.statements import STATEMENTS
from lofa.verdict.table import judge_statements

ALL = "all"


@pytest.fixture(scope="module")
def table():
    return judge_statements(*runs_as_in_the_paper())


@pytest.mark.parametrize(
    ("statement", "where", "effects"),
    [
        ("less-regret-than-etcg", "k == 'all'", [0.9]),
        ("less-regret-than-dart", "k == 'all'", [(9 + 18) / (20 + 80)]),
        ("dart-ahead-at-large-k", "k == 16", [8 / 9, 16 / 18]),
        ("higher-reward", "k == 4 and at_round.isna()", [0.6 / 0.5, 0.6 / 0.4]),
        ("higher-reward", "k == 4 and at_round == 200", [0.6 / 0.5, 0.6 / 0.4]),
        ("commit-before-dart", "k == 8", [10 / 80, 20 / 80]),
        ("etcg-rises-in-steps", "k == 'all'", [0.05]),
        ("lofa-explores-less", "k == 'all'", [0.5, 0.5]),
        ("similar-to-etcg", "k == 'all'", [0.9, 1, 1]),
        ("dart-jumps", "k != 16", [2, 2]),
        ("dart-explores-more-with-k", "horizon == 200", [4, 2]),
    ],
)
def test_effects(table, statement, where, effects):
    rows = table[table.statement == statement].query(where)
    assert list(rows.effect) == pytest.approx(effects, abs=1e-3)
    assert set(rows.verdict) == {"supported"}


def test_only_what_the_paper_leaves_open_has_no_average(table):
    averaged = set(table.query("k == 'all' and horizon == 'all'").statement)
    assert set(STATEMENTS) - averaged == {
        *("dart-ahead-at-large-k", "higher-reward", "dart-jumps", "dart-explores-more-with-k")
    }


def test_a_curve_is_read_at_every_point_and_stored_as_stretches():
    runs, reward = runs_as_in_the_paper()
    lofa = (reward.algorithm == "lofa") & (reward.k == 8)
    reward.loc[lofa & reward["round"].between(6, 14), "mean"] = 0.45  # ETCG has 0.5, DART 0.4
    reward.loc[lofa & (reward["round"] == 10), "mean"] = 0.42
    reward.loc[lofa & (reward["round"] == 52), "mean"] = 0.5
    table = judge_statements(runs, reward).query("statement == 'higher-reward'")
    (found,) = outcomes(table).itertuples()
    etcg, dart = found.parts
    assert stretches(etcg) == [
        (4, "supported", 2, 200, 200),
        (8, "supported", 2, 4, 4),
        (8, "contradicted", 6, 14, 10),
        (8, "supported", 16, 50, 36),
        (8, "inconclusive", 52, 52, 2),
        (8, "supported", 54, 200, 148),
        (16, "supported", 2, 200, 200),
    ]
    assert [each.verdict for each in stretches(dart)] == ["supported"] * 3
    assert (found.outcome, found.depends_on) == ("depends", "at_round k")
    assert (found.tests, found.supported, found.contradicted) == (16, 14, 1)
    assert table.loc[table.effect.idxmin(), ["at_round", "effect"]].tolist() == [10, 0.84]
    assert len(table) < 30


def test_exploration_must_grow_from_each_smaller_k():
    runs, reward = runs_as_in_the_paper()
    runs.loc[(runs.algorithm == "dart") & (runs.k == 4), "explore_rounds"] *= 4  # as at k = 16
    found = outcomes(judge_statements(runs, reward)).set_index("statement")
    assert found.outcome["dart-explores-more-with-k"] == "fails"


@pytest.mark.parametrize(
    ("statement", "learner", "column", "edge", "holds_below"),
    [
        # `edge` is the factor that takes the made-up effect at k = 4 to the limit of its range.
        ("commit-before-dart", "lofa", "explore_rounds", 0.8 / (10 / 40), True),
        ("similar-to-etcg", "lofa", "regret", 0.8 / 0.9, False),
        ("similar-to-etcg", "lofa", "regret", 1.25 / 0.9, True),
        ("dart-explores-more-with-k", "dart", "explore_rounds", 4 / 1.25, True),
    ],
)
def test_much_and_similar_end_at_a_fifth_less_and_a_quarter_more(
    statement, learner, column, edge, holds_below
):
    for factor, below in (0.98 * edge, True), (1.02 * edge, False):
        runs, reward = runs_as_in_the_paper()
        runs.loc[(runs.algorithm == learner) & (runs.k == 4), column] *= factor
        rows = judge_statements(runs, reward[reward["round"] == 200])
        first = rows[(rows.statement == statement) & (rows.k != ALL)].iloc[0]
        assert first.verdict == ("supported" if below == holds_below else "contradicted")


def test_a_pattern_is_about_growth_and_not_size():
    runs, reward = runs_as_in_the_paper()
    runs.loc[runs.algorithm == "lofa", "regret"] /= 2
    rows = judge_statements(runs, reward).query("statement == 'similar-to-etcg' and k == 'all'")
    assert list(rows.verdict) == ["contradicted", "supported", "supported"]
    runs.loc[(runs.algorithm == "lofa") & (runs.horizon == 200), "regret"] *= 3
    rows = judge_statements(runs, reward).query("statement == 'similar-to-etcg' and k == 'all'")
    assert list(rows.effect) == pytest.approx([0.45, 3, 3])


def test_a_reading_is_judged_alike_whatever_else_the_study_has(table):
    tables = runs_as_in_the_paper()
    both = [
        pd.concat([t, t.query("algorithm == 'lofa'").assign(algorithm="lofa-mean")]) for t in tables
    ]
    both[0].loc[both[0].algorithm == "lofa-mean", "regret"] *= 2
    found = judge_statements(*both)
    pd.testing.assert_frame_equal(found.query("lofa == 'lofa'"), table)
    assert found.query("lofa == 'lofa-mean'").effect.iloc[0] == pytest.approx(1.8)


def test_a_statement_with_an_untested_part_is_left_out():
    runs, reward = runs_as_in_the_paper()
    found = judge_statements(runs.query("algorithm != 'dart' and horizon == 200"), reward)
    assert set(found.statement) == {
        *("less-regret-than-etcg", "etcg-rises-in-steps", "lofa-explores-less")
    }
    assert judge_statements(runs.assign(algorithm="mine"), reward).empty


def test_one_run_or_no_regret_settles_nothing():
    runs, reward = runs_as_in_the_paper()
    single = judge_statements(runs.query("seed == 0"), reward.assign(sd=np.nan))
    assert set(single.verdict) == {"inconclusive"}
    perfect = judge_statements(runs.assign(regret=0.0), reward)
    assert set(perfect[perfect.measure.str.contains("regret")].verdict) == {"inconclusive"}


def test_a_statement_shares_a_tenth_of_the_risk_among_its_averages_and_another_among_its_cases():
    runs, reward = runs_as_in_the_paper()
    runs.loc[runs.algorithm == "lofa", "explore_rounds"] += 10 * runs.seed
    runs.loc[runs.algorithm == "dart", "explore_rounds"] = 1  # so a ratio is LOFA's own mean
    rows = judge_statements(runs, reward).query("statement == 'commit-before-dart'")
    sample = runs.query("algorithm == 'lofa' and k == 4 and horizon == 200").explore_rounds
    mean, error = sample.mean(), sample.sem()
    # It has two parts, each with three values of k. Their six runs are alike here.
    average = stats.t.interval(1 - 0.005 / 2, 15, mean, error / 3**0.5)
    case = stats.t.interval(1 - 0.005 / 6, 5, mean, error)
    assert rows[["low", "high"]].to_numpy()[:2] == pytest.approx(
        np.array([average, case]), abs=1e-3
    )


def test_statements_about_the_curves_are_read_at_the_papers_horizon():
    runs, reward = runs_as_in_the_paper()
    runs["horizon"] *= 1000  # 100,000, and 200,000 with the curves
    found = judge_statements(runs, reward)
    assert set(STATEMENTS) - set(found.statement) == {
        *("higher-reward", "etcg-rises-in-steps", "lofa-explores-less")
    }
    assert set(found.query("statement == 'commit-before-dart'").horizon) == {ALL, 100_000}


@pytest.mark.parametrize(
    ("parts", "expected", "exceptions"),
    [
        # A part is its average's verdict, if it has one, a colon, and its cases' verdicts.
        (["+:???"], "holds", 0),
        (["+:+?-"], "holds", 1),
        (["-:++?"], "fails", 2),
        (["?:???"], "untold", 0),
        (["?:+??"], "holds where clear", 0),
        (["?:+?-"], "depends", 0),
        ([":+++"], "holds", 0),
        ([":++?"], "holds where clear", 0),
        ([":--?"], "fails where clear", 0),
        ([":---"], "fails", 0),
        ([":--+"], "depends", 0),
        (["+:+++", "+:++-"], "holds", 1),
        (["+:+++", "-:--+"], "fails", 1),
        (["+:???", "?:???"], "holds where clear", 0),
        ([":+++", ":---"], "fails", 0),
    ],
)
def test_outcomes(table, parts, expected, exceptions):
    verdicts = {"+": "supported", "?": "inconclusive", "-": "contradicted"}
    rows = []
    for number, part in enumerate(parts):
        average, cases = part.split(":")
        places = [(ALL, ALL)] * len(average) + [(4, T) for T in range(len(cases))]
        for (k, horizon), sign in zip(places, average + cases, strict=True):
            test = {"k": k, "horizon": horizon, "verdict": verdicts[sign], "measure": number}
            rows.append(table.iloc[0].to_dict() | test)
    (found,) = outcomes(pd.DataFrame(rows)).itertuples()
    assert (found.outcome, found.exceptions) == (expected, exceptions)


@pytest.mark.parametrize(("where", "expected"), [("k == 8", "k"), ("horizon == 200", "horizon")])
def test_an_outcome_names_what_turns_its_cases(where, expected):
    runs, reward = runs_as_in_the_paper()
    runs.loc[runs.eval(f"algorithm == 'etcg' and {where}"), "regret"] /= 2
    assert outcomes(judge_statements(runs, reward)).depends_on[0] == expected
