"""The count of DART's decisions can be other than zero."""

import numpy as np
import pytest

from lofa.experiment.cell import Key
from lofa.networks.network import Network
from lofa_workflow.verification.dart_decisions import watch_dart


@pytest.mark.parametrize(("probability", "expected"), [(1.0, (1, 7)), (0.01, (0, 0))])
def test_the_hub_of_a_star_is_accepted_only_if_it_stands_out(probability, expected):
    """With probability 1 the hub earns 1 and a leaf 1/8, so all are decided in the same sweep."""
    leaves = np.arange(1, 8, dtype=np.int32)
    star = Network(list("abcdefgh"), np.zeros(7, np.int32), leaves, np.full(7, probability))
    found = watch_dart(star, "independent-cascade", Key("dart", 1, 5_000, 0))
    assert (found.accepted, found.rejected) == expected
