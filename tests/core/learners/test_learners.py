import math
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from project import imported_modules
from scipy.stats import chisquare

import lofa
from lofa.learners.estimates import plays_per_candidate
from lofa_extras.learners.registry import LEARNERS

pytestmark = pytest.mark.filterwarnings("ignore:T = .* is too short", "error::RuntimeWarning")


def record(function, n, algorithm, k, horizon, seed=0):
    plays = []

    def reward(items):
        plays.append(items)
        return function(items)

    return plays, lofa.maximize(reward, range(n), algorithm, k=k, horizon=horizon, seed=seed)


def coverage(n, seed):
    """A random monotone submodular function without ties."""
    rng = np.random.default_rng(seed)
    misses, weights = 1 - rng.beta(0.5, 1.5, (n, 6)), rng.dirichlet(np.ones(6))
    return lambda items: weights @ (1 - misses[sorted(items)].prod(axis=0)) * 0.999


@pytest.mark.parametrize(
    ("horizon", "expected"), [(20_000, [3, 2, 2]), (100_000, [9, 6, 4]), (1, [1, 1, 1])]
)
def test_m_is_the_papers(horizon, expected):
    assert [plays_per_candidate(534, k, horizon) for k in (4, 8, 16)] == expected


def test_lofa_looks_ahead_only_with_the_best_of_the_present_phase():
    """Worked out on paper. Node 2 is the first of its phase, so it is measured only once."""
    plays, _ = record(lambda items: sum(item + 1 for item in items) / 10, 4, "lofa", 3, 200)
    first_phase = [[0], [1], [0, 1], [2], [1, 2], [3], [2, 3]]
    assert [items for items, _ in groupby(plays)] == [*first_phase, [3, 2], [3, 2, 1]]
    repeats = plays_per_candidate(4, 3, 200)
    assert plays.count([3, 2]) == repeats


@pytest.mark.parametrize("algorithm", ["lofa", "lofa-celf", "etcg"])
@given(st.integers(1, 9), st.integers(1, 5), st.integers(0, 10**6))
@settings(max_examples=25)
def test_without_noise_the_set_is_greedys(algorithm, n, k, seed):
    function, greedy = coverage(n, seed), []
    for _ in range(min(k, n)):
        greedy.append(max(set(range(n)) - set(greedy), key=lambda u: function([*greedy, u])))
    assert record(function, n, algorithm, min(k, n), 500)[1].seed_set == greedy


@pytest.mark.parametrize("algorithm", LEARNERS)
@given(n=st.integers(1, 12), horizon=st.integers(1, 400), data=st.data())
@settings(max_examples=40)
def test_exactly_t_plays_and_none_above_k(algorithm, n, horizon, data):
    k = data.draw(st.sampled_from([1, n]) | st.integers(1, n))
    rng = np.random.default_rng(horizon)
    noise = data.draw(st.sampled_from([lambda _: rng.random(), lambda _: 0, lambda s: min(s) / n]))
    plays, result = record(noise, n, algorithm, k, horizon)
    assert len(plays) == len(result.rewards) == horizon
    assert all(1 <= len(items) <= k for items in plays)
    assert result.committed or result.explore_rounds == horizon
    assert all(items == result.seed_set for items in plays[result.explore_rounds :])
    assert len(result.seed_set) == k if result.committed else len(result.seed_set) <= k


# Each arm covers some of ten equal points.
COVERS = [set("abcd"), set("abe"), set("fg"), set("h")]


def covered(items):
    return len(set().union(*(COVERS[item] for item in items))) / 10


@pytest.mark.parametrize(
    ("algorithm", "trials", "chosen"),
    [
        # The look-aheads 01, 02 and 03 come true, so the second seed costs no play.
        ("lofa", "0 1 01 2 02 3 03 021", [0, 2, 1]),
        ("lofa-celf", "0 1 2 3 01 02 021", [0, 2, 1]),
        # With plain means as keys a refreshed arm stays on top: the best single arms win.
        ("lofa-mean", "0 1 01 2 02 3 03 012", [0, 1, 2]),
        ("etcg", "0 1 2 3 01 02 03 021 023", [0, 2, 1]),
    ],
)
def test_plays_worked_out_on_paper(algorithm, trials, chosen):
    # Arm 1's last gain is a little above arm 3's, so that no tie decides.
    plays, result = record(lambda s: covered(s) + 0.01 * (1 in s), 4, algorithm, 3, 200)
    m = plays_per_candidate(4, 3, 200)
    expected = [list(map(int, trial)) for trial in trials.split() for _ in range(m)]
    assert (plays[: result.explore_rounds], result.seed_set) == (expected, chosen)


def test_dart_sweeps_every_arm_and_stops_at_its_precision():
    n, k, horizon = 30, 4, 1000  # the precision is 0.28, so the first epoch is the last
    plays, result = record(lambda items: sum(items) / 1000, n, "dart", k, horizon)
    sweeps = math.floor(4 * math.log(n * horizon)) + 1
    assert result.explore_rounds == sweeps * 8
    assert all(len(np.unique(plays[at : at + 8])) == n for at in range(0, sweeps * 8, 8))
    assert min(result.seed_set) > n / 2


def test_dart_accepts_and_rejects_arms():
    plays, result = record(lambda items: 0.6 * (7 in items) + 0.3 * (2 in items), 8, "dart", 2, 2e4)
    assert result.seed_set == [7, 2]
    assert all(7 in items for items in plays[result.explore_rounds // 2 :])


def test_uniform_plays_every_set_equally_often():
    plays, _ = record(lambda _: 0, 6, "uniform", 3, 10_000)
    sets, counts = np.unique(np.sort(plays), axis=0, return_counts=True)
    assert len(sets) == math.comb(6, 3)
    assert chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("import_path", LEARNERS.values())
def test_a_learner_imports_nothing_of_lofa_but_other_learners_and_the_error(import_path):
    ours = imported_modules(import_path.partition(":")[0]) - {"lofa.errors"}
    assert {name.split(".")[1] for name in ours if "." in name} == {"learners"}
