import itertools

import numpy as np
import pytest
from scipy.stats import multivariate_normal

import lofa
from lofa_extras.learners import frugal_model as model
from lofa_extras.learners.frugal import Frugal
from lofa_extras.learners.frugal_model import Belief, Data, Shape, Tally

N, K = 6, 3
SETS = list(itertools.combinations(range(N), K))


def prior(curve):
    """The covariance of all sets, built from one independent term for each group of arms."""
    groups = [set(g) for size in (1, 2, 3) for g in itertools.combinations(range(N), size)]
    terms = np.array(
        [[(g <= set(s)) * np.expm1(curve / K) ** (len(g) / 2) for g in groups] for s in SETS]
    )
    return terms @ terms.T / np.expm1(curve)


def data_of(picks, rewards):
    tallies = {}
    for pick, reward in zip(picks, rewards, strict=True):
        tallies[SETS[pick]] = tallies.get(SETS[pick], Tally()).plus(Tally(1, reward))
    return Data(N, K, tallies)


def test_tallies_add_up():
    rewards = np.random.default_rng(0).random(9)
    first, second = (Tally(len(r), r.mean(), len(r) * r.var()) for r in np.split(rewards, [2]))
    assert Tally().plus(first).plus(second) == pytest.approx((9, rewards.mean(), 9 * rewards.var()))


@pytest.mark.parametrize("seed", range(3))
def test_the_belief_is_the_textbook_posterior_of_the_single_plays(seed):
    rng = np.random.default_rng(seed)
    picks, rewards, shape = rng.integers(12, size=25), rng.random(25), Shape(0.8, 0.3)
    centre = np.mean([rewards[picks == pick].mean() for pick in set(picks)])
    full = prior(shape.curve) + model.LEVEL
    gain = np.linalg.solve(full[np.ix_(picks, picks)] + shape.noise * np.eye(25), full[picks]).T
    expected = gain @ (rewards - centre)
    mean, variance = Belief(data_of(picks, rewards), shape).of(np.array(SETS))
    assert variance == pytest.approx(np.diag(full - gain @ full[picks]))
    assert mean / np.linalg.norm(mean) == pytest.approx(expected / np.linalg.norm(expected))


@pytest.mark.parametrize("noise", [0.01, 0.3, 10])
def test_the_noise_is_recovered_from_draws_of_the_prior(noise):
    rng, found = np.random.default_rng(0), []
    for _ in range(10):
        values, picks = multivariate_normal(cov=prior(1)).rvs(random_state=rng), rng.choice(20, 300)
        found.append(data_of(picks, rng.normal(values[picks], noise**0.5)).likely_shape().noise)
    assert 1 / 3 < np.median(found) / noise < 3  # the prior pulls it towards 0.1


def test_exact_repeats_do_not_make_it_surer_of_other_sets():
    picks, rewards = list(range(0, 20, 3)), list(np.random.default_rng(0).random(7))

    def lead(repeats):  # of the best set over the worst, in prior deviations
        data = data_of(picks + picks[:1] * repeats, rewards + rewards[:1] * repeats)
        return np.ptp(Belief(data, data.likely_shape()).of(np.array(SETS))[0])

    assert lead(300) == pytest.approx(lead(3), rel=0.2)


def covering(seed):
    covers = np.random.default_rng(seed).random((14, 40)) < 0.25
    return lambda items: covers[list(items)].any(axis=0).mean()


def test_the_unit_of_reward_and_the_width_of_the_bounds_do_not_matter():
    def plays(scale, shift, bounds):
        rng, value = np.random.default_rng(0), covering(0)
        campaign = lofa.Campaign(range(14), "frugal", k=3, horizon=30, bounds=bounds)
        while not campaign.done:
            campaign.tell(shift + scale * (value(campaign.ask()) + rng.normal(0, 0.02)))
        return campaign.to_frame().set.tolist()

    assert plays(1, 0, (-1, 2)) == plays(1e-3, 5, (0, 1e3)) == plays(1e9, -1e10, (-1e12, 0))


def test_it_learns_overlap_that_misleads_a_sum_of_worths():
    """The three best single items cover the same points."""
    covers = [set(range(6))] * 3 + [{6, 7, 8}, {9, 10, 11}, {0}, {1}, {6}]
    found = lofa.maximize(
        lambda items: len(set().union(*(covers[item] for item in items))) / 12,
        range(8),
        "frugal",
        k=3,
        horizon=52,
    )
    assert found.rewards[-5:].tolist() == [1] * 5


def test_it_has_far_less_regret_than_thompson_in_52_rounds():
    regret = {"frugal": 0, "thompson": 0}
    for seed, name in itertools.product(range(8), regret):
        value = covering(seed)
        best = max(map(value, itertools.combinations(range(14), 3)))
        found = lofa.maximize(value, range(14), name, k=3, horizon=52, seed=seed)
        regret[name] += 52 * best - found.cumulative_reward
    assert regret["frugal"] < 0.7 * regret["thompson"]


def test_equal_rewards_make_it_try_every_item():
    campaign = lofa.Campaign(range(20), "frugal", k=4, horizon=52)
    for _ in range(7):
        campaign.tell(0)
    assert campaign.to_frame().set.explode().nunique() == 20


def test_sets_side_by_side_spread_over_the_items():
    assert len(np.unique(lofa.Campaign(range(30), "frugal", k=3, horizon=52).ask_many(6))) == 18


def test_it_recommends_an_arm_that_it_was_told_of_outside_its_pool():
    adviser = Frugal(5000, 1, np.random.default_rng(0))
    for arm in range(5):
        adviser.tell([arm], np.array([float(arm == 3)]))
    assert adviser.best() == (3,)


def test_it_stays_usable_beyond_its_sizes(monkeypatch):
    monkeypatch.setattr(model, "MAX_SETS", 40)
    found = lofa.maximize(lambda s: sum(s) / 20_000, range(5000), "frugal", k=4, horizon=5000)
    assert found.rewards[-100:].mean() > 0.8  # random play gets 0.5
