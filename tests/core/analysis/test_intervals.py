"""Intervals against SciPy and simulation, and the step of a reward curve."""

import numpy as np
import pytest
from scipy import stats

from lofa.analysis.curves import step_height
from lofa.analysis.intervals import (
    Interval,
    Mean,
    mean_interval,
    quotient,
    ratio_interval,
    total,
    verdict,
)
from lofa.experiment.cell import Cell, Key


def test_a_quotient_has_the_variance_that_simulation_gives():
    rng = np.random.default_rng(0)
    ratios = rng.normal(6, 0.3, 100_000) / rng.normal(4, 0.1, 100_000)
    found = quotient(Mean(6, 0.3**2, 9), Mean(4, 0.1**2, 9))
    assert (found.value, found.variance) == pytest.approx((ratios.mean(), ratios.var()), rel=0.02)


def test_a_difference_of_means_has_welchs_interval():
    rng = np.random.default_rng(0)
    one, other = rng.normal(3, 1, 7), rng.normal(2, 4, 12)
    ours = mean_interval(total([Mean.of(one), Mean.of(other).times(-1)]), 0.05)
    theirs = stats.ttest_ind(one, other, equal_var=False).confidence_interval(0.95)
    assert (ours.low, ours.high) == pytest.approx(tuple(theirs))


def test_the_interval_of_a_ratio_covers_it_as_often_as_it_says():
    rng = np.random.default_rng(0)
    pairs = ((rng.normal(6, 2, 10), rng.normal(4, 1, 10)) for _ in range(3000))
    intervals = [ratio_interval(Mean.of(top), Mean.of(bottom), 0.1) for top, bottom in pairs]
    assert np.mean([low < 1.5 < high for _, low, high in intervals]) == pytest.approx(0.9, abs=0.02)


def test_a_staircase_has_steps_and_a_ramp_has_none():
    def height(trace):  # phases of 10, 9 and 8 candidates, each played 20 times
        key = Key("etcg", 3, 540, 0)
        return step_height(Cell(key, "", "", 10, 0, 540, True, [], 0, "", trace))

    assert height(np.repeat([2, 4, 6], [200, 180, 160])) == pytest.approx(0.2)
    assert height(np.linspace(2, 6, 540)) == pytest.approx(0, abs=1e-9)


def test_fiellers_limits_are_where_a_t_test_of_the_ratio_turns():
    top, bottom = np.array([5.0, 9, 7, 11, 6]), np.array([2.0, 3.5, 2.5, 4, 3, 1.5])
    ratio, low, high = ratio_interval(Mean.of(top), Mean.of(bottom), 0.05)
    freedom = stats.ttest_ind(top, ratio * bottom, equal_var=False).df
    found = [stats.ttest_ind(top, each * bottom, equal_var=False).statistic for each in (high, low)]
    assert ratio == pytest.approx(7.6 / 2.75)
    assert found == pytest.approx(stats.t.interval(0.95, freedom))


def test_too_little_evidence_bounds_nothing():
    one_run, near_zero, sure = Mean.of([3]), Mean.of([0.1, 1.9]), Mean.of([3, 3])
    assert mean_interval(one_run, 0.05) == (3, -np.inf, np.inf)
    assert ratio_interval(one_run, sure, 0.05) == (1, -np.inf, np.inf)
    assert ratio_interval(sure, near_zero, 0.05) == (3, -np.inf, np.inf)
    # Two runs are enough: with one degree of freedom t is 12.706, and the standard error is 0.9.
    assert mean_interval(near_zero, 0.05) == pytest.approx((1, -10.436, 12.436), abs=0.001)


def test_only_a_mean_above_zero_divides():
    assert quotient(Mean(1, 0, 9), Mean(0.5, 0, 9)).value == 2
    assert np.isnan(quotient(Mean(1, 0, 9), Mean(0, 0, 9)).value)


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (1.1, 1.9, "supported"),
        (1, 1.9, "inconclusive"),
        (1.1, 2, "inconclusive"),
        (0, 1, "contradicted"),
        (2, 3, "contradicted"),
    ],
)
def test_a_claimed_range_leaves_out_its_ends(low, high, expected):
    assert verdict(Interval((low + high) / 2, low, high), (1, 2)) == expected
