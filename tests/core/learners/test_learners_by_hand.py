"""The paper's learners, play by play, beside answers worked out without their code."""

import math
from functools import partial
from statistics import fmean

import numpy as np
import pytest

from lofa.learners import estimates
from lofa.learners.dart import dart
from lofa.learners.estimates import plays_per_candidate
from lofa.learners.etcg import etcg
from lofa.learners.lofa import lofa
from lofa.learners.notes import noting
from lofa.learners.registry import about, short_name, title, with_caveat
from lofa.learners.traits import cut_short, declares


def played(exploration, reward):
    """Return each set that a learner tried, the set that it returned, and its notes."""
    sets, rewards, notes = [], None, {}
    try:
        while True:
            batch = noting(notes, exploration.send, rewards)
            rows = np.asarray(batch.sets).tolist()
            sets += rows
            rewards = np.array([[reward(row) for _ in range(batch.repeats)] for row in rows])
    except StopIteration as end:
        return sets, list(end.value), notes


def test_lofa_looks_ahead_with_the_best_of_the_current_phase():
    covers = ["abcdef", "ghijk", "ghil", "gmn", "o"]

    def reward(arms):
        return len({point for arm in arms for point in covers[arm]}) / 20 + 0.01 * (2 in arms)

    # With 0 and 1 chosen, 2 is measured first and has nothing to look ahead with. 3 has 2.
    trials = "0 1 01 2 02 3 03 4 04 012 013 0123 0132"
    sets, chosen, _ = played(lofa(5, 4, 100, None), reward)
    assert (sets, chosen) == ([list(map(int, each)) for each in trials.split()], [0, 1, 3, 2])


def plain_dart(n, k, horizon, rng, reward, factor):
    """DART as docs/readings.md words it, with lists and no shortcut."""
    accepted, undecided, seen, sets, epoch = [], list(range(n)), {}, [], 1
    means = dict.fromkeys(undecided, 0)
    while len(accepted) != k and len(accepted) + len(undecided) > k:
        room = k - len(accepted)
        groups = -(-len(undecided) // room)
        if len(sets) > int(factor * 4**epoch * math.log(n * horizon)) * groups:
            epoch += 1
            if 0.5**epoch < (n * math.log(n * horizon) / horizon / k) ** 0.5:
                break
        if len(sets) + groups > horizon:
            break
        order = rng.permutation(undecided).tolist()
        for group in range(groups):
            start = min(group * room, len(order) - room)
            sets.append(accepted + order[start : start + room])
            value = reward(sets[-1]) * (len(order) - 1) / (len(order) - room)
            for arm in sets[-1]:
                seen.setdefault(arm, []).append(value)
        means = {arm: fmean(values) for arm, values in seen.items()}
        ranked, margin = sorted(means.values(), reverse=True), 2 * 0.5**epoch
        good = [arm for arm in undecided if means[arm] - ranked[k] > margin]
        bad = [arm for arm in undecided if ranked[k - 1] - means[arm] > margin]
        accepted += sorted(good, key=means.get, reverse=True)[:room]
        undecided = [arm for arm in undecided if arm not in good + bad]
    return sets, accepted, undecided, means


@pytest.mark.parametrize("seed", range(60))
def test_dart_plays_as_its_plain_description_does(seed):
    draw = np.random.default_rng(seed)
    n = int(draw.integers(2, 10))
    k, horizon = int(draw.integers(1, n + 1)), int(draw.choice([2, 3, 9, 40, 300, 1500, 6000]))
    worths, factor = draw.dirichlet(np.full(n, 0.4)), draw.choice([0.02, 0.1, 0.3])

    def rewards():
        noise = np.random.default_rng(0)
        return lambda arms: 0.9 * worths[arms].sum() + 0.1 * noise.random()

    expected, accepted, undecided, means = plain_dart(
        n, k, horizon, np.random.default_rng(1), rewards(), factor
    )
    learner = dart(n, k, horizon, np.random.default_rng(1), epoch_factor=factor)
    sets, chosen, notes = played(learner, rewards())
    assert sets == expected
    assert chosen == (accepted + sorted(undecided, key=means.get, reverse=True))[:k]
    if len(undecided) < n:
        assert notes == {"accepted": len(accepted), "rejected": n - len(accepted + undecided)}
    else:
        assert not notes


def test_of_equal_gains_lofa_looks_ahead_with_the_first():
    sets, chosen, _ = played(lofa(3, 2, 100, None), lambda arms: len(arms) / 4)
    assert (sets, chosen) == ([[0], [1], [0, 1], [2], [0, 2]], [0, 1])


def test_m_worked_out_on_paper():
    # sqrt(2 ln 1000) = 3.717, and (3717 / (1 + 2 * 3.717))^(2/3) = 57.9.
    assert plays_per_candidate(1, 1, 1000) == 58
    assert plays_per_candidate(1, 1, 1000, factor=0.5) == 29


def test_etcg_finds_the_best_candidate_across_batches(monkeypatch):
    monkeypatch.setattr(estimates, "PLAYS_PER_BATCH", 2 * plays_per_candidate(5, 1, 100))
    assert len(next(etcg(5, 1, 100, None)).sets) == 2
    sets, chosen, _ = played(etcg(5, 1, 100, None), lambda arms: [0.1, 0.3, 0.2, 0.9, 0.5][arms[0]])
    assert (sets, chosen) == ([[0], [1], [2], [3], [4]], [3])


@pytest.mark.parametrize(
    ("learner", "k", "explored", "expected"),
    [
        (etcg, 3, 100, True),
        (etcg, 3, 99, False),
        (declares(anytime=True)(partial(etcg)), 3, 100, False),
        # A sweep of 10 arms in threes takes 4 rounds.
        (dart, 3, 97, True),
        (dart, 3, 96, False),
        (etcg, 10, 100, True),
        (declares(cut_short=lambda *_: True)(partial(etcg)), 10, 0, False),  # nothing to choose
        (declares(cut_short=lambda *_: True)(partial(etcg)), 3, 0, True),
    ],
)
def test_whether_100_rounds_cut_an_exploration_of_10_arms_short(learner, k, explored, expected):
    assert cut_short(learner, 10, k, 100, explored) == expected


def test_only_another_function_of_our_name_is_renamed():
    """The name seeds a run's random streams."""
    names = ["lofa", "lofa.learners.lofa:lofa", "mine.py:lofa", "mine.py:greedy"]
    assert list(map(short_name, names)) == ["lofa", "lofa", "own-lofa", "greedy"]


def test_a_learner_is_shown_under_its_title_and_with_its_caveat():
    assert title("tuned sgb (of=sgb)") == "Tuned SGB (our reconstruction) (of=sgb)"
    assert about("sgb").startswith("SGB (our reconstruction) is the stochastic-greedy bandit")
    shown = list(map(with_caveat, ["sgb", "lofa", "uniform"]))
    assert shown == ["sgb (our reconstruction)", "lofa", "uniform (random play)"]


def test_a_batch_of_candidates_has_at_most_65536_plays():
    """Other batches would give other samples, and so alter stored results."""
    assert len(next(etcg(70_000, 1, 1, None)).sets) == 65_536
    assert len(next(etcg(3, 1, 10**11, None)).sets) == 1  # whose m alone is more
