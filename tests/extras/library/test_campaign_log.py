"""No reward is lost: not to a second script, a second process, a kill or a refused log."""

import json
import os
import signal
import sys
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from lofa import Campaign, LofaError
from lofa.files import atomic_write

pytestmark = pytest.mark.filterwarnings(
    "error::UserWarning", "ignore:T = .* is too short", "ignore:.*use of fork"
)

ITEMS = ["a", "Zoë", 7, ("row", 1), "two\nlines", "f"]
STORED = Path(__file__).parents[2] / "stored"


def start(*rewards, algorithm="frugal", horizon=60, **options):
    campaign = Campaign(ITEMS, algorithm, k=2, horizon=horizon, **options)
    for reward in rewards:
        campaign.tell(reward)
    return campaign


def rewards_in(path):
    """Read a log without lofa."""
    header, *rounds = map(json.loads, path.read_bytes().splitlines())
    assert header["rounds"] == len(rounds)
    return [each["reward"] for each in rounds]


def rows(campaign):
    return campaign.to_frame().to_numpy().tolist()


def in_child(work):
    if pid := os.fork():
        return pid
    status = 1
    try:
        warnings.simplefilter("ignore")
        work()
        status = 0
    finally:
        os._exit(status)


def save_until_killed(campaign, path, lines):
    """Save in a process that is killed after so many lines of the code that handles files."""

    def trace(frame, event, argument):
        nonlocal lines
        writes = ("write_log", "_release", "_keep", "atomic_write", "write_text")
        if frame.f_code.co_name not in writes:
            return None
        if (lines := lines - 1) < 0:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace

    status = os.waitpid(in_child(lambda: (sys.settrace(trace), campaign.save(path))), 0)[1]
    assert status in (0, signal.SIGKILL)
    return status != 0


@pytest.mark.parametrize("algorithm", ["frugal", "lofa"])
@pytest.mark.parametrize("second", [(), (0.1,), (0.1, 0.3), (0.1, 0.3, 0.4)])
def test_save_keeps_a_log_that_holds_other_rounds(tmp_path, algorithm, second):
    log = tmp_path / "log.jsonl"
    for number in (1, 2):
        log.unlink(missing_ok=True)
        start(0.1, 0.2, algorithm=algorithm).save(log)
        with pytest.warns(UserWarning, match=f"log.kept-{number}.jsonl"):
            start(*second, algorithm=algorithm).save(log)
    assert {file.name: rewards_in(file) for file in tmp_path.iterdir()} == {
        "log.jsonl": list(second),
        "log.kept-1.jsonl": [0.1, 0.2],
        "log.kept-2.jsonl": [0.1, 0.2],
    }


@pytest.mark.parametrize("links", [True, False])
@pytest.mark.parametrize("content", [b"my notes", b"\xff\x00\xfe", b'{"format": "lofa-campaign"'])
def test_save_keeps_a_file_that_is_no_log(tmp_path, content, links, monkeypatch):
    def unsupported(*_):
        raise PermissionError

    if not links:
        monkeypatch.setattr(os, "link", unsupported)
        monkeypatch.setattr("fcntl.flock", unsupported)
    (tmp_path / "log").write_bytes(content)
    with pytest.warns(UserWarning, match="log.kept-1"):
        start(0.5).save(tmp_path / "log")
    assert (tmp_path / "log.kept-1").read_bytes() == content
    assert rewards_in(tmp_path / "log") == [0.5]


@pytest.mark.parametrize("algorithm", ["frugal", "lofa"])
def test_going_on_undoing_and_starting_from_the_rounds_need_no_copy(tmp_path, algorithm):
    log = tmp_path / "log"
    log.touch()
    start(0.1, 0.9, algorithm=algorithm).save(log)
    campaign = Campaign.load(log)
    campaign.undo()
    campaign.tell(0.2)
    campaign.save(log)
    assert Campaign.load(log).to_frame().reward.tolist() == [0.1, 0.2]
    assert json.loads(log.read_bytes().splitlines()[0])["undone"][0][::2] == [2, 0.9]
    start(0.3, history=Campaign.read(log)).save(log)
    assert (rewards_in(log), list(tmp_path.iterdir())) == ([0.1, 0.2, 0.3], [log])


def test_processes_that_save_at_once_all_keep_their_rewards(tmp_path):
    def work(first):
        campaign = start(algorithm="uniform")
        for step in range(10):
            campaign.tell(first + step / 100)
            campaign.save(tmp_path / "log")

    children = [in_child(lambda first=first: work(first)) for first in (0, 0.25, 0.5)]
    assert [os.waitpid(pid, 0)[1] for pid in children] == [0, 0, 0]
    logs = [rewards_in(file) for file in tmp_path.iterdir()]
    for first in (0, 0.25, 0.5):
        assert [first + step / 100 for step in range(10)] in logs


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o440])
def test_save_keeps_the_mode_of_the_log(tmp_path, mode):
    start(0.1).save(log := tmp_path / "log")
    log.chmod(mode)
    start(0.1, 0.2).save(log)
    assert (log.stat().st_mode & 0o777, rewards_in(log)) == (mode, [0.1, 0.2])


def test_two_writers_of_one_file_do_not_mix(tmp_path):
    with atomic_write(tmp_path / "x") as outer:
        outer.write(b"outer")
        outer.flush()
        with atomic_write(tmp_path / "x") as inner:
            inner.write(b"the inner one")
        assert (tmp_path / "x").read_bytes() == b"the inner one"
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"outer"]


def test_a_kill_at_any_line_of_save_leaves_the_old_log_or_both(tmp_path):
    old, new, seen = start(0.1, 0.2), start(0.3), set()
    for lines in range(1000):
        log = tmp_path / str(lines) / "log"
        old.save(log)
        killed = save_until_killed(new, log, lines)
        found = tuple(tuple(rewards_in(file)) for file in sorted(log.parent.glob("log*")))
        seen.add((found, any(log.parent.glob(".*"))))
        Campaign.load(log).save(log)
        assert not any(log.parent.glob(".*")), "the next save clears what the kill left"
        if not killed:
            break
    before, after = (0.1, 0.2), (0.3,)
    assert seen == {
        ((before,), False),
        ((before, before), False),
        ((before, before), True),
        ((after, before), False),
    }


@pytest.mark.parametrize("seed", range(12))
def test_random_use_with_kills_loses_no_reward(tmp_path, seed):
    warnings.filterwarnings("ignore", ".*this campaign lacks")
    rng, log = np.random.default_rng(seed), tmp_path / "log"
    algorithm = ["frugal", "frugal", "lofa", "thompson"][seed % 4]
    campaign, steps = start(algorithm=algorithm), Counter()
    campaign.save(log)
    told, on_disk, owed = [], [], set()  # `owed`: saved, and never taken back
    actions = ["tell"] * 4 + ["undo", "save", "load", "kill", "restart", "other", "many"]
    for action in rng.choice(actions if algorithm == "frugal" else actions[:-2], 50):
        reward = rng.random()
        steps[action] += 1
        if action == "tell":
            told.append([campaign.ask(), reward])
            campaign.tell(reward)
        elif action in ("other", "many"):
            items = campaign.ask_many(3)[2] if action == "many" else [ITEMS[rng.integers(6)]]
            campaign.tell(reward, played=items)
            told.append([items, reward])
        elif action == "undo" and told:
            assert list(campaign.undo()) == told[-1]
            owed.discard(told.pop()[1])
        elif action == "save":
            campaign.save(log)
            on_disk = list(told)
            owed |= {reward for _, reward in told}
            assert Campaign.load(log).ask() == campaign.ask()
        elif action == "restart":
            campaign, told = start(algorithm=algorithm), []
        elif action in ("load", "kill"):
            if action == "kill":
                save_until_killed(campaign, log, rng.integers(70))
                if rewards_in(log) == [reward for _, reward in told]:
                    on_disk = list(told)
            campaign, told = Campaign.load(log), list(on_disk)
        assert [row[1:] for row in rows(campaign)] == told
        assert owed <= {reward for file in tmp_path.glob("log*") for reward in rewards_in(file)}
    assert steps["tell"] and steps["kill"] + steps["save"]


def test_every_call_survives_save_and_load(tmp_path):
    def calls(campaign):
        yield (sets := campaign.ask_many(3))
        yield campaign.tell(0.4, played=sets[1])
        yield campaign.ask_many(2)
        yield campaign.tell(0.9, played=["f"])
        yield campaign.undo()
        yield campaign.undo()
        yield campaign.ask_many(4)
        yield campaign.best()
        yield rows(campaign)

    class Reloaded:
        def __getattr__(self, name):
            def call(*arguments, **options):
                campaign = Campaign.load(tmp_path / "log")
                answer = getattr(campaign, name)(*arguments, **options)
                campaign.save(tmp_path / "log")
                return answer

            return call

    campaign = start(0.2, 0.6, history=[(["a", 7], 0.5)])
    campaign.save(tmp_path / "log")
    answers = list(calls(campaign))
    assert list(calls(Reloaded())) == answers
    assert answers[6][:3] == answers[0]


def test_frugal_resumes_where_its_choices_would_differ(tmp_path):
    """Another random seed stands in for another machine."""
    campaign, log = start(0.1), tmp_path / "log"
    campaign.save(log)
    assert start(0.1, seed=1).ask() != campaign.ask()
    log.write_text(log.read_text().replace('"seed": 0', '"seed": 1'))
    resumed = Campaign.load(log)
    assert (rows(resumed), resumed.ask()) == (rows(campaign), campaign.ask())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"seed": 0', '"seed": 1'),
        ('"rounds": 4', '"rounds": 9'),
        ('"version": 1', '"version": 9'),
        ('"thompson"', '"mine"'),
        ('"bounds": [0.0, 1.0]', '"bounds": [0.0, 0.2]'),
        ('"k": 2', '"k'),
    ],
)
def test_a_refused_log_gives_up_its_rounds(tmp_path, old, new):
    campaign, log = start(0.1, 0.2, 0.3, 0.4, algorithm="thompson"), tmp_path / "log"
    campaign.save(log)
    log.write_text(log.read_text().replace(old, new, 1))
    with pytest.raises(LofaError, match=r"Campaign.read\(path\) still gives its 4 rounds"):
        Campaign.load(log)
    assert start(history=Campaign.read(log)).to_frame().set.equals(campaign.to_frame().set)


def test_read_skips_a_torn_line_and_refuses_what_is_no_log(tmp_path):
    start(0.1, 0.2, 0.3).save(log := tmp_path / "log")
    log.write_bytes(log.read_bytes()[:-9])
    with pytest.warns(UserWarning, match="damaged lines: 4"):
        assert Campaign.read(log).reward.tolist() == [0.1, 0.2]
    log.write_text("set,reward\n")
    with pytest.raises(LofaError, match="not a campaign log"):
        Campaign.read(log)


@pytest.mark.parametrize(
    ("old", "new"),
    [('"earlier": 0', '"earlier": 5'), ('"asked": [[', '"asked": [["x", '), ("[]}", "[3]}")],
)
def test_a_damaged_header_of_version_2_is_refused(tmp_path, old, new):
    start(0.1).save(log := tmp_path / "log")
    log.write_text(log.read_text().replace(old, new, 1))
    with pytest.raises(LofaError, match="line 1: "):
        Campaign.load(log)


def test_a_users_learner_that_was_called_frugal_is_not_taken_for_ours(tmp_path):
    start(0.1, algorithm="lofa").save(log := tmp_path / "log")
    log.write_text(log.read_text().replace('"lofa",', '"frugal",'))
    with pytest.raises(LofaError, match="not one of lofa's learners"):
        Campaign.load(log)


def test_paths_may_start_with_a_tilde_or_be_links(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    start(0.5).save("~/log")
    assert list(Path().iterdir()) == [Path("home")]
    Path("link").symlink_to("home/log")
    start(0.5, 0.25).save("link")
    assert Campaign.load(Path("~/log")).rounds == len(Campaign.read("~/log")) == 2


@pytest.mark.parametrize("log", sorted(STORED.glob("v*/*.jsonl")), ids=lambda log: log.stem)
def test_a_stored_log_is_saved_as_it_was(log, tmp_path):
    Campaign.load(log).save(tmp_path / "log")
    assert (tmp_path / "log").read_bytes() == log.read_bytes()


def test_the_stored_log_of_version_2_means_what_it_did():
    campaign = Campaign.load(STORED / "v2/frugal.jsonl")
    assert campaign.to_frame()["round"].tolist() == [-1, 0, 1, 2, 3]
    assert campaign.to_frame().reward.tolist() == [2, 3.5, 6, 1, 4]
    assert len(campaign.ask_many(2)) == 2 and campaign.undo()[1] == 4


@pytest.mark.parametrize(("end", "encoding"), [("\r\n", "utf-16"), ("\r", "utf-8-sig")])
def test_a_log_that_an_editor_saved_again_opens(tmp_path, end, encoding):
    start(0.1, 0.2).save(log := tmp_path / "log")
    log.write_text(log.read_text("utf-8"), encoding, newline=end)
    assert rows(Campaign.load(log)) == rows(start(0.1, 0.2))
