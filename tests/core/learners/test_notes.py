"""`lofa.note`, through the runner and a cell's file."""

import json
import math
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import lofa
from lofa.experiment.cell import Cell, Key, simulate
from lofa.networks.network import Network

pytestmark = pytest.mark.filterwarnings("ignore:T = .* is too short")
ITEMS = [0.1, 0.5, 0.3]


def noting(**values):
    def learner(n, k, horizon, rng):
        rewards = yield lofa.Batch(rng.integers(n, size=(5, 1)))
        lofa.note(**values)
        return [int(rewards.sum() + rng.integers(n)) % n]

    return learner


def counting(n, k, horizon, rng):
    played = 0
    try:
        while True:
            yield lofa.Batch([[0]])
            played += 1
            lofa.note(played=played)
    finally:
        lofa.note(ended=True)


def notes_of(learner, horizon=10):
    return lofa.maximize(sum, ITEMS, learner, k=1, horizon=horizon).notes


def test_a_learner_that_never_returns_keeps_its_last_values():
    assert notes_of(counting) == {"played": 10, "ended": True}


def test_a_note_changes_nothing_else_and_only_it_needs_the_new_version(tmp_path):
    pair = Network(["a", "b"], np.array([0], np.int32), np.array([1], np.int32), np.array([0.5]))
    cells, stored = [], []
    for learner in noting(), noting(odd=math.nan, word="é"):
        simulate(pair, "independent-cascade", learner, Key("a", 1, 50, 0)).save(tmp_path / "c.npz")
        cells.append(Cell.load(tmp_path / "c.npz"))
        with np.load(tmp_path / "c.npz") as file:
            stored.append(json.loads(file["meta"].item()))
    assert [(meta["version"], "notes" in meta) for meta in stored] == [(1, False), (3, True)]
    assert cells[1]._replace(notes={}) == cells[0]
    assert repr(cells[1].notes) == "{'odd': nan, 'word': 'é'}"


def test_values_become_pythons_own():
    given = [np.int8(3), np.float32(0.5), np.True_, np.str_("a"), np.array(2), Fraction(1, 4), "\0"]
    notes = notes_of(noting(**{f"n{place}": value for place, value in enumerate(given)}))
    assert repr(list(notes.values())) == r"[3, 0.5, True, 'a', 2, 0.25, '\\x00']"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"arms": [1, 2]}, r"arms is \[1, 2\], but must be one number"),
        ({"means": np.zeros(1)}, "means is array"),
        ({"nothing": None}, "nothing is None"),
        ({"z": 1j}, "z is 1j"),
        ({"story": "a" * 201}, "201 characters"),
        ({"huge": 10**5000}, "too large"),
        ({"": 1}, "cannot name a column"),
        ({f"arm{arm}": 1 for arm in range(33)}, "more than 32 names .* 'arm32'"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_what_no_table_can_hold_is_refused_but_only_in_a_run(values, message):
    lofa.note(**values)
    with pytest.raises(lofa.LofaError, match=message):
        notes_of(noting(**values))


def test_a_run_within_a_run_has_its_own_notes():
    def outer(n, k, horizon, rng):
        lofa.note(before=1)
        lofa.note(inner=notes_of(counting, 4)["played"])
        yield lofa.Batch([[0]])
        return [0]

    assert notes_of(outer) == {"before": 1, "inner": 4}


def test_campaigns_that_take_turns_have_their_own_notes():
    short, long = (lofa.Campaign(ITEMS, counting, k=1, horizon=rounds) for rounds in (2, 3))
    for campaign in (long, short, long, short, long):
        campaign.tell(0.5)
        lofa.note(outside=1)
    assert [each.result().notes for each in (short, long)] == [
        {"played": rounds, "ended": True} for rounds in (2, 3)
    ]


def test_runs_in_two_threads_have_their_own_notes_and_a_helper_thread_its_learners():
    both = threading.Barrier(2, timeout=10)

    def meeting(n, k, horizon, rng):
        both.wait()
        lofa.note(horizon=horizon)
        both.wait()
        yield lofa.Batch([[0]])
        return [0]

    def delegating(n, k, horizon, rng):
        threads.submit(lofa.note, helped=True).result()
        yield lofa.Batch([[0]])
        return [0]

    with ThreadPoolExecutor(2) as threads:
        found = list(threads.map(notes_of, [meeting] * 2, [5, 6]))
        assert found == [{"horizon": 5}, {"horizon": 6}]
        assert notes_of(delegating) == {"helped": True}


@pytest.mark.parametrize("chosen", [[0], {0}, np.array([0])])
def test_a_learner_that_returns_more_than_its_set_is_told_of_notes(chosen):
    def talkative(n, k, horizon, rng):
        yield lofa.Batch([[0]])
        return chosen, {"evaluations": 1}

    with pytest.raises(lofa.LofaError, match=r"lofa\.note\(name=value\)"):
        notes_of(talkative)


def test_a_learner_that_will_not_end_costs_no_run():
    def stubborn(n, k, horizon, rng):
        try:
            yield lofa.Batch([[0]], repeats=horizon + 1, best=[0])
        finally:
            raise KeyError("late")

    with pytest.warns(UserWarning, match="as the horizon ended it: KeyError"):
        assert notes_of(stubborn) == {}
