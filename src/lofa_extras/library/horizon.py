"""A campaign's warning, before any reward is spent, that its horizon is too short."""

import math

from lofa.learners.dart import dart
from lofa.learners.estimates import plays_per_candidate
from lofa.learners.etcg import etcg
from lofa.learners.lofa import lofa
from lofa.learners.protocol import Learner
from lofa.learners.traits import trait

TRY_FRUGAL = 'Pass algorithm="frugal", which is made for tens or hundreds of rounds'


def _first_epoch(n: int, k: int, horizon: int) -> int:
    return (math.floor(4 * math.log(n * horizon)) + 1) * math.ceil(n / k)


def _exploration(n: int, k: int, horizon: int) -> int:
    return plays_per_candidate(n, k, horizon) * sum(range(n - k + 1, n + 1))


def _rounds_to_beat_chance(n: int, k: int, horizon: int) -> int:
    """benchmarks/horizons.py explains and measures this rule."""
    return round(4 * n * k / (1 - k / n) ** 3)


# How many rounds each of the paper's learners needs. Any other declares that itself.
NEEDS = [(dart, _first_epoch), (etcg, _exploration), (lofa, _rounds_to_beat_chance)]


def advance_warning(
    learner: Learner, name: str, n: int, k: int, horizon: int, earlier: int
) -> str | None:
    """Return what to say before the first round, if the learner needs more than the horizon."""
    own = getattr(learner, "func", learner)
    needs = trait(learner, "needs") or next((rule for each, rule in NEEDS if each is own), None)
    if k == n or not needs:
        return None
    rounds = needs(n, k, horizon)
    if rounds <= horizon + earlier:
        return None
    instead = "Use fewer items" if trait(learner, "adviser") else TRY_FRUGAL
    need = f"with {n:,} items and k = {k} it needs about {rounds:,} rounds or more"
    fix = f"{instead}, or raise the horizon."
    return f"T = {horizon:,} is too short for {name}: {need} to find a good set. {fix}"
