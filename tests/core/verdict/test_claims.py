from itertools import product

import numpy as np
import pandas as pd
import pytest

from lofa.experiment.cell import Key
from lofa.verdict.claims import CLAIMS, judge_claims

COLUMNS = sorted({claim.column for claim in CLAIMS})


def runs_with(claim, effect, noise=0.001):
    """Return runs in which the effect that `claim` measures is `effect`, give or take `noise`."""
    grid = product(["lofa", "etcg", "dart"], [4, 8, 16], [10, 20], range(6))
    runs = pd.DataFrame(grid, columns=Key._fields).assign(variant="")
    jitter = noise * (runs.seed - 2.5)
    runs[COLUMNS] = 1.0
    runs["regret"] *= runs.horizon
    affected = runs.algorithm == claim.algorithms[0]
    affected &= {"jump": runs.horizon == 20, "growth": runs.k == 16}.get(claim.kind, True)
    runs.loc[affected, claim.column] *= effect
    runs[claim.column] += jitter
    return runs


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_each_claim_can_get_each_verdict(claim):
    low, high = claim.claimed
    inside = 1 if np.isfinite(low + high) else low + 0.5 if np.isfinite(low) else high - 0.5
    edge, outside = (low, low - 0.5) if np.isfinite(low) else (high, high + 0.5)
    for effect, verdict in (inside, "supported"), (edge, "inconclusive"), (outside, "contradicted"):
        rows = judge_claims(runs_with(claim, effect)).query("claim == @claim.name")
        assert set(rows.verdict) == {verdict}
        assert rows.effect.to_numpy() == pytest.approx(effect, abs=1e-3)


def test_verdicts_vary_by_k_and_one_run_settles_nothing():
    claim = CLAIMS[0]
    runs = pd.concat([runs_with(claim, 0.5).query("k < 16"), runs_with(claim, 2).query("k == 16")])
    rows = judge_claims(runs).query("claim == @claim.name and k != 'all'")
    assert dict(zip(rows.k, rows.verdict, strict=True)) == {
        4: "supported",
        8: "supported",
        16: "contradicted",
    }
    assert set(judge_claims(runs.query("seed == 0")).verdict) == {"inconclusive"}


def test_equal_algorithms_are_rarely_told_apart_in_any_of_the_many_tests():
    rng, runs, mistakes = np.random.default_rng(0), runs_with(CLAIMS[0], 1), 0
    strict = [claim.name for claim in CLAIMS if 1 in claim.claimed]
    for _ in range(12):
        runs[COLUMNS] = rng.normal(10, 1, (len(runs), len(COLUMNS)))
        verdicts = judge_claims(runs).query("claim in @strict").verdict
        mistakes += (verdicts != "inconclusive").any()
    assert len(strict) > 5
    assert mistakes <= 2  # uncorrected, nearly every table would have one
