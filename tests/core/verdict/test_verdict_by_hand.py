"""Which cases a claim has, how they are counted, and the intervals along a reward curve."""

import io

import numpy as np
import pandas as pd
import pytest
from fabricated import runs_as_in_the_paper
from scipy import stats

from lofa.verdict.claims import claims_csv, judge_claims, overview
from lofa.verdict.effects import Runs
from lofa.verdict.outcomes import outcomes
from lofa.verdict.table import judge_statements


@pytest.fixture(scope="module")
def runs():
    return runs_as_in_the_paper()[0].assign(seed_set_reward=0.5)


@pytest.fixture(scope="module")
def claims(runs):
    return judge_claims(runs)


def test_a_claim_has_the_cases_and_the_range_that_its_words_name(claims):
    def cases(name):
        rows = claims[(claims.claim == name) & (claims.k != "all")]
        return set(rows.k), set(rows.horizon), *rows[["claimed_above", "claimed_below"]].iloc[0]

    assert cases("dart-worse-than-lofa") == ({4, 8}, {100, 200}, 1, np.inf)
    assert cases("dart-worse-than-etcg") == ({4, 8}, {100, 200}, 1, np.inf)
    assert cases("similar-at-small-horizon") == ({4, 8, 16}, {100}, 0.8, 1.25)
    assert cases("lofa-commits-before-dart") == ({4, 8, 16}, {200}, -np.inf, 0.8)
    assert set(claims.query("claim == 'dart-explores-more-with-k'").effect) == {16 / 4}
    assert set(claims.claim[claims.stronger_than_paper]) == {
        *("lofa-reward-above-etcg", "lofa-reward-above-dart", "similar-at-all-horizons"),
        *("dart-regret-jumps", "dart-better-at-16", "dart-close-at-16"),
        "dart-explores-more-with-k",
    }


def test_the_overview_counts_each_claims_cases(claims):
    counts = overview(claims).set_index("claim")[["supported", "inconclusive", "contradicted"]]
    assert counts.index.is_unique
    assert counts.loc["lofa-regret-below-dart"].tolist() == [4, 0, 2]  # DART wins at k = 16
    assert counts.loc["dart-regret-jumps"].tolist() == [2, 0, 1]  # and has no jump there


def test_claims_csv_has_four_decimals_and_any_variants_in_their_order(runs, tmp_path):
    def written(table):
        table.to_csv(tmp_path / "runs.csv", index=False)
        return pd.read_csv(io.StringIO(claims_csv(tmp_path / "runs.csv")))

    plain = written(runs)
    assert "variant" not in plain
    assert set(plain.query("claim == 'dart-better-at-16'").effect) == {0.8889}
    both = written(pd.concat([runs.assign(variant=name) for name in "ba"]))
    assert list(both.variant.unique()) == ["b", "a"]


def test_two_values_of_k_and_one_horizon_are_enough_for_a_growth(runs):
    found = judge_claims(runs.query("k > 4 and horizon == 200"))
    assert set(found.query("claim == 'dart-explores-more-with-k'").effect) == {16 / 8}


def test_a_point_of_a_curve_has_students_interval():
    runs, reward = runs_as_in_the_paper()
    reward = reward.assign(sd=np.where(reward.algorithm == "lofa", 0.03, 0))
    point = Runs(runs, reward).along_the_curves("lofa", "etcg", [200])[1]
    expected = np.array(stats.t.interval(0.95, 5, 0.6, 0.03 / 6**0.5)) / 0.5  # of six runs
    assert point.interval(0.05)[1:] == pytest.approx(expected)


@pytest.fixture(scope="module")
def statements():
    return judge_statements(*runs_as_in_the_paper())


def test_lofa_meets_dart_at_the_two_smaller_k_and_its_average_leads_the_outcome(statements):
    rows = statements.query("statement == 'less-regret-than-dart'")
    assert set(rows.k) == {"all", 4, 8}
    assert (set(rows.claimed_above), set(rows.claimed_below)) == ({-np.inf}, {1})
    assert outcomes(rows).effect.item() == pytest.approx((9 + 18) / (20 + 80), abs=1e-4)


def test_a_jump_at_one_k_is_no_average(statements):
    (found,) = outcomes(statements.query("statement == 'dart-jumps'")).itertuples()
    assert (found.outcome, found.depends_on) == ("depends", "k")
    assert np.isnan(found.effect)


def test_curves_that_part_at_one_point_depend_on_k_and_the_round():
    runs, reward = runs_as_in_the_paper()
    reward.loc[reward.eval("algorithm == 'lofa' and k == 8") & (reward["round"] == 2), "mean"] = (
        0.45
    )
    both = [pd.concat([table.assign(variant=name) for name in "ba"]) for table in (runs, reward)]
    table = judge_statements(*both)
    found = outcomes(table).query("statement == 'higher-reward'")
    assert list(zip(found.variant, found.depends_on, strict=True)) == [
        ("b", "at_round k"),
        ("a", "at_round k"),
    ]
    assert set(table.query("statement == 'dart-ahead-at-large-k'").effect) == {0.8889}
