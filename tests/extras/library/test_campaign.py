"""The calls that real use needs, and the warnings that come before any reward is spent."""

import itertools
import random
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from project import ROOT

import lofa
from lofa import Campaign, LofaError
from lofa_extras.learners.registry import resolve

ITEMS = list("abcdefgh")
WORTH = dict(zip(ITEMS, [0.05, 0.3, 0.1, 0.0, 0.45, 0.2, 0.15, 0.02], strict=True))


def worth(items):
    return sum(WORTH[item] for item in items)


def frugal(**options):
    return Campaign(ITEMS, "frugal", **{"k": 2, "horizon": 30, **options})


def play(campaign, rounds):
    for _ in range(rounds):
        campaign.tell(worth(campaign.ask()))
    return campaign


def rows(campaign):
    return campaign.to_frame().to_numpy().tolist()


def test_it_learns_from_sets_that_it_never_asked_for():
    campaign = frugal()
    for pair in itertools.combinations(ITEMS, 2):
        if pair != ("b", "e"):
            campaign.tell(worth(pair), played=pair)
    assert rows(campaign)[2] == [3, ["a", "d"], 0.05]
    assert campaign.best() == ["b", "e"]  # never played


@pytest.mark.parametrize(
    "form",
    [
        list,
        dict,
        iter,
        lambda pairs: pd.DataFrame(pairs, columns=["set", "reward"]),
        lambda pairs: pd.DataFrame(
            [(repr(list(s)), r) for s, r in pairs], columns=["set", "reward"]
        ),
    ],
)
def test_history_teaches_and_uses_none_of_the_horizon(form):
    pairs = [(s, worth(s)) for size in (0, 1) for s in itertools.combinations(ITEMS, size)]
    campaign = frugal(horizon=2, history=form(pairs))
    assert (campaign.rounds, campaign.best()) == (0, ["b", "e"])
    assert play(campaign, 2).to_frame()["round"].tolist() == list(range(-8, 3))
    assert campaign.result().rewards.tolist() == campaign.to_frame().reward.tolist()[-2:]
    with pytest.raises(LofaError, match="no reward to take back"):
        frugal(history=form(pairs)).undo()


def test_sets_side_by_side_differ_and_come_back_in_any_order():
    campaign = play(frugal(), 12)
    first, second, third = sets = campaign.ask_many(3)
    assert len(set(map(frozenset, sets))) == 3
    assert campaign.ask_many(3) == sets
    with pytest.raises(LofaError, match="3 sets await"):
        campaign.tell(0.5)
    campaign.tell(0.2, played=second[::-1])
    assert campaign.ask_many(2) == [first, third]
    campaign.tell(0.3, played=third)
    campaign.tell(0.1)
    assert rows(campaign)[12:] == [[13, second, 0.2], [14, third, 0.3], [15, first, 0.1]]


def test_ask_many_gives_every_set_and_no_more():
    campaign = play(frugal(horizon=40), 5)
    assert sorted(map(tuple, campaign.ask_many(28))) == list(itertools.combinations(ITEMS, 2))
    with pytest.raises(LofaError, match="only 28 different sets"):
        campaign.ask_many(29)
    with pytest.raises(LofaError, match="only 35 rounds are left"):
        campaign.ask_many(36)


@pytest.mark.parametrize("algorithm", ["frugal", "lofa", "thompson", "mse3"])
@pytest.mark.filterwarnings("ignore:T = .* is too short")
def test_a_typo_taken_back_leaves_no_trace_in_the_plays(algorithm):
    clean, clumsy = (Campaign(ITEMS, algorithm, k=2, horizon=40) for _ in range(2))
    while not clumsy.done:
        asked = clumsy.ask()
        clumsy.tell(0.99)
        if algorithm == "frugal":
            clumsy.best()  # asking changes nothing either
        assert clumsy.undo() == (asked, 0.99)
        play(clumsy, 1)
    assert rows(clumsy) == rows(play(clean, 40))
    assert repr(clumsy.result()) == repr(clean.result())


@pytest.mark.parametrize(
    "call",
    [
        lambda campaign: campaign.tell(0.5, played=["g", "h"]),
        lambda campaign: campaign.ask_many(2),
        lambda campaign: campaign.best(),
        lambda campaign: Campaign(ITEMS, k=2, horizon=999, history=campaign.to_frame()),
    ],
)
def test_a_learner_that_cannot_names_frugal_and_changes_nothing(call):
    campaign, untouched = (play(Campaign(ITEMS, k=2, horizon=999), 3) for _ in range(2))
    with pytest.raises(LofaError, match=r"lofa cannot .* frugal can"):
        call(campaign)
    assert rows(play(campaign, 50)) == rows(play(untouched, 50))


def test_any_learner_takes_its_own_set_as_played_and_recommends_once_it_has_settled():
    campaign = Campaign(ITEMS, k=2, horizon=500)
    for _ in range(400):
        campaign.tell(worth(campaign.ask()), played=set(campaign.ask_many(1)[0]))
    assert campaign.best() == ["e", "b"] == play(campaign, 100).best()


def test_undo_changes_nothing_if_the_learner_does_not_repeat_itself():
    arms = itertools.count()

    def fickle(n, k, horizon, rng):
        while True:
            yield lofa.Batch([[next(arms) % n]])

    campaign = play(Campaign(ITEMS, fickle, k=1, horizon=9), 2)
    with pytest.raises(LofaError, match=r"cannot go back.*frugal"):
        campaign.undo()
    assert (campaign.rounds, campaign.ask()) == (2, ["c"])


@pytest.mark.parametrize(
    ("played", "reward", "message"),
    [
        ("ab", 0.5, "must be a list"),
        ([["a", "b"]], 0.5, "is not one of"),
        (["a", "a"], 0.5, "twice"),
        (["a", "b", "c"], 0.5, "k is 2"),
        (["a", "b"], 5, "outside bounds"),
        (["a", "b"], np.nan, "must be a number"),
    ],
)
def test_a_bad_round_is_refused_and_changes_nothing(played, reward, message):
    campaign = frugal()
    with pytest.raises(LofaError, match=message):
        campaign.tell(reward, played=played)
    assert (campaign.rounds, campaign.ask()) == (0, frugal().ask())
    with pytest.raises(LofaError, match=f"history, row 2: .*{message}"):
        frugal(history=[(["a"], 0.1), (played, reward)])


def test_an_unknown_item_is_refused_now_and_left_out_of_a_history(tmp_path):
    with pytest.raises(LofaError, match=r"'B' is not one of .* Did you mean 'b'"):
        frugal().tell(0.5, played=["a", "B"])
    kept = [(["a", "b"], 0.3), (["c"], 0.1)]
    history = [(["gone", "a"], 0.9), kept[0], (["B"], 0.2), (["gone"], 0.8), kept[1]]
    message = r"left out 3 of 5 rounds. 'gone' is not [^']*'s items. 'B' .* Did you mean 'b'"
    with pytest.warns(UserWarning, match=message) as caught:
        frugal(history=history).save(tmp_path / "log")
    assert [warning.filename for warning in caught] == [__file__]
    assert rows(play(Campaign.load(tmp_path / "log"), 5)) == rows(play(frugal(history=kept), 5))


@pytest.mark.parametrize(
    ("history", "message"),
    [("log.jsonl", "Campaign.read"), ([0.5], "row 1"), (pd.DataFrame({"x": []}), "columns set")],
)
def test_a_history_of_another_form_is_refused(history, message):
    with pytest.raises(LofaError, match=message):
        frugal(history=history)


@pytest.mark.parametrize("name", ["lofa", "lofa-celf", "etcg", "dart", "thompson", "mse3"])
def test_a_short_horizon_warns_at_once_and_names_frugal(name, recwarn, tmp_path):
    with pytest.warns(UserWarning, match=f'T = 52 is too short for {name}.*"frugal"') as caught:
        Campaign(range(30), name, k=4, horizon=52).save(tmp_path / "log")
    assert caught[0].filename == __file__
    Campaign.load(tmp_path / "log")
    Campaign(range(30), name, k=4, horizon=20_000)
    Campaign(range(30), "frugal", k=4, horizon=52)
    assert not recwarn


@pytest.mark.parametrize(("n", "k"), [(4, 3), (6, 2), (12, 3), (12, 9), (30, 4), (100, 5)])
def test_the_default_warns_wherever_it_loses_to_random_play(n, k, recwarn):
    """Worths that add up, with no noise: random play earns k times their mean."""
    worths, losses = np.random.default_rng(n).uniform(0.5, 1, n) / k, 0
    for horizon in (5, 12, 26, 52, 100, 365, 1000):
        result = lofa.maximize(lambda items: worths[items].sum(), range(n), k=k, horizon=horizon)
        if result.rewards.mean() < k * worths.mean():
            losses += 1
            with pytest.warns(UserWarning, match='too short for lofa.*"frugal"'):
                Campaign(range(n), k=k, horizon=horizon)
    assert losses


def test_the_horizon_that_the_default_asks_for_ends_its_warning(recwarn):
    with pytest.warns(UserWarning, match="needs about 341 rounds"):  # 4 * 36 / 0.75**3
        Campaign(range(12), k=3, horizon=52)
    Campaign(range(12), k=3, horizon=341)
    Campaign(range(3), k=3, horizon=1)
    assert not recwarn


@pytest.mark.parametrize("name", ["etcg", "sgb"])
def test_the_rounds_that_a_warning_names_are_those_of_the_exploration(name):
    with pytest.warns(UserWarning) as caught:
        Campaign(range(30), name, k=4, horizon=3)
    needs = int(re.search(r"about (\d+)", str(caught[0].message))[1])
    learner, rounds = resolve(name)[1], 0
    exploration, rewards = learner(30, 4, 3, np.random.default_rng(0)), None
    with pytest.raises(StopIteration):
        while batch := exploration.send(rewards):
            rewards = np.zeros((len(batch.sets), batch.repeats))
            rounds += rewards.size
    assert needs == rounds


def test_a_dataframe_as_items_warns(recwarn):
    frame = pd.DataFrame({"name": ITEMS, "cost": 1})
    with pytest.warns(UserWarning, match="pass one column") as caught:
        Campaign(frame, "frugal", k=2, horizon=9)
        lofa.maximize(lambda _: 0, frame, "uniform", k=2, horizon=9)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert set(Campaign(frame["name"], "frugal", k=2, horizon=9).ask()) < set(ITEMS)
    assert not recwarn


@dataclass(frozen=True)
class FrozenError(Exception):
    pass


@pytest.mark.parametrize(
    "kind", [KeyboardInterrupt, OSError, StopIteration, FrozenError, LofaError]
)
@pytest.mark.parametrize("algorithm", ["etcg", "frugal"])
def test_maximize_keeps_its_rounds_when_it_is_stopped(kind, algorithm):
    told = []

    def reward(items):
        if len(told) == 11:  # for etcg, within a batch
            if kind is LofaError:
                return 7
            raise kind()
        told.append([len(told) + 1, list(items), worth(items)])
        items.clear()
        return told[-1][2]

    with pytest.raises(kind, match="kept the 11 rounds") as caught:
        lofa.maximize(reward, ITEMS, algorithm, k=2, horizon=500)
    assert caught.type is kind
    assert caught.value.rounds.to_numpy().tolist() == told
    assert len(rows(frugal(history=caught.value.rounds))) == 11


@pytest.mark.filterwarnings("error::UserWarning")
def test_the_weekly_campaign_of_the_docs_ends_with_the_best_window(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, names = (ROOT / "docs/campaigns.md").read_text(), {}
    exec("".join(re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)), names)
    kinds = [  # only the best of each kind draws customers
        {"bread": 150, "cake": 400, "cheese": 200, "eggs": 50, "honey": 100, "jam": 80},
        {"coffee": 300, "juice": 60, "tea": 120, "wine": 180},
        {"flowers": 250, "fruit": 90},
    ]
    campaign, luck = names["campaign"], random.Random(0)
    while not campaign.done:
        shown = campaign.ask()
        drawn = sum(max(kind.get(name, 0) for name in shown) for kind in kinds)
        campaign.tell(900 + drawn + luck.gauss(0, 50))
    assert campaign.best() == ["cake", "coffee", "flowers"]
