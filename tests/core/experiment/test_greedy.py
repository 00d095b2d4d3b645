import numpy as np
import pytest
from enumeration import CASCADE, THRESHOLD, expected_spread, network_of
from hypothesis import given, settings
from hypothesis import strategies as st

from lofa.environments.diffusion import simulator
from lofa.errors import LofaError
from lofa.experiment import greedy as module
from lofa.experiment.greedy import greedy
from lofa.networks.build import build_network

ARCS = [(0, 1), (1, 0), (0, 2), (1, 2), (2, 3), (3, 1), (4, 5), (5, 4), (4, 3), (6, 5)]
WEIGHTS = [0.7, 0.8, 0.5, 0.4, 0.3, 0.1, 0.6, 0.2, 0.15, 0.35]
NETWORK = network_of(7, dict(zip(ARCS, WEIGHTS, strict=True)))
MODELS = pytest.mark.parametrize("model", [CASCADE, THRESHOLD])


@pytest.fixture
def rough(monkeypatch):
    monkeypatch.setattr(module, "TARGET_STDERR", 5e-4)


def exact_greedy(network, model, k):
    arms = []
    for _ in range(k):
        others = [v for v in range(network.n) if v not in arms]
        arms.append(max(others, key=lambda v: expected_spread(network, model, [*arms, v])))
    return arms


@MODELS
def test_it_chooses_as_exact_greedy_does_and_knows_the_value(rough, model):
    result = greedy(NETWORK, model, 4)
    assert result.arms == exact_greedy(NETWORK, model, 4)
    assert 0 < result.stderr < module.TARGET_STDERR
    exact = expected_spread(NETWORK, model, result.arms) / NETWORK.n
    assert result.value == pytest.approx(exact, abs=4 * result.stderr)


@MODELS
@pytest.mark.parametrize("chosen", [[], [0], [2, 4]])
def test_reverse_reachable_sets_estimate_marginal_gains(model, chosen):
    n, per_node = NETWORK.n, 20_000
    diffusion = simulator(NETWORK, model, np.random.SeedSequence(0))
    avoid = np.isin(np.arange(n), chosen)
    members, _ = diffusion.reverse_reachable(np.random.SeedSequence(1), avoid, n * per_node, 10**6)
    base = expected_spread(NETWORK, model, chosen)
    gains = [expected_spread(NETWORK, model, [*chosen, v]) - base for v in range(n)]
    assert np.bincount(members, minlength=n) / per_node == pytest.approx(gains, abs=0.03)


def test_a_smaller_k_gives_a_prefix_and_a_seed_fixes_the_result(rough):
    everything = greedy(NETWORK, CASCADE, NETWORK.n, seed=3)
    assert sorted(everything.arms) == list(range(NETWORK.n))
    assert (everything.value, everything.stderr) == (1, 0)
    two = greedy(NETWORK, CASCADE, 2, seed=3)
    assert two.arms == everything.arms[:2]
    assert two == greedy(NETWORK, CASCADE, 2, seed=3) != greedy(NETWORK, CASCADE, 2, seed=4)


def test_small_gains_are_ranked_after_the_spread_saturates(rough):
    ring = {(v, (v + 1) % 40): 1 for v in range(40)}
    network = network_of(44, ring | {(40, 41): 0.2, (42, 43): 0.3})
    assert greedy(network, CASCADE, 3).arms[1:] == [42, 40]


def test_an_estimate_that_reaches_its_limit_reports_the_error_it_has(monkeypatch):
    monkeypatch.setattr(module, "MAX_ACTIVATIONS", 1000)
    result = greedy(NETWORK, CASCADE, 1)
    assert result.stderr > module.TARGET_STDERR
    exact = expected_spread(NETWORK, CASCADE, result.arms) / NETWORK.n
    assert result.value == pytest.approx(exact, abs=4 * result.stderr)


@settings(max_examples=25)
@given(st.sets(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=9), st.integers(1, 7))
def test_with_certain_arcs_every_choice_has_the_largest_gain(arcs, k):
    network = network_of(7, {(u, v): 1 for u, v in arcs if u != v})
    result = greedy(network, CASCADE, k)
    assert len(set(result.arms)) == k
    for i, arm in enumerate(result.arms):
        spreads = [expected_spread(network, CASCADE, [*result.arms[:i], v]) for v in range(7)]
        assert spreads[arm] == max(spreads)
    assert result.value == max(spreads) / 7


@pytest.mark.parametrize("k", [0, 8])
def test_k_outside_the_graph_is_refused(k):
    with pytest.raises(LofaError, match=f"k is {k}"):
        greedy(NETWORK, CASCADE, k)


def test_the_papers_setting(paper_edges):
    network, _ = build_network(paper_edges)
    result = greedy(network, CASCADE, 4)
    assert {network.labels[arm] for arm in result.arms} == {"2661", "2716", "2730", "2724"}
    assert result.value * network.n == pytest.approx(151.9, abs=0.15)
    assert result.stderr < 5e-5
