"""Intervals against SciPy and simulation, and the step of a reward curve."""

import numpy as np
import pytest
from scipy import stats

from lofa.analysis.curves import step_height
from lofa.analysis.intervals import Mean, mean_interval, quotient, ratio_interval, total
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
