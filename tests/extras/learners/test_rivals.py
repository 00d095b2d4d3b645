"""The published rivals, against their formulas worked out by hand and against published runs."""

import math
import runpy
from collections import Counter
from types import SimpleNamespace

import numpy as np
import pytest
from project import ROOT

from lofa.experiment.runner import Problem, run
from lofa_extras.learners.mse3 import mse3
from lofa_extras.learners.og_opaque import og_opaque
from lofa_extras.learners.sgb import sgb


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
