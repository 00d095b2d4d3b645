import hashlib
import signal
from functools import cache

import numpy as np
import pytest
from enumeration import (
    CASCADE,
    THRESHOLD,
    assert_follows,
    cynetdiff_spreads,
    distribution,
    network_of,
    random_network,
    reachable,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lofa.environments import compiled
from lofa.environments.diffusion import Diffusion, simulator
from lofa.errors import LofaError
from lofa.networks.build import build_network

PLAYS = 100_000
PATHS = ["scalar", "block", "auto"]
INSTRUCTIONS = ["avx512", "avx2", "portable"]
RING = [(v, (v + 1) % 5) for v in range(5)]
CHORDS = [(1, 0), (3, 1), (4, 2), (0, 2), (2, 1)]
GRAPHS = {
    "one probability": network_of(5, dict.fromkeys(RING + CHORDS, 0.3)),
    "per arc": network_of(5, dict(zip(RING + CHORDS, np.linspace(0.03, 0.97, 10), strict=True))),
    "zeros and ones": network_of(6, dict(zip(RING + CHORDS, [1, 0, 0.5, 1, 0.2] * 2, strict=True))),
    # Every arc but one points against the order of a sweep.
    "backwards": network_of(8, {((v + 1) % 8, v): 0.85 for v in range(8)}),
    "complete": network_of(4, {(u, v): 0.25 for u in range(4) for v in range(4) if u != v}),
}


def available():
    compiled.ensure_current()
    from lofa.environments._kernel import INSTRUCTION_SETS

    return INSTRUCTION_SETS


@pytest.fixture(params=INSTRUCTIONS)
def instructions(request, monkeypatch):
    if request.param not in available():
        pytest.skip(f"this processor has no {request.param}")
    monkeypatch.setenv("LOFA_INSTRUCTIONS", request.param)


@pytest.fixture(params=PATHS)
def path(request, instructions):
    return request.param


def play(network, path, sets, repeats, seed=0):
    diffusion = Diffusion(network, np.random.SeedSequence(seed), path)
    return diffusion.play(np.array(sets, np.int32), repeats)


@cache
def exact(graph, *seeds):
    return distribution(GRAPHS[graph], CASCADE, seeds)


@pytest.mark.parametrize("graph", GRAPHS)
def test_spreads_follow_the_exact_distribution(graph, path):
    for seeds in [0], [3], [1, 3]:
        assert_follows(play(GRAPHS[graph], path, [seeds], PLAYS), exact(graph, *seeds))


def test_the_comparison_notices_a_slightly_wrong_probability():
    wrong = network_of(5, dict.fromkeys(RING + CHORDS, 0.31))
    with pytest.raises(AssertionError):
        assert_follows(play(wrong, "auto", [[0]], PLAYS), exact("one probability", 0))


@pytest.mark.parametrize("repeats", [1, 7, 100])
def test_each_set_of_a_batch_follows_its_own_distribution(path, repeats):
    sets = [[0, 0], [3, 1], [3, 3]]
    spreads = play(GRAPHS["per arc"], path, sets * (30_000 // repeats), repeats)
    for row, seeds in enumerate(sets):
        own = spreads.reshape(-1, len(sets), repeats)[:, row]
        assert_follows(own.ravel(), exact("per arc", *seeds))


@pytest.mark.parametrize("size", [1, 2, 8, 9, 16, 17, 64, 65, 300])
def test_many_equal_arcs_out_of_one_node_and_into_another(path, size):
    """Node 0 reaches a binomial number of middle nodes, and each has a try at the last."""
    first, second = 0.6, 1 / (size + 1)
    middle = range(1, size + 1)
    arcs = {(0, v): first for v in middle} | {(v, size + 1): second for v in middle}
    reached = np.arange(size + 1)
    binomial, missed = stats.binom.pmf(reached, size, first), (1 - second) ** reached
    chances = np.zeros(size + 3)
    chances[1:-1] += binomial * missed
    chances[2:] += binomial * (1 - missed)
    network = network_of(size + 2, arcs)
    assert_follows(play(network, path, [[0]], 30_000), chances)

    for tries in {1, size // 2 + 1, size}:
        missed = (1 - second) ** tries
        extra = play(network, path, [middle[:tries]], 30_000) - tries
        assert_follows(extra, np.array([missed, 1 - missed]))


@pytest.mark.parametrize("probability", [0.001, 1 / 256, 0.005, 0.999])
def test_probabilities_finer_than_one_random_byte(path, probability):
    star = network_of(101, {(0, v): probability for v in range(1, 101)})
    chances = stats.binom.pmf(np.arange(102) - 1, 100, probability)
    assert_follows(play(star, path, [[0]], 30_000), chances)


def test_a_step_with_thousands_of_live_arcs_on_a_large_graph(path):
    n = 20_000
    star = network_of(n, {(0, v): 1 for v in range(1, n, 4)} | {(1, n - 1): 1})
    assert play(star, path, [[0], [1], [2]], 3).tolist() == [5002] * 3 + [2] * 3 + [1] * 3


@pytest.mark.parametrize("lag", [1, 32, 64, 128, 256, 512])
def test_plays_are_independent(path, lag):
    chances = exact("one probability", 0)
    spreads = play(GRAPHS["one probability"], path, [[0]], 2**17).reshape(-1, 2, lag)
    pairs = spreads[:, 0] * len(chances) + spreads[:, 1]
    assert_follows(pairs.ravel(), np.outer(chances, chances).ravel())


def test_calls_are_independent(path):
    chances = exact("one probability", 0)
    diffusion = Diffusion(GRAPHS["one probability"], np.random.SeedSequence(0), path)
    calls = np.array([diffusion.play(np.zeros((1, 1), np.int32), 3) for _ in range(4000)])
    pairs = calls[::2] * len(chances) + calls[1::2]
    assert_follows(pairs.ravel(), np.outer(chances, chances).ravel())


def test_empty_sets_and_batches(path):
    network = GRAPHS["per arc"]
    assert play(network, path, [[], []], 600).tolist() == [0] * 1200
    assert play(network, path, [[0]], 0).size == 0
    assert play(network, path, np.empty((0, 2)), 5).size == 0


def test_a_seed_fixes_the_stream():
    first, again, other = (play(GRAPHS["per arc"], "auto", [[0]], 999, s) for s in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


@pytest.mark.parametrize(
    ("method", "digest"),
    [
        ("scalar", "07bd1a605693"),
        ("block", "4a7421f18da7"),
        ("auto", "957e9f83437b"),
        ("threshold", "2b8154cfea2c"),
    ],
)
def test_every_instruction_set_gives_the_same_bytes(instructions, method, digest):
    """The digests also pin the streams: if they change, so does every published result."""
    network = random_network(THRESHOLD if method == "threshold" else CASCADE)
    diffusion = Diffusion(network, np.random.SeedSequence(0), method)
    sets = np.arange(network.n, dtype=np.int32).reshape(-1, 2)
    calls = [(sets[:1], 3), (sets, 7), (sets[5:6], 1500), (sets[:9], 1)]
    spreads = b"".join(diffusion.play(*call).tobytes() for call in calls)
    assert hashlib.sha256(spreads).hexdigest()[:12] == digest


@st.composite
def problems(draw):
    nodes = st.integers(0, draw(st.integers(0, 11)))
    chance = st.sampled_from([0, 1]) | st.floats(0, 1)
    arcs = draw(st.dictionaries(st.tuples(nodes, nodes), chance, max_size=40))
    size = draw(st.integers(0, 4))
    sets = draw(st.lists(st.lists(nodes, min_size=size, max_size=size), min_size=1, max_size=5))
    return {(u, v): p for (u, v), p in arcs.items() if u != v}, sets


@given(problems(), st.sampled_from(PATHS), st.integers(1, 700))
def test_a_spread_lies_between_the_certain_and_the_possible(problem, path, repeats):
    arcs, sets = problem
    spreads = play(network_of(12, arcs), path, sets, repeats).reshape(len(sets), repeats)
    for seeds, own in zip(sets, spreads, strict=True):
        assert own.min() >= len(reachable([arc for arc in arcs if arcs[arc] == 1], seeds))
        assert own.max() <= len(reachable([arc for arc in arcs if arcs[arc] > 0], seeds))


@pytest.mark.parametrize(
    ("sets", "repeats"),
    [
        (np.array([[5]], np.int32), 1),
        (np.array([[-1]], np.int32), 1),
        (np.array([[0]], np.int64), 1),
        (np.array([0], np.int32), 1),
        (np.zeros((2, 4), np.int32)[:, ::2], 1),
        (np.array([[0]], np.int32), -1),
        (np.zeros((4, 1), np.int32), 2**62),
    ],
)
def test_bad_plays_are_refused(sets, repeats):
    with pytest.raises(ValueError):
        simulator(GRAPHS["per arc"], CASCADE, np.random.SeedSequence(0)).play(sets, repeats)


def test_unknown_names_are_refused(monkeypatch):
    with pytest.raises(LofaError, match="linear-threshold"):
        simulator(GRAPHS["per arc"], "linear-treshold", np.random.SeedSequence(0))
    monkeypatch.setenv("LOFA_INSTRUCTIONS", "mmx")
    with pytest.raises(LofaError, match="portable"):
        simulator(GRAPHS["per arc"], CASCADE, np.random.SeedSequence(0))


def test_a_long_batch_can_be_interrupted():
    diffusion = Diffusion(random_network(CASCADE), np.random.SeedSequence(0), "scalar")
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.01)
            diffusion.play(np.zeros((1, 1), np.int32), 10**7)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("probability", [0.1, "weighted-cascade"])
def test_means_agree_with_cynetdiff_on_the_papers_graph(paper_edges, directed, probability):
    network, _ = build_network(paper_edges, directed=directed, probability=probability)
    seeds = network.indices(["2661", "2716", "2730", "2724"])
    theirs = cynetdiff_spreads(network, CASCADE, seeds, 5000)
    for path in "scalar", "block":
        assert stats.ttest_ind(play(network, path, [seeds], 20_000), theirs).pvalue > 1e-4
