"""What the report says of each of the ten statements, after the word that its outcome gives.

Each passage takes its numbers from the tables, and lists what its words assume of them.
"""

from collections.abc import Callable
from typing import NamedTuple

from lofa.analysis.intervals import CONTRADICTED, INCONCLUSIVE, SUPPORTED
from lofa.verdict.outcomes import FAILS, HOLDS, MIXED, exceptions, is_point, stretches
from lofa.verdict.statements import CURVE_HORIZON
from lofa_workflow.formatting import listed
from lofa_workflow.pages.report_evidence import KS, LONG, READINGS, Evidence
from lofa_workflow.pages.wording import CONFIDENCE, longest_stretches, stretch_name

MARK = "**⚠ The tables no longer support this:**"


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
    return Passage(
        f"The ratio is {main.effect:.2f} ({CONFIDENCE} interval: {main.low:.2f} to "
        f"{main.high:.2f}). Summed over the horizons to a million, it is {long.effect:.2f}.",
        [main.outcome == HOLDS],
    )


def less_regret_than_dart(evidence: Evidence) -> Passage:
    at_4 = evidence.regret_ratio("lofa", "dart", k=4)
    at_8 = evidence.regret_ratio("lofa", "dart", k=8)
    tuned = [evidence.regret_ratio("lofa", "tuned dart", k=k) for k in (4, 8)]
    return Passage(
        f"The ratio is {at_4.effect:.2f} at k = 4, and {at_8.effect:.2f} at k = 8. Tuning DART "
        "reverses this.",
        [evidence.outcome("less-regret-than-dart").outcome == HOLDS, all(r.low > 1 for r in tuned)],
    )


def dart_ahead_at_large_k(evidence: Evidence) -> Passage:
    (tests,) = evidence.outcome("dart-ahead-at-large-k").parts
    first, *middle, last = tests
    effects = [test.effect for test in middle]
    return Passage(
        f"DART has {1 - first.effect:.0%} less regret at T = 20,000 and is level at 100,000, but "
        f"has {min(effects) - 1:.0%} to {max(effects) - 1:.0%} more in between.",
        [
            first.verdict == SUPPORTED,
            all(test.verdict == CONTRADICTED for test in middle),
            last.verdict == INCONCLUSIVE,
        ],
    )


def higher_reward(evidence: Evidence) -> Passage:
    found = evidence.outcome("higher-reward")
    etcg, dart = found.parts
    clear = [each for each in stretches(etcg) if each.verdict != INCONCLUSIVE]
    ahead = dict.fromkeys(KS, 0)  # rounds, among the first 20,000
    for each in clear:
        if each.verdict == SUPPORTED:
            ahead[each.k] += max(0, each.rounds - max(0, each.last - 20_000))
    behind = longest_stretches(clear, CONTRADICTED)
    at_4, at_8, at_16 = (test for test in dart if not is_point(test))
    endings = {each.k: each for each in stretches(dart)}.values()
    runs = evidence.runs["power"]
    settles = {k: runs.mean("explore_rounds", "dart", k, CURVE_HORIZON).value for k in KS}
    return Passage(
        "LOFA is ahead of ETCG for most of the first 20,000 rounds, and after round "
        f"{max(each.last for each in clear):,} neither is clearly ahead. But it is far behind in "
        f"rounds {listed(map(stretch_name, behind))}, where ETCG is already choosing its second "
        f"node. Over a whole run it earns {at_4.effect - 1:.0%} more than DART at k = 4, "
        f"{at_8.effect - 1:.0%} more at k = 8, and about the same at k = 16. But once DART has "
        "settled, DART earns more at each k.",
        [
            found.outcome == MIXED,
            min(ahead.values()) > 10_000,
            len(behind) == len(KS),
            at_4.verdict == at_8.verdict == SUPPORTED,
            at_16.verdict == INCONCLUSIVE,
            all(each.verdict == CONTRADICTED for each in endings),
            all(each.first <= settles[each.k] + 200 for each in endings),  # two points
        ],
    )


def commit_before_dart(evidence: Evidence) -> Passage:
    found = evidence.outcome("commit-before-dart")
    lofa, etcg = found.parts
    at_16 = etcg[-1]
    rounds = [
        evidence.split(name, horizons=[CURVE_HORIZON]).explore_rounds
        for name in ("tuned dart", "lofa", "etcg")
    ]
    return Passage(
        f"At T = 100,000, LOFA explores for {lofa[0].effect:.2f} of DART's rounds on average, and "
        f"ETCG for {etcg[0].effect:.2f}. The exception is ETCG at k = 16, which settles sooner, "
        f"but not much ({at_16.effect:.2f}). Tuned DART settles sooner than untuned LOFA and ETCG, "
        "on average.",
        [
            found.outcome == HOLDS,
            [test.Index for test in exceptions(found.parts)] == [at_16.Index],
            at_16.high < 1,
            rounds[0] < min(rounds[1:]),
        ],
    )


def etcg_rises_in_steps(evidence: Evidence) -> Passage:
    found = evidence.outcome("etcg-rises-in-steps")
    _, at_4, _, at_16 = found.parts[0]
    return Passage(
        f"A typical step reaches a further {at_4.effect:.1%} of the nodes at k = 4, and "
        f"{at_16.effect:.1%} at k = 16.",
        [found.outcome == HOLDS],
    )


def lofa_explores_less(evidence: Evidence) -> Passage:
    explores, rises = evidence.outcome("lofa-explores-less").parts
    return Passage(
        f"LOFA explores for {explores[0].effect:.2f} of ETCG's rounds, and needs "
        f"{rises[0].effect:.2f} as many to reach 90% of its final reward. The statement holds "
        "under all the readings that we tried.",
        [evidence.readings_where("lofa-explores-less", HOLDS) == READINGS],
    )


def similar_to_etcg(evidence: Evidence) -> Passage:
    found = evidence.outcome("similar-to-etcg")
    start = found.parts[0][0]
    end = evidence.regret_ratio("lofa", "etcg", horizons=[CURVE_HORIZON])
    return Passage(
        f"LOFA has {start.effect:.2f} of ETCG's regret at T = 20,000, and {end.effect:.2f} at "
        "100,000. We call 0.8 to 1.25 similar.",
        [found.outcome == HOLDS],
    )


def dart_jumps(evidence: Evidence) -> Passage:
    found = evidence.outcome("dart-jumps")
    jumps = [test.effect for test in found.parts[0]]
    return Passage(
        "At each k, there is a step from one T to the next at which DART's regret per round grows "
        f"by a factor of {min(jumps):.1f} to {max(jumps):.1f}.",
        [found.outcome == HOLDS],
    )


def dart_explores_more_with_k(evidence: Evidence) -> Passage:
    found = evidence.outcome("dart-explores-more-with-k")
    from_4, from_8 = ([test.effect for test in part] for part in found.parts)
    doubled = [effect for effect in from_8 if round(effect, 1) == 2]
    halved = [effect for effect in from_8 if round(effect, 1) == 0.5]
    return Passage(
        "With the constants that we took, "
        f"DART explores as long at k = 16 as at k = 4 ({max(from_4):.2f} times, at every T). "
        f"Against k = 8, it explores twice as long at {len(doubled)} horizons, and half as long at "
        f"the other {len(halved)}.",
        [
            found.outcome == FAILS,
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
