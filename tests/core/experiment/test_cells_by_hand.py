"""Cells and yardsticks on problems whose every number is known."""

from types import SimpleNamespace

import numpy as np
import pytest
from enumeration import CASCADE, network_of
from scipy import stats

from lofa import Batch
from lofa.experiment.cell import TASK, Arena, Cell, Key, run_cell, simulate, write_cell
from lofa.experiment.greedy import _estimate, greedy
from lofa.experiment.yardstick import Yardstick, write_yardstick
from lofa.files import load_record
from lofa.learners.lofa import lofa

# Nodes 0 to 4 activate 3, 2, 1, 2 and 1 nodes.
CERTAIN = network_of(5, {(0, 1): 1, (1, 2): 1, (3, 4): 1})


def each_once(n, k, horizon, rng):
    rewards = yield Batch([[arm] for arm in range(n)])
    each_once.saw = rewards[:, 0].tolist()
    return [rewards.argmax()]


def test_a_reward_on_a_network_is_a_share_of_its_nodes():
    cell = simulate(CERTAIN, CASCADE, each_once, Key("mine", 1, 7, 0), trace=True)
    assert each_once.saw == [0.6, 0.4, 0.2, 0.4, 0.2]
    assert (cell.trace.tolist(), cell.trace.dtype) == ([3, 2, 1, 2, 1, 3, 3], np.uint8)
    assert (cell.cumulative_reward, cell.seed_set, cell.seed_set_reward) == (3, ["0"], 0.6)


def test_a_tasks_reward_keeps_its_own_unit(tmp_path):
    def play(sets, repeats):
        return np.repeat(0.5 + sets[:, 0], repeats)

    arena = Arena("", TASK, ["a", "b"], (0, 2), lambda seed: play)
    run_cell(arena, each_once, Key("mine", 1, 3, 0), trace=True).save(tmp_path / "cell.npz")
    cell = Cell.load(tmp_path / "cell.npz")
    assert cell.trace.tolist() == [0.5, 1.5, 1.5]
    assert (cell.cumulative_reward, cell.seed_set, cell.seed_set_reward) == (3.5, ["b"], 1.5)
    assert load_record(tmp_path / "cell.npz", "lofa-cell", 2)  # as a reader without notes does


def test_a_cell_is_run_as_its_path_says(tmp_path):
    CERTAIN.save(tmp_path / "network.npz")
    options = {"model": CASCADE, "learner": "lofa.learners.etcg:etcg", "parameters": {}}
    write_cell(tmp_path / "network.npz", tmp_path / "c.npz", key="etcg/k2/T345/seed67", **options)
    cell = Cell.load(tmp_path / "c.npz")
    assert (cell.key, cell.seed_set) == (("etcg", 2, 345, 67), ["0", "3"])


def test_a_yardstick_is_the_same_with_and_without_that_of_a_larger_k(tmp_path):
    CERTAIN.save(network := tmp_path / "network.npz")
    write_yardstick(network, larger := tmp_path / "larger.npz", model=CASCADE, k=2)
    for k, expected in (1, (["0"], 0.6)), (2, (["0", "3"], 1)):
        for known in [], [larger]:
            write_yardstick(network, tmp_path / "k.npz", *known, model=CASCADE, k=k)
            found = Yardstick.load(tmp_path / "k.npz")
            assert (found.seed_set, found.value, found.kind) == (*expected, "greedy")
            assert load_record(tmp_path / "k.npz", "lofa-greedy", 1)  # as the oldest reader does


def test_an_optimum_stays_one_in_its_file(tmp_path):
    optimum = Yardstick("", TASK, 2, 1, ["b"], 1.5, 0, 0, "optimum")
    optimum.save(tmp_path / "k.npz")
    assert Yardstick.load(tmp_path / "k.npz") == optimum
    assert load_record(tmp_path / "k.npz", "lofa-greedy", 2)


def test_the_error_of_huge_spreads_is_scipys():
    n, spreads = 2**31 - 1, np.array([2**31 - 1, 2**30, 5, 70_000, 2**31 - 9], np.int32)
    diffusion = SimpleNamespace(network=SimpleNamespace(n=n), play=lambda sets, plays: spreads)
    expected = spreads.mean() / n, stats.sem(spreads) / n, 5
    assert _estimate(diffusion, [0]) == pytest.approx(expected, rel=1e-9)


def test_samples_keep_the_seeds_and_sizes_that_stored_results_were_made_with():
    """These numbers must never change. On a ring all nodes are alike, so luck decides the set."""
    ring = network_of(30, {(v, (v + step) % 30): 0.1 for v in range(30) for step in (1, 2)})
    cell, found = simulate(ring, CASCADE, lofa, Key("lofa", 2, 500, 0)), greedy(ring, CASCADE, 4)
    assert (cell.activated, cell.seed_set_reward) == (1120, 0.0830810546875)
    assert (found.arms, found.samples) == ([0, 10, 21, 15], 933888)
    assert found.value == Yardstick.measure(ring, CASCADE, 4).value == 0.16623731468156067
