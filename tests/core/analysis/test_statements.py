"""The statements' tests, on made-up runs whose effects were worked out on paper."""

import numpy as np
import pandas as pd
import pytest
from fabricated import runs_as_in_the_paper

from lofa.analysis.intervals import Mean, quotient
from lofa.analysis.statements import STATEMENTS, judge_statements, outcome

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
        ("higher-reward", "k == 4 and at_round == 60", [0.6 / 0.5, 0.6 / 0.4]),
        ("commit-before-dart", "k == 8", [10 / 80, 20 / 80]),
        ("etcg-rises-in-steps", "k == 'all'", [0.05]),
        ("lofa-explores-less", "k == 'all'", [0.5, 0.5]),
        ("similar-to-etcg", "k == 'all'", [0.9, 1, 1]),
        ("dart-jumps", "k != 16", [2, 2]),
        ("dart-explores-more-with-k", "horizon == 200", [2, 4, 2]),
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
    assert sorted(set(table.at_round.dropna())) == list(range(20, 201, 20))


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


@pytest.mark.parametrize(
    ("average", "cases", "expected"),
    [
        ("+", "???", "holds"),
        ("-", "???", "fails"),
        ("?", "++?", "untold"),
        ("+", "+?-", "depends"),
        ("-", "+??", "depends"),
        ("", "++?", "holds"),
        ("", "+??", "untold"),
        ("", "---", "fails"),
        ("", "--?", "untold"),
        ("", "--+", "depends"),
    ],
)
def test_the_outcome_of_a_part(average, cases, expected):
    words = {"+": "supported", "?": "inconclusive", "-": "contradicted"}
    rows = [(ALL, ALL, words[sign]) for sign in average]
    rows += [(4, horizon, words[sign]) for horizon, sign in enumerate(cases)]
    assert outcome(pd.DataFrame(rows, columns=["k", "horizon", "verdict"])) == expected


def test_a_quotient_has_the_variance_that_simulation_gives():
    rng = np.random.default_rng(0)
    ratios = rng.normal(6, 0.3, 100_000) / rng.normal(4, 0.1, 100_000)
    found = quotient(Mean(6, 0.3**2, 9), Mean(4, 0.1**2, 9))
    assert (found.value, found.variance) == pytest.approx((ratios.mean(), ratios.var()), rel=0.02)
