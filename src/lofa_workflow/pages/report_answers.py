"""The report's written answer to each of the ten statements.

Each takes its numbers from the tables, and lists what its words assume of them.
"""

from collections.abc import Callable
from typing import NamedTuple

from lofa.verdict.outcomes import (
    CONTRADICTED,
    FAILS,
    HOLDS,
    HOLDS_WHERE_CLEAR,
    INCONCLUSIVE,
    MIXED,
    SUPPORTED,
    exceptions,
)
from lofa_workflow.pages.report_evidence import LONG, READINGS, Evidence, Reading

MARK = "**⚠ The tables no longer support this:**"
UNDIRECTED_WEIGHTED = Reading("sensitivity", "undirected-weighted", "lofa")


class Passage(NamedTuple):
    """One or two sentences of ours, and the checks that must all pass for them to be true."""

    text: str
    checks: list[bool]

    @property
    def supported(self) -> bool:
        return all(self.checks)

    def __str__(self) -> str:
        return self.text if self.supported else f"{MARK} {self.text}"


def less_regret_than_etcg(evidence: Evidence) -> Passage:
    main = evidence.outcome("less-regret-than-etcg")
    long = evidence.outcome("less-regret-than-etcg", LONG)
    by_k = {k: evidence.regret_ratio("long", "etcg", ks=(k,)) for k in (4, 8, 16)}
    return Passage(
        f"**Yes**, by {1 - main.effect:.0%}, up to 100,000 rounds. Summed over all the horizons "
        f"that the paper prints, up to a million, LOFA has {long.effect - 1:.0%} more regret than "
        "ETCG, and of the three k it stays ahead only at k = 4.",
        [
            main.outcome == HOLDS,
            long.outcome == FAILS,
            by_k[4].high < 1,
            by_k[8].effect > 1,
            by_k[16].effect > 1,
        ],
    )


def less_regret_than_dart(evidence: Evidence) -> Passage:
    at_4 = evidence.regret_ratio("power", "dart", ks=(4,))
    at_8 = evidence.regret_ratio("power", "dart", ks=(8,))
    holding = evidence.readings_where("less-regret-than-dart", HOLDS)
    other = evidence.outcome("less-regret-than-dart", UNDIRECTED_WEIGHTED)
    return Passage(
        f"**Yes**: LOFA has {at_4.effect:.2f} of DART's regret at k = 4, and {at_8.effect:.2f} at "
        "k = 8. On average it fails under only one reading (undirected, 1 / in-degree, by gain), "
        f"where LOFA has {other.effect - 1:.0%} more regret than DART.",
        [at_4.high < 1, at_8.high < 1, len(holding) == len(READINGS) - 1, other.outcome == FAILS],
    )


def dart_ahead_at_large_k(evidence: Evidence) -> Passage:
    (tests,) = evidence.outcome("dart-ahead-at-large-k").parts
    first, *middle, last = tests
    effects = [test.effect for test in middle]
    other = evidence.outcome("dart-ahead-at-large-k", UNDIRECTED_WEIGHTED)
    return Passage(
        f"**Partly**: DART has {1 - first.effect:.0%} less regret at T = 20,000 and is level at "
        f"100,000, but has {min(effects) - 1:.0%} to {max(effects) - 1:.0%} more in between. The "
        "statement fits best under another reading (undirected, 1 / in-degree, by gain), where "
        f"DART is clearly ahead at {other.supported} of the {other.tests} horizons.",
        [
            first.verdict == SUPPORTED,
            all(test.verdict == CONTRADICTED for test in middle),
            last.verdict == INCONCLUSIVE,
            evidence.readings_where("dart-ahead-at-large-k", HOLDS, HOLDS_WHERE_CLEAR)
            == [UNDIRECTED_WEIGHTED],
        ],
    )


def higher_reward(evidence: Evidence) -> Passage:
    etcg, dart = evidence.outcome("higher-reward").parts
    runs = evidence.runs["power"]
    exploring, settled = [], []
    for test in dart:
        settles = runs.mean("explore_rounds", "dart", int(test.k), int(test.horizon)).value
        if test.at_round > settles:
            settled.append(test)
        elif test.at_round > 0:  # the whole run has no round
            exploring.append(test)
    at_4, at_8, at_16 = (test for test in dart if not test.at_round > 0)
    less = [1 - test.effect for test in settled]
    above_etcg = [test for test in etcg if test.at_round > 0 and test.verdict == SUPPORTED]
    last_round = max((test.at_round for test in above_etcg), default=0)
    return Passage(
        "**Partly**: LOFA earns more than DART while DART explores, and so over a whole run at "
        f"k = 4 and 8 (by {at_4.effect - 1:.0%} and {at_8.effect - 1:.0%}), but {min(less):.0%} "
        f"to {max(less):.0%} less a round once DART has settled. Its reward curve is clearly above "
        f"ETCG's only up to round {last_round:,.0f}, at k = 8 and 16, and is never clearly below.",
        [
            all(test.verdict == SUPPORTED for test in [*exploring, at_4, at_8]),
            at_16.verdict != SUPPORTED,
            all(test.verdict == CONTRADICTED for test in settled),
            {int(test.k) for test in above_etcg} == {8, 16},
            all(test.verdict != CONTRADICTED for test in etcg),
        ],
    )


def commit_before_dart(evidence: Evidence) -> Passage:
    found = evidence.outcome("commit-before-dart")
    lofa, etcg = found.parts
    at_16 = etcg[-1]
    return Passage(
        f"**Yes**: on average LOFA explores for {lofa[0].effect:.2f} of DART's rounds, and ETCG "
        f"for {etcg[0].effect:.2f}. The exception is ETCG at k = 16, which settles sooner, but not "
        f"much sooner ({at_16.effect:.2f}).",
        [
            found.outcome == HOLDS,
            [test.Index for test in exceptions(found.parts)] == [at_16.Index],
            at_16.high < 1,
        ],
    )


def etcg_rises_in_steps(evidence: Evidence) -> Passage:
    (tests,) = evidence.outcome("etcg-rises-in-steps").parts
    _, at_4, _, at_16 = tests
    return Passage(
        f"**Yes**, under all nine readings. A typical step reaches a further {at_4.effect:.1%} of "
        f"the network's nodes at k = 4, and {at_16.effect:.1%} at k = 16.",
        [evidence.readings_where("etcg-rises-in-steps", HOLDS) == READINGS],
    )


def lofa_explores_less(evidence: Evidence) -> Passage:
    explores, rises = evidence.outcome("lofa-explores-less").parts
    horizons = evidence.runs["long"].horizons
    long_lofa = evidence.split("long", "lofa", horizons)
    long_etcg = evidence.split("long", "etcg", horizons)
    return Passage(
        f"**Yes**, under all nine readings. LOFA explores for {explores[0].effect:.2f} of ETCG's "
        f"rounds over all T, and needs {rises[0].effect:.2f} as many as ETCG to reach 90% of its "
        "final reward.",
        [
            evidence.readings_where("lofa-explores-less", HOLDS) == READINGS,
            long_lofa.explore_rounds < long_etcg.explore_rounds,
        ],
    )


def similar_to_etcg(evidence: Evidence) -> Passage:
    found = evidence.outcome("similar-to-etcg")
    start, growth = found.parts
    failing = evidence.readings_where("similar-to-etcg", FAILS)
    return Passage(
        f"**Yes**, up to 100,000 rounds: LOFA has {start[0].effect:.2f} of ETCG's regret at "
        f"T = 20,000, and from there its regret grows {growth[0].effect:.2f} times as much as "
        f"ETCG's, where we call 0.8 to 1.25 similar. The statement fails under {len(failing)} of "
        "the readings that rank by mean, because LOFA is then far ahead.",
        [
            found.outcome == HOLDS,
            len(failing) > 0,
            all(reading.lofa == "lofa-mean" for reading in failing),
            all(evidence.outcome("similar-to-etcg", each).high < 0.8 for each in failing),
        ],
    )


def dart_jumps(evidence: Evidence) -> Passage:
    found = evidence.outcome("dart-jumps")
    jumps = [test.effect for test in found.parts[0]]
    return Passage(
        "**Yes**. At each k there is a step from one T to the next at which DART's regret per "
        f"round grows by a factor of {min(jumps):.1f} to {max(jumps):.1f}.",
        [found.outcome == HOLDS],
    )


def dart_explores_more_with_k(evidence: Evidence) -> Passage:
    found = evidence.outcome("dart-explores-more-with-k")
    from_4 = [test.effect for test in found.parts[0] if test.from_k == 4]
    from_8 = [test.effect for test in found.parts[0] if test.from_k == 8]
    doubled = [effect for effect in from_8 if round(effect, 1) == 2]
    halved = [effect for effect in from_8 if round(effect, 1) == 0.5]
    return Passage(
        f"**No**: DART explores as long at k = 16 as at k = 4 ({max(from_4):.2f} times, at every "
        f"T). Only k = 8 differs: there it explores twice as long at {len(halved)} of the "
        f"{len(from_8)} horizons, and half as long at the other {len(doubled)}.",
        [
            found.outcome in (MIXED, FAILS),
            len({f"{effect:.2f}" for effect in from_4}) == 1,
            abs(max(from_4) - 1) < 0.05,
            len(doubled) + len(halved) == len(from_8),
        ],
    )


ANSWERS: dict[str, Callable[[Evidence], Passage]] = {
    "less-regret-than-etcg": less_regret_than_etcg,
    "less-regret-than-dart": less_regret_than_dart,
    "dart-ahead-at-large-k": dart_ahead_at_large_k,
    "higher-reward": higher_reward,
    "commit-before-dart": commit_before_dart,
    "etcg-rises-in-steps": etcg_rises_in_steps,
    "lofa-explores-less": lofa_explores_less,
    "similar-to-etcg": similar_to_etcg,
    "dart-jumps": dart_jumps,
    "dart-explores-more-with-k": dart_explores_more_with_k,
}
