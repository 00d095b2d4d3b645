import subprocess
import sys
import tracemalloc
from itertools import product

import networkx as nx
import numpy as np
import pytest

import lofa
from lofa import Batch, LofaError
from lofa.experiment.cell import Key, simulate
from lofa.experiment.runner import MAX_PLAYS, Problem, run
from lofa.networks.build import build_network
from lofa_extras.learners.registry import resolve
from lofa_extras.reading.edges import from_networkx

NETWORK, _ = build_network(from_networkx(nx.karate_club_graph()), probability=0.2)
MODEL = "independent-cascade"


@pytest.mark.parametrize("sets", [[[0]], [[0], [1]]])
def test_rewards_are_scaled_from_bounds_that_start_above_zero(sets):
    def learner(n, k, horizon, rng):
        rewards = yield Batch(sets)
        assert rewards.tolist() == [[0.25], [1]][: len(sets)]
        return [0]

    assert lofa.maximize(sum, [12.5, 20], learner, k=1, horizon=5, bounds=(10, 20)).committed


@pytest.mark.parametrize(
    ("repeats", "horizon"), list(product([3, MAX_PLAYS // 2, MAX_PLAYS + 1], [1, 8, 3 * MAX_PLAYS]))
)
def test_a_batch_is_played_in_order_and_cut_at_the_horizon(repeats, horizon):
    def learner(n, k, horizon, rng):
        rewards = yield Batch([[1], [2], [3]], repeats, best=[0])
        assert np.array_equal(rewards, np.repeat([[0.25], [0.5], [0.75]], repeats, axis=1))
        return [4]

    def play(sets, repeats):
        return np.repeat(sets[:, 0], repeats)

    problem, seed = Problem(5, 1, horizon, (0, 4)), np.random.SeedSequence(0)
    outcome = run(learner, problem, play, seed, keep_trace=True)
    expected = np.repeat([1, 2, 3, 4], [repeats] * 3 + [horizon])[:horizon]
    assert np.array_equal(outcome.trace, expected)
    assert outcome.total == expected.sum()
    assert outcome.explore_rounds == min(horizon, 3 * repeats)
    assert outcome.arms == ([4] if horizon >= 3 * repeats else [0])


@pytest.mark.parametrize(
    ("batch", "final", "message"),
    [
        (Batch([[0, 1, 2]]), [0], "3 arms, but k is 2"),
        (Batch([[0]]), [0, 1, 2], "3 arms, but k is 2"),
        (Batch([[5]]), [0], "outside 0 to 4"),
        (Batch([[-1]]), [0], "outside 0 to 4"),
        (Batch([0, 1]), [0], "batches of sets"),
        (Batch([[0.5]]), [0], "batches of sets"),
        (Batch([[0], [0, 1]]), [0], "one size"),
        (Batch([[0]], 0), [0], "repeats"),
        (Batch([[0]], 1.5), [0], "repeats"),
        ([[0]], [0], "must yield lofa.Batch"),
        (Batch([[0]]), None, "return one set"),
    ],
)
def test_a_faulty_learner_is_refused(batch, final, message):
    def learner(n, k, horizon, rng):
        yield batch
        return final

    with pytest.raises(LofaError, match=message):
        lofa.maximize(lambda _: 0, range(5), learner, k=2, horizon=10)


def test_cells_have_streams_of_their_own():
    keys = list(map(Key._make, product(["lofa", "etcg"], [1, 11], [1, 11], [0, 1, 11])))
    states = {tuple(seed.generate_state(4)) for key in keys for seed in key.streams()}
    assert len(states) == 3 * len(keys)


@pytest.mark.parametrize("algorithm", ["lofa", "etcg", "dart"])
def test_a_cell_has_the_same_bytes_on_every_instruction_set(algorithm, tmp_path, monkeypatch):
    def content():
        key = Key(algorithm, 3, 20_000, 0)
        simulate(NETWORK, MODEL, resolve(algorithm)[1], key, trace=True).save(tmp_path / "cell")
        return (tmp_path / "cell").read_bytes()

    expected = content()
    from lofa.environments._kernel import INSTRUCTION_SETS

    for name in INSTRUCTION_SETS:
        monkeypatch.setenv("LOFA_INSTRUCTIONS", name)
        assert content() == expected


def test_without_a_trace_a_cell_holds_less_than_a_byte_a_round():
    tracemalloc.start()
    simulate(NETWORK, MODEL, resolve("lofa")[1], Key("lofa", 2, 10**7, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


def test_a_cell_imports_nothing_heavy(tmp_path):
    NETWORK.save(tmp_path / "network.npz")
    options = {"model": MODEL, "learner": "lofa.learners.lofa:lofa", "key": "lofa/k2/T9/seed0"}
    code = "from lofa.experiment.cell import Path, write_cell\n"
    code += f"write_cell(Path('network.npz'), Path('cell.npz'), parameters={{}}, **{options})"
    command = [sys.executable, "-X", "importtime", "-c", code]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"pandas", "networkx", "scipy", "matplotlib", "yaml", "argparse", "tqdm"}


@pytest.mark.parametrize("repeats", [1, 2])
@pytest.mark.parametrize("sets", [[[1]], [[0], [1], [2]]])
@pytest.mark.parametrize(("raw", "bounds"), [([10, 15, 30], (10, 30)), ([-4, -2, 4], (-4, 4))])
def test_a_learner_sees_rewards_from_0_to_1_whatever_their_bounds(raw, bounds, sets, repeats):
    seen = []

    def learner(n, k, horizon, rng):
        seen.append((yield Batch(sets, repeats)))
        return [0]

    def play(sets, repeats):
        return np.repeat(np.take(raw, sets[:, 0]), repeats)

    run(learner, Problem(3, 1, 9, bounds), play, np.random.SeedSequence(0))
    assert seen[0].tolist() == [[[0, 0.25, 1][arm]] * repeats for (arm,) in sets]


@pytest.mark.parametrize(("repeats", "horizon"), [(2, 5), (MAX_PLAYS, 2 * MAX_PLAYS)])
def test_a_learner_explores_until_it_returns_even_in_the_last_round(repeats, horizon):
    def learner(n, k, horizon, rng):
        yield Batch([[0], [1]], repeats, best=[0])
        return [2]

    def play(sets, repeats):
        return np.ones(len(sets) * repeats)

    seen, seed = [], np.random.SeedSequence(0)
    outcome = run(learner, Problem(3, 1, horizon), play, seed, watch=seen.append)
    assert (outcome.committed, outcome.arms, outcome.trace) == (True, [2], None)
    assert [each.exploring for each in seen] == [2 not in each.sets for each in seen]


def test_a_long_batch_is_cut_at_65536_plays():
    """Other calls to the simulator would give other samples, and so alter stored results."""
    asked = []

    def learner(n, k, horizon, rng):
        asked.append((yield Batch([[0], [1], [2]], 30_000)).max())
        yield Batch([[0], [1]], 65_537)
        return [0]

    def play(sets, repeats):
        asked.append((sets[:, 0].tolist(), repeats))
        return np.ones(len(sets) * repeats)

    run(learner, Problem(3, 1, 90_000 + 2 * 65_537), play, np.random.SeedSequence(0))
    assert asked[:3] == [([0, 1], 30_000), ([2], 30_000), 1]
    assert asked[3:] == [([0], 65_536), ([0], 1), ([1], 65_536), ([1], 1)]
