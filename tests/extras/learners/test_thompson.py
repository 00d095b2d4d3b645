import itertools
import math
import tracemalloc
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lofa.experiment.runner import Problem, run
from lofa.learners.lofa import lofa
from lofa_extras.learners import gains
from lofa_extras.learners.thompson import BestSet, deal, thompson, top_chances

pytestmark = pytest.mark.filterwarnings("error")

SEEDS = st.integers(1000, 2**32)


@st.composite
def sizes(draw):
    n = draw(st.integers(1, 30))
    return n, draw(st.integers(1, n))


def learn(value, n, k, horizon, seed=1000, noise=0.0, learner=thompson):
    """Run on `value`, a function of an array of sets, and check every set that is played."""
    rng = np.random.default_rng(seed)

    def play(sets, repeats):
        assert learner is not thompson or all(len(set(arms)) == k for arms in sets[:64].tolist())
        values = np.repeat(value(sets), repeats)
        return values + rng.uniform(-noise, noise, len(values))

    return run(learner, Problem(n, k, horizon), play, np.random.SeedSequence(seed))


def coverage(n, seed):
    rng = np.random.default_rng(seed)
    reach = rng.random((n, 30)) * (rng.random((n, 30)) < 0.3)
    return lambda sets: 0.1 + 0.8 * (1 - (1 - reach[sets]).prod(axis=1)).mean(axis=1)


@given(sizes(), st.integers(1, 60), SEEDS)
def test_dealt_sets_are_distinct_arms_in_their_shares(size, rows, seed):
    n, k = size
    rng = np.random.default_rng(seed)
    # A mixture of sets has valid chances, often exactly 0 or 1.
    chances = np.mean([rng.permutation(n) < k for _ in range(3)], axis=0)
    sets = deal(chances, rows, k, rng)
    assert sets.shape == (rows, k)
    assert (np.diff(sets) > 0).all()
    assert np.abs(np.bincount(sets.ravel(), minlength=n) - rows * chances).max() < 1 + 1e-9


def test_dealing_favours_no_pair():
    rng = np.random.default_rng(1000)
    sets = np.vstack([deal(np.full(5, 0.4), 7, 2, rng) for _ in range(1500)])
    _, counts = np.unique(sets, axis=0, return_counts=True)
    assert counts / len(sets) == pytest.approx(np.full(10, 0.1), abs=0.015)


def test_chances_of_two_arms_are_normal_tails():
    # The bar is at 1: one deviation above the first mean, and one below the second.
    chances = top_chances(np.array([0.0, 3.0]), np.array([1.0, 2.0]), 1)
    assert chances == pytest.approx([NormalDist().cdf(-1), NormalDist().cdf(1)], abs=2e-4)


@given(sizes().filter(lambda size: size[1] < size[0]), SEEDS)
def test_chances_sum_to_k_and_follow_the_means(size, seed):
    n, k = size
    mean = np.sort(np.random.default_rng(seed).normal(size=n))
    chances = top_chances(mean, np.full(n, 0.3), k)
    assert k <= chances.sum() < k + 1e-5
    assert (np.diff(chances, prepend=0, append=1) >= 0).all()


@pytest.mark.parametrize(("steps", "tolerance"), [(gains.SOLVER_STEPS, 0.01), (50, 1e-6)])
def test_posterior_agrees_with_dense_linear_algebra(monkeypatch, steps, tolerance):
    monkeypatch.setattr(gains, "SOLVER_STEPS", steps)
    rng = np.random.default_rng(1000)
    n, k, rows, noise = 20, 3, 40, 2.0
    sets = np.array([rng.permutation(n)[:k] for _ in range(rows)])
    mean, variance, rewards = rng.normal(size=n), rng.uniform(0.1, 1, n), rng.normal(5, 1, rows)

    design = np.column_stack([np.eye(n)[sets].sum(axis=1), np.ones(rows)])
    prior = np.diag([*1 / variance, 0])  # flat for the intercept
    precision = prior + design.T @ design / noise
    exact = np.linalg.solve(precision, prior @ [*mean, 0] + design.T @ rewards / noise)
    marginal_precision = np.linalg.inv(np.linalg.inv(precision)[:n, :n])

    new_mean, new_variance = gains.posterior(mean, variance, sets, rewards, noise)
    assert new_mean == pytest.approx(exact[:n], abs=tolerance)
    assert new_variance == pytest.approx(1 / np.diag(marginal_precision))


def test_unplayed_arms_share_in_diminishing_returns():
    rng = np.random.default_rng(1000)
    weights = np.linspace(0, 0.2, 20)
    sets = deal(np.full(20, 0.1), 400, 2, rng)
    belief = gains.Gains(20, sets, weights[sets].sum(axis=1))
    before = belief.mean[0]
    chances = np.repeat([0, 0.2], 10)
    sets = deal(chances, 4000, 2, rng)
    belief.update(chances, sets, 0.3 + 0.7 * weights[sets].sum(axis=1))
    assert belief.mean[0] / before == pytest.approx(0.7, abs=0.03)


def test_evidence_needs_many_plays_and_prefers_the_surer_set():
    evidence = BestSet()

    def add(arm, rewards):
        evidence.add(np.array([arm]), np.full((len(rewards), 1), arm), np.array(rewards))
        return evidence.best and evidence.best.arms.tolist()

    assert add(0, [1.0] * 5) is None
    assert add(1, [0.4, 0.6] * 50) == [1]
    assert evidence.best.lower_bound() == pytest.approx(0.5 - 2 * 0.1 / math.sqrt(100))
    assert add(2, [0.1, 1.0] * 50) == [1]  # 0.55 - 2 * 0.045 = 0.46
    assert add(2, [0.1, 1.0] * 50) == [2]  # 0.55 - 2 * 0.032 = 0.486


@settings(max_examples=150)
@given(
    sizes(),
    st.integers(1, 700),
    st.sampled_from(["zero", "constant", "additive", "tiny", "needle", "coin", "rare"]),
    SEEDS,
)
def test_any_small_problem_runs_cleanly(size, horizon, kind, seed):
    n, k = size
    rng = np.random.default_rng(seed)
    weights = rng.random(n)
    value = {
        "zero": lambda sets: np.zeros(len(sets)),
        "constant": lambda sets: np.full(len(sets), 0.1),
        "additive": lambda sets: weights[sets].mean(axis=1),
        "tiny": lambda sets: 1e-200 * weights[sets].mean(axis=1),
        "needle": lambda sets: 1.0 * (sets == 0).any(axis=1),
        "coin": lambda sets: 1.0 * (rng.random(len(sets)) < 0.5),
        "rare": lambda sets: 1.0 * (rng.random(len(sets)) < 0.01),
    }[kind]
    assert len(learn(value, n, k, horizon, seed).arms) == k


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("k", [1, 3, 11])
def test_finds_the_best_arms_of_an_additive_reward(k, noise):
    weights = np.random.default_rng(1000).permutation(np.linspace(0.1, 0.9, 12))
    outcome = learn(lambda sets: weights[sets].mean(axis=1), 12, k, 10_000, noise=noise)
    assert set(outcome.arms) == set(np.argsort(weights)[-k:])


def test_nears_the_enumerated_optimum_of_coverage_with_less_regret_than_lofa():
    n, k, horizon = 16, 4, 5000
    every_set = np.array(list(itertools.combinations(range(n), k)))
    shares, regrets = [], []
    for seed in range(1000, 1008):
        value = coverage(n, seed)
        optimum = value(every_set).max()
        outcomes = [learn(value, n, k, horizon, seed, 0.1, each) for each in (thompson, lofa)]
        shares.append(value(np.array([outcomes[0].arms]))[0] / optimum)
        regrets.append([horizon * optimum - outcome.total for outcome in outcomes])
    ours, theirs = np.mean(regrets, axis=0)
    assert np.mean(shares) > 0.98
    assert ours < theirs / 2


@pytest.mark.parametrize("seed", range(1000, 1005))
def test_a_saturating_reward_keeps_one_of_the_arms_that_saturate_it(seed):
    # Any of arms 0 to 49 brings 0.7. Beside one of them, only arms from 90 up add anything.
    def value(sets):
        return 0.1 + 0.7 * (sets < 50).any(axis=1) + 0.02 * (sets >= 90).sum(axis=1)

    outcome = learn(value, 100, 4, 10_000, seed, noise=0.05)
    assert min(outcome.arms) < 50
    assert max(outcome.arms) >= 90


def test_a_seed_fixes_the_run():
    value = coverage(16, 1000)
    first, again, other = (learn(value, 16, 4, 1000, seed).digest for seed in (1000, 1000, 1001))
    assert first == again != other


def test_memory_does_not_grow_with_the_rounds_played():
    rng = np.random.default_rng(1000)
    exploration = thompson(12, 3, 10**12, rng)
    batch, peaks = next(exploration), []
    tracemalloc.start()
    for _ in range(3):  # batches stop growing during the second stretch
        tracemalloc.reset_peak()
        for _ in range(70):
            batch = exploration.send(rng.random((len(batch.sets), 1)))
        peaks.append(tracemalloc.get_traced_memory()[1])
    tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]
