"""The published rivals, against their formulas worked out by hand and against published runs."""

import math
import runpy
from collections import Counter
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from project import ROOT

from lofa.experiment.runner import Problem, run
from lofa.learners.dart import dart
from lofa.learners.etcg import etcg
from lofa.learners.lofa import lofa
from lofa_extras.learners.mse3 import mse3
from lofa_extras.learners.og_opaque import og_opaque
from lofa_extras.learners.sgb import sgb
from lofa_workflow.studies.config import load_study


def plays_of(learner, problem, reward, seed=0):
    plays = []

    def play(sets, repeats):
        plays.extend(arms for arms in sets.tolist() for _ in range(repeats))
        return np.array([reward(arms) for arms in plays[-len(sets) * repeats :]], float)

    return plays, run(learner, problem, play, np.random.SeedSequence(seed))


def test_sgb_samples_and_repeats_as_its_formulas_say():
    # sqrt(ln T) = 3.035, so m = ceil(131.8^(2/3)) = 26. Epsilon is 0.1295, and ln(1/eps)/k = 0.511.
    plays, outcome = plays_of(sgb, Problem(50, 4, 10_000), lambda arms: sum(arms) / 200)
    tried = Counter(map(tuple, plays[: outcome.explore_rounds]))
    assert set(tried.values()) == {26}
    assert Counter(map(len, tried)) == {1: 26, 2: 26, 3: 25, 4: 25}
    for size in range(1, 5):
        assert list(max(arms for arms in tried if len(arms) == size)) == outcome.arms[:size]


def test_og_opaque_explores_a_share_gamma_of_its_rounds_and_learns_slot_by_slot():
    n, k, horizon = 6, 2, 20_000

    def reward(arms):  # 4 is nearly as good as 5 alone, but adds nothing to it
        return max(0.6 * (5 in arms), 0.3 * (4 in arms)) + 0.4 * (0 in arms and 5 in arms)

    plays, outcome = plays_of(og_opaque, Problem(n, k, horizon), reward)
    gamma = k * (n * math.log(n) / horizon) ** (1 / 3)
    alone = sum(len(arms) == 1 for arms in plays)  # the first of two slots explores
    assert alone == pytest.approx(horizon * gamma / 2, abs=4 * math.sqrt(horizon * gamma / 2))
    assert all(len(set(arms)) == len(arms) for arms in plays)
    assert outcome.arms == [5, 0]


@pytest.mark.parametrize(("count_repeats", "chance"), [(True, 0.5987), (False, 0.5498)])
def test_mse3_reweights_as_worked_out_on_paper(count_repeats, chance):
    """Arm 0 is drawn twice and earns 1. Its odds grow by exp(0.1 * c / 0.5), with c = 2 or 1."""
    draws = iter(np.array([[0.1, 0.4], [chance - 1e-4, chance + 1e-4]]))
    rng = SimpleNamespace(random=lambda size: next(draws))
    learner = mse3(2, 2, 5, rng, rate=0.1, count_repeats=count_repeats)
    assert next(learner).sets == [[0, 0]]
    assert learner.send(np.ones((1, 1))).sets == [[0, 1]]


def test_mse3_earns_on_its_authors_example_what_an_independent_model_earned():
    """One run varies by about 4,000. Random play earns 34,000, and the authors' settings 39,000."""
    total_reward = runpy.run_path(ROOT / "benchmarks/mse3.py")["total_reward"]
    mean = np.mean([total_reward(seed) for seed in range(3)])
    assert mean == pytest.approx(56_400, abs=3 * 4_000 / math.sqrt(3))


@pytest.mark.parametrize(
    ("learner", "factors", "repeats", "singles"),
    [
        # m = (10,000 * 4.292 / 1,766.8)^(2/3) = 8.39 before it is rounded up, and 25.9 for SGB.
        (etcg, {"plays_factor": 0.5}, 5, 50),
        (lofa, {"plays_factor": 2}, 17, 50),
        (sgb, {"plays_factor": 0.25, "sample_factor": 0.5}, 7, 13),
        (sgb, {"sample_factor": 4}, 26, 50),
    ],
)
def test_a_factor_scales_the_plays_or_the_sample(learner, factors, repeats, singles):
    plays, _ = plays_of(partial(learner, **factors), Problem(50, 4, 10_000), lambda s: sum(s) / 200)
    tried = Counter(arms[0] for arms in plays if len(arms) == 1)
    assert (set(tried.values()), len(tried)) == ({repeats}, singles)


@pytest.mark.parametrize(("factor", "sweeps"), [(1, 737), (0.125, 93)])
def test_a_factor_scales_darts_epochs(factor, sweeps):
    """ln(nT) = 11.51 and lambda = 0.076, so epoch 3 is the last. It ends at sweep 64 * 11.51."""
    _, outcome = plays_of(partial(dart, epoch_factor=factor), Problem(10, 2, 10_000), lambda _: 0)
    assert outcome.explore_rounds == 5 * sweeps


def test_a_factor_scales_mse3s_rate():
    one, other = (
        plays_of(partial(mse3, **setting), Problem(5, 2, 200), lambda arms: max(arms) / 4)[0]
        for setting in ({"rate": 0.08}, {"rate": 0.01, "rate_factor": 8})
    )
    assert one == other


def test_og_opaque_explores_less_by_its_factor_and_survives_any_rate():
    learner = partial(og_opaque, explore_factor=0.25, rate_factor=1e6)
    plays, outcome = plays_of(learner, Problem(20, 2, 2000), lambda arms: float(7 in arms))
    alone = sum(len(arms) == 1 for arms in plays)
    assert alone == pytest.approx(2000 * 0.5 * 0.25 / 2, abs=45)  # gamma is at its cap of 0.5
    assert outcome.arms[0] == 7


def test_the_benchmark_runs_each_rival_at_the_best_setting_of_the_search():
    search = pd.read_csv(ROOT / "benchmarks/rivals.csv")
    best = search.loc[search.groupby("algorithm")["mean"].idxmin()]
    entered = {
        each.shown: " ".join(f"{key}={value}" for key, value in each.parameters.items())
        for each in load_study("benchmark", ROOT / "config").learners.values()
        if each.parameters
    }
    assert entered == {f"tuned {row.algorithm}": row.setting for row in best.itertuples()}
    assert set(entered) <= set(pd.read_csv(ROOT / "results/benchmark/regret.csv").algorithm)
