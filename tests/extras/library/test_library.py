import logging
import math
import subprocess
import sys

import matplotlib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lofa
from lofa import Campaign, LofaError
from lofa_extras.learners.registry import LEARNERS

matplotlib.use("Agg")
pytestmark = pytest.mark.filterwarnings("ignore:T = .* is too short")

ITEMS = ["007", 7, ("row", 1), "Zoë, $x$", "=1+1", "two\nlines\u2028"]


def two_stars():
    return nx.DiGraph([(hub, (*hub, leaf)) for hub in [(1,), (2,)] for leaf in range(4 * hub[0])])


def noisy(seed=0):
    rng = np.random.default_rng(seed)
    return lambda items: sum(map(ITEMS.index, items)) + rng.uniform(-3, 3)


def play(campaign, reward, rounds):
    for _ in range(rounds):
        campaign.tell(reward(campaign.ask()))
    return campaign


def test_a_run_on_a_graph_worked_out_on_paper():
    result = lofa.run(two_stars(), "etcg", k=2, horizon=1e3, probability=1)
    assert result.seed_set == [(2,), (1,)]
    frame = result.to_frame()
    assert frame["round"].tolist() == list(range(1, 1001))
    assert set(frame.reward[~frame.exploring]) == {1}
    assert set((14 * frame.reward).round()) == {1, 5, 9, 10, 14}
    assert frame.reward.sum() == pytest.approx(result.cumulative_reward)
    assert result.plot().lines[-1].get_ydata()[-1] == pytest.approx(1)


def test_greedy_worked_out_on_paper(caplog):
    with caplog.at_level(logging.INFO, "lofa"):
        found = lofa.greedy(two_stars(), k=1, probability=0.5)
    assert found.seed_set == [(2,)]
    assert found.value == pytest.approx(5 / 14, abs=5 * found.stderr)
    assert "14 nodes, 12 arcs" in caplog.text


def test_a_short_horizon_warns_and_a_long_one_does_not(recwarn):
    for algorithm in ("lofa", "etcg", "dart", "thompson"):
        with pytest.warns(UserWarning, match=f"T = 5 is too short for {algorithm}"):
            lofa.run(two_stars(), algorithm, k=2, horizon=5)
        lofa.run(two_stars(), algorithm, k=2, horizon=3000)
    assert not recwarn


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lofa.run(two_stars(), k=15, horizon=9), "k is 15.*n = 14"),
        (lambda: lofa.run(two_stars(), k=1, horizon=0.5), "horizon is 0.5"),
        (lambda: lofa.run(two_stars(), "thomson", k=1, horizon=9), "Did you mean 'thompson'"),
        (lambda: lofa.run(7, k=1, horizon=9), "NetworkX or igraph graph"),
        (lambda: lofa.run(nx.karate_club_graph(), k=1, horizon=9), "outside .* `probability`"),
        (lambda: lofa.greedy(two_stars(), k=1, directed="no"), "directed is 'no'"),
        (lambda: lofa.greedy(two_stars(), k=1, probabilty=1), "Did you mean 'probability'"),
        (lambda: lofa.greedy(two_stars(), k=1, trivalency_seed=1.5), "trivalency_seed is"),
        (lambda: lofa.maximize(len, "abc", k=1, horizon=9), "list of labels"),
        (lambda: lofa.maximize(len, [1, 1], k=1, horizon=9), "1 twice"),
        (lambda: lofa.maximize(len, [], k=1, horizon=9), "empty"),
        (lambda: lofa.maximize(len, [1], k=1, horizon=9, bounds=(1, 1)), "bounds"),
        (lambda: Campaign([object()], k=1, horizon=9), "cannot hold the item"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(LofaError, match=message):
        call()


@pytest.mark.parametrize("reward", [math.nan, math.inf, -0.01, 1.01, None, "0.5", [0.5]])
def test_a_bad_reward_is_refused_and_costs_a_campaign_nothing(reward):
    with pytest.raises(LofaError, match=r"the reward of \['a'\]"):
        lofa.maximize(lambda _: reward, ["a", "b"], k=1, horizon=9)
    campaign = Campaign(["a", "b"], k=1, horizon=9)
    with pytest.raises(LofaError, match=r"the reward of \['a'\]"):
        campaign.tell(reward)
    assert (campaign.rounds, campaign.ask()) == (0, ["a"])


@pytest.mark.parametrize("algorithm", LEARNERS)
@given(stop=st.integers(0, 150))
@settings(max_examples=8)
def test_a_resumed_campaign_equals_an_uninterrupted_run(tmp_path_factory, algorithm, stop):
    options = {"k": 2, "horizon": 150, "seed": 3, "bounds": (-3, 12)}
    expected = lofa.maximize(noisy(), ITEMS, algorithm, **options)
    reward, log = noisy(), tmp_path_factory.mktemp("log") / "log.jsonl"
    play(Campaign(ITEMS, algorithm, **options), reward, stop).save(log)
    campaign = play(Campaign.load(log), reward, 150 - stop)
    assert campaign.done
    assert np.array_equal(campaign.result().rewards, expected.rewards)
    assert repr(campaign.result()) == repr(expected)
    with pytest.raises(LofaError, match="all 150 rounds"):
        campaign.ask()


def test_a_campaign_resumes_in_another_process(tmp_path):
    campaign = play(Campaign(set(ITEMS), "dart", k=2, horizon=99, bounds=(-3, 12)), noisy(), 40)
    campaign.save(tmp_path / "log")
    code = "import lofa; print(ascii(lofa.Campaign.load('log').ask()))"
    asked = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert asked.strip() == ascii(campaign.ask())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "version 3.*Upgrade"),
        ('"rounds": 3', '"rounds": 4', "has 3 rounds"),
        ('"round": 2, "set": ["a"]', '"round": 2, "set": ["b"]', "line 3: .*asks for"),
        ('"reward": 0.5}', '"reward": 7}', "line 2: .*outside bounds"),
        ('"reward": 0.5}', '"rew', "line 2: expected"),
        ('"k": 1', '"k": "many"', "line 1: k is"),
        ('"lofa",', '"os:abort",', "not one of lofa's learners"),
        ("lofa-campaign", "something", "not a campaign log"),
    ],
)
def test_a_damaged_log_is_refused_with_its_line(tmp_path, old, new, message):
    log = tmp_path / "log"
    play(Campaign(["a", "b"], k=1, horizon=500), lambda _: 0.5, 3).save(log)
    log.write_text(log.read_text().replace(old, new, 1))
    with pytest.raises(LofaError, match=message):
        Campaign.load(log)


def test_a_campaign_of_the_users_learner_resumes_when_given_it(tmp_path):
    def in_turn(n, k, horizon, rng):
        rewards = yield lofa.Batch([[arm] for arm in range(n)])
        return [rewards.argmax()]

    play(Campaign(np.arange(3), in_turn, k=1, horizon=9), lambda s: s == [1], 4).save(
        tmp_path / "x"
    )
    assert Campaign.load(tmp_path / "x", in_turn).ask() == [1]


def test_a_campaign_stops_when_its_learner_fails_and_loses_nothing(tmp_path):
    def learner(n, k, horizon, rng, final=None):
        yield lofa.Batch([[0]])
        return final

    campaign = Campaign(["a", "b"], learner, k=1, horizon=9)
    with pytest.raises(LofaError, match="must return one set"):
        campaign.tell(0.5)
    with pytest.raises(LofaError, match="failed after round 1"):
        campaign.ask()
    with pytest.raises(LofaError, match="cannot write"):
        campaign.save(tmp_path)
    campaign.save(tmp_path / "log")
    corrected = Campaign.load(tmp_path / "log", lambda *given: learner(*given, final=[1]))
    assert (corrected.rounds, corrected.ask()) == (1, ["b"])


def test_a_doubtful_header_warns_with_the_argument_that_settles_it(tmp_path):
    (tmp_path / "g.csv").write_text("mentor,student\nA,B\nB,C\n")
    with pytest.warns(UserWarning, match="pass header=True"):
        lofa.greedy(tmp_path / "g.csv", k=1, probability=1)
    assert lofa.greedy(tmp_path / "g.csv", k=1, probability=1, header=True) == (["A"], 1, 0)
