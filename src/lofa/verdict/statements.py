"""The paper's ten statements about its results, in our words, and how each is tested.

A part has no average where the paper may mean only some T, k or rounds.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from lofa.verdict.effects import Runs, Test, average, growth_with_horizon

# The range that a part claims for its effect. The paper gives no number for "similar", "much" or
# a "jump", so we take 0.8 and 1.25, the customary limits of equivalence tests.
BELOW = (-math.inf, 1.0)
ABOVE = (1.0, math.inf)
MUCH_BELOW = (-math.inf, 0.8)
SIMILAR = (0.8, 1.25)
MUCH_ABOVE = (1.25, math.inf)
POSITIVE = (0.0, math.inf)

CURVE_HORIZON = 100_000  # the T of the reward curves that the paper describes


class Part(NamedTuple):
    measure: str  # the effect, in words
    claimed: tuple[float, float]
    cases: list[Test]
    average: Test | None = None


class Statement(NamedTuple):
    text: str
    parts: Callable[[Runs], list[Part]]  # all must hold
    where: str = "section 4.3"  # of the paper


def less_regret_than_etcg(runs: Runs) -> list[Part]:
    cases = runs.ratios("regret", "lofa", "etcg")
    return [Part("LOFA's regret / ETCG's", BELOW, cases, average(cases))]


def less_regret_than_dart(runs: Runs) -> list[Part]:
    cases = runs.ratios("regret", "lofa", "dart", ks=(4, 8))
    return [Part("LOFA's regret / DART's", BELOW, cases, average(cases))]


def dart_ahead_at_large_k(runs: Runs) -> list[Part]:
    cases = runs.ratios("regret", "dart", "lofa", ks=(16,))
    return [Part("DART's regret / LOFA's", BELOW, cases)]


def higher_reward(runs: Runs) -> list[Part]:
    etcg = runs.along_the_curves("lofa", "etcg", with_curves(runs))
    dart = runs.along_the_curves("lofa", "dart", with_curves(runs))
    return [
        Part("LOFA's reward / ETCG's", ABOVE, etcg),
        Part("LOFA's reward / DART's", ABOVE, dart),
    ]


def commit_before_dart(runs: Runs) -> list[Part]:
    lofa = runs.ratios("explore_rounds", "lofa", "dart", horizons=curve_horizons(runs))
    etcg = runs.ratios("explore_rounds", "etcg", "dart", horizons=curve_horizons(runs))
    return [
        Part("LOFA's rounds of exploration / DART's", MUCH_BELOW, lofa, average(lofa)),
        Part("ETCG's rounds of exploration / DART's", MUCH_BELOW, etcg, average(etcg)),
    ]


def etcg_rises_in_steps(runs: Runs) -> list[Part]:
    cases = runs.ratios("step_height", "etcg", None, horizons=with_curves(runs))
    return [Part("ETCG's step in reward", POSITIVE, cases, average(cases))]


def lofa_explores_less(runs: Runs) -> list[Part]:
    explores = runs.ratios("explore_rounds", "lofa", "etcg")
    rises = runs.ratios("rise_rounds", "lofa", "etcg", horizons=with_curves(runs))
    return [
        Part("LOFA's rounds of exploration / ETCG's", BELOW, explores, average(explores)),
        Part("LOFA's rounds to 90% of its final reward / ETCG's", BELOW, rises, average(rises)),
    ]


def similar_to_etcg(runs: Runs) -> list[Part]:
    start = runs.ratios("regret", "lofa", "etcg", horizons=runs.horizons[:1])
    growth, average_growth = growth_with_horizon(runs.ratios("regret", "lofa", "etcg"))
    pattern = "The growth of LOFA's regret from the smallest T / that of ETCG's"
    return [
        Part("LOFA's regret / ETCG's at the smallest T", SIMILAR, start, average(start)),
        Part(pattern, SIMILAR, growth, average_growth),
    ]


def dart_jumps(runs: Runs) -> list[Part]:
    jump = "The largest factor by which DART's regret per round grows from one T to the next"
    return [Part(jump, MUCH_ABOVE, runs.jumps("regret", "dart"))]


def dart_explores_more_with_k(runs: Runs) -> list[Part]:
    """The paper says this to explain how its largest k differs from each of the smaller ones."""
    parts = []
    for k in runs.ks[:-1]:
        cases = runs.growth_with_k("explore_rounds", "dart", k)
        parts.append(Part(f"DART's rounds of exploration / those at k = {k}", MUCH_ABOVE, cases))
    return parts


def curve_horizons(runs: Runs) -> list[int]:
    """Return where a statement about the reward curves is read: at the paper's T, if it was run."""
    return [CURVE_HORIZON] if CURVE_HORIZON in runs.horizons else runs.plotted


def with_curves(runs: Runs) -> list[int]:
    """Return the same, or nothing if the study kept its curves at another T."""
    return [horizon for horizon in curve_horizons(runs) if horizon in runs.plotted]


STATEMENTS = {
    "less-regret-than-etcg": Statement(
        "LOFA has less regret than ETCG", less_regret_than_etcg, "abstract, section 4.3"
    ),
    "less-regret-than-dart": Statement(
        "At k = 4 and 8, LOFA has less regret than DART", less_regret_than_dart
    ),
    "dart-ahead-at-large-k": Statement(
        "At k = 16, DART has slightly less regret than LOFA", dart_ahead_at_large_k
    ),
    "higher-reward": Statement(
        "LOFA earns more per round than ETCG and DART",
        higher_reward,
        "abstract, sections 1.2 and 5",
    ),
    "commit-before-dart": Statement(
        "LOFA and ETCG settle much sooner than DART", commit_before_dart
    ),
    "etcg-rises-in-steps": Statement("ETCG's reward rises in steps", etcg_rises_in_steps),
    "lofa-explores-less": Statement(
        "LOFA explores less than ETCG, and so rises more steeply", lofa_explores_less
    ),
    "similar-to-etcg": Statement(
        "LOFA and ETCG do similarly at small T, and have a similar pattern at every T",
        similar_to_etcg,
    ),
    "dart-jumps": Statement("DART's regret jumps as T grows", dart_jumps),
    "dart-explores-more-with-k": Statement(
        "DART explores much longer as k grows", dart_explores_more_with_k
    ),
}
