import io
import random

import numpy as np
import pytest

from lofa.errors import LofaError
from lofa.networks.build import build_network
from lofa_extras.reading.read import read_edges


def star(weights, probability=None):
    """Return the network and summary of arcs into one hub, with weights as they are printed."""
    text = "".join(f"leaf{leaf} hub {weight}\n" for leaf, weight in enumerate(weights))
    options = {"directed": None, "probability": probability, "trivalency_seed": 0}
    return build_network(read_edges(io.StringIO(text)), model="linear-threshold", **options)


@pytest.mark.parametrize("style", [".3f", ".4f", ".6f", ".3g", "g", ".2e", ".1%"])
def test_any_rounding_of_weights_that_sum_to_one_is_accepted(style):
    rng, scaled = random.Random(0), 0
    for _ in range(40):
        size = rng.choice([3, 7, 60, 150])
        shares = np.array([rng.choice([1, rng.random()]) for _ in range(size)])
        network, summary = star(format(share, style) for share in shares / shares.sum())
        assert network.probabilities.sum() <= 1 + 1e-6
        scaled += "rounding explains" in summary
    assert scaled


def test_only_the_sums_above_one_are_scaled():
    network, summary = star(["0.16667"] * 6)
    assert network.probabilities == pytest.approx([1 / 6] * 6, abs=1e-15)
    assert "1.00002" in summary
    assert star(["0.33333"] * 3)[0].probabilities.tolist() == [0.33333] * 3


@pytest.mark.parametrize(
    ("weights", "shown"),
    [
        (["0.6", "0.5"], "1.1, which is 0.1"),
        (["0.2"] * 6, "1.2, which is 0.2"),
        (["0.01"] * 150, "1.5, which is 0.5"),
        (["0.166700"] * 6, "1.0002, which is 0.0002"),
        (["0.500003", "0.5"], "1.000003, which is 3e-06"),
    ],
)
def test_a_real_excess_is_refused_and_shown(weights, shown):
    with pytest.raises(LofaError, match=f"into 'hub' sum to {shown} too much"):
        star(weights)


def test_a_chosen_probability_was_not_rounded():
    with pytest.raises(LofaError, match="too much"):
        star([""] * 6, probability=0.16667)
