import numpy as np
import pytest
from enumeration import (
    THRESHOLD,
    assert_follows,
    cynetdiff_spreads,
    distribution,
    network_of,
    reachable,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from lofa.environments.diffusion import simulator
from lofa.errors import LofaError
from lofa.networks.build import build_network

ARCS = [(0, 1), (2, 1), (1, 2), (4, 2), (0, 3), (2, 3), (3, 4), (1, 4), (4, 0), (3, 0)]
GRAPHS = {
    name: network_of(6, dict(zip(ARCS, weights, strict=True)))
    for name, weights in {
        "sums of one": [0.5] * 10,
        "per arc": [0.6, 0.1, 0.3, 0.45, 0.05, 0.7, 0.2, 0.2, 0.9, 0.02],
        "zeros and ones": [1, 0, 0.3, 0.7, 0, 0.5, 0, 1, 0.4, 0.4],
    }.items()
}


def play(network, sets, repeats, seed=0):
    diffusion = simulator(network, THRESHOLD, np.random.SeedSequence(seed))
    return diffusion.play(np.array(sets, np.int32), repeats)


@pytest.mark.parametrize("network", GRAPHS.values(), ids=GRAPHS)
@pytest.mark.parametrize("repeats", [1, 50_000])
def test_spreads_follow_the_exact_distribution(network, repeats):
    sets = [[0, 0], [2, 2], [1, 3], [5, 5]]
    spreads = play(network, sets * (50_000 // repeats), repeats).reshape(-1, len(sets), repeats)
    for row, seeds in enumerate(sets):
        assert_follows(spreads[:, row].ravel(), distribution(network, THRESHOLD, seeds))


def test_the_first_play_is_like_any_other():
    network = GRAPHS["per arc"]
    firsts = np.concatenate([play(network, [[0]], 1, seed) for seed in range(500)])
    assert_follows(firsts, distribution(network, THRESHOLD, [0]))


def test_no_threshold_that_a_play_read_is_used_again():
    network = GRAPHS["per arc"]
    first, second = (distribution(network, THRESHOLD, [v]) for v in (0, 2))
    spreads = play(network, [[0], [2]] * 100_000, 1)
    assert_follows(spreads[::2] * len(second) + spreads[1::2], np.outer(first, second).ravel())


@pytest.mark.parametrize("size", [63, 64, 65, 200])
def test_a_node_with_many_arcs(size):
    star = network_of(size + 1, {(0, v): 0.3 for v in range(1, size + 1)})
    assert_follows(play(star, [[0]], 20_000), stats.binom.pmf(np.arange(size + 2) - 1, size, 0.3))


@given(st.lists(st.integers(0, 9), min_size=10, max_size=10), st.lists(st.integers(0, 9)))
def test_whole_weights_activate_exactly_what_is_reachable(parents, seeds):
    arcs = [(u, v) for v, u in enumerate(parents) if u != v]
    spreads = play(network_of(10, dict.fromkeys(arcs, 1)), [seeds], 3)
    assert spreads.tolist() == [len(reachable(arcs, seeds))] * 3


def test_weights_above_one_are_refused_by_node():
    with pytest.raises(LofaError, match=r"into '2' sum to 1\.2"):
        play(network_of(3, {(0, 2): 0.6, (1, 2): 0.6}), [[0]], 1)


@pytest.mark.parametrize("directed", [True, False])
def test_means_agree_with_cynetdiff_on_the_papers_graph(paper_edges, directed):
    network, _ = build_network(paper_edges, directed=directed, probability="weighted-cascade")
    seeds = network.indices(["2661", "2716", "2730", "2724"])
    theirs = cynetdiff_spreads(network, THRESHOLD, seeds, 4000)
    assert stats.ttest_ind(play(network, [seeds], 20_000), theirs).pvalue > 1e-4
