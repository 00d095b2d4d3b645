from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lofa.analysis.claims import CLAIMS
from lofa.analysis.curves import step_height
from lofa.analysis.intervals import Mean, mean_interval, ratio_interval, total
from lofa.analysis.verdicts import judge
from lofa.experiment.cell import Cell, Key

COLUMNS = sorted({claim.column for claim in CLAIMS})


def runs_with(claim, effect, noise=0.001):
    """Return runs in which the effect that `claim` measures is `effect`, give or take `noise`."""
    grid = product(["lofa", "etcg", "dart"], [4, 8, 16], [10, 20], range(6))
    runs = pd.DataFrame(grid, columns=Key._fields).assign(variant="")
    jitter = noise * (runs.seed - 2.5)
    runs[COLUMNS] = 1.0
    runs["regret"] *= runs.horizon
    affected = runs.algorithm == claim.algorithms[0]
    affected &= {"jump": runs.horizon == 20, "growth": runs.k == 16}.get(claim.test, True)
    runs.loc[affected, claim.column] *= effect
    runs[claim.column] += jitter
    return runs


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_each_claim_can_get_each_verdict(claim):
    low, high = claim.claimed
    inside = 1 if np.isfinite(low + high) else low + 0.5 if np.isfinite(low) else high - 0.5
    edge, outside = (low, low - 0.5) if np.isfinite(low) else (high, high + 0.5)
    for effect, verdict in (inside, "supported"), (edge, "inconclusive"), (outside, "contradicted"):
        rows = judge(runs_with(claim, effect)).query("claim == @claim.name")
        assert set(rows.verdict) == {verdict}
        assert rows.effect.to_numpy() == pytest.approx(effect, abs=1e-3)


def test_verdicts_vary_by_k_and_one_run_settles_nothing():
    claim = CLAIMS[0]
    runs = pd.concat([runs_with(claim, 0.5).query("k < 16"), runs_with(claim, 2).query("k == 16")])
    rows = judge(runs).query("claim == @claim.name and k != 'all'")
    assert dict(zip(rows.k, rows.verdict, strict=True)) == {
        4: "supported",
        8: "supported",
        16: "contradicted",
    }
    assert set(judge(runs.query("seed == 0")).verdict) == {"inconclusive"}


def test_equal_algorithms_are_rarely_told_apart_in_any_of_the_many_tests():
    rng, runs, mistakes = np.random.default_rng(0), runs_with(CLAIMS[0], 1), 0
    strict = [claim.name for claim in CLAIMS if 1 in claim.claimed]
    for _ in range(12):
        runs[COLUMNS] = rng.normal(10, 1, (len(runs), len(COLUMNS)))
        verdicts = judge(runs).query("claim in @strict").verdict
        mistakes += (verdicts != "inconclusive").any()
    assert len(strict) > 5
    assert mistakes <= 2  # uncorrected, nearly every table would have one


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
