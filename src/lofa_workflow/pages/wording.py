"""Words for the tests and outcomes of statements. None of them comes from a user's text."""

import math
from itertools import groupby
from operator import attrgetter
from typing import Any

from lofa.analysis.intervals import CONTRADICTED, SUPPORTED
from lofa.verdict.effects import ALL
from lofa.verdict.outcomes import (
    FAILS,
    FAILS_WHERE_CLEAR,
    HOLDS,
    HOLDS_WHERE_CLEAR,
    MIXED,
    UNDECIDED,
    Stretch,
    Test,
    exceptions,
    is_average,
    stretches,
)
from lofa.verdict.table import RISK
from lofa_workflow.formatting import listed, number

CONFIDENCE = f"{1 - RISK:.1%}"  # of the average of a statement that has one part
OUTCOMES = {  # each as an answer to "Do we find it?"
    HOLDS: "Yes",
    HOLDS_WHERE_CLEAR: "Holds wherever it is clear",
    MIXED: "Partly",
    UNDECIDED: "Cannot be told",
    FAILS_WHERE_CLEAR: "Fails wherever it is clear",
    FAILS: "No",
}
# Another experiment than the paper's can neither confirm nor refute it.
OUTCOMES_ELSEWHERE = OUTCOMES | {
    HOLDS: "Carries over",
    HOLDS_WHERE_CLEAR: "Carries over where clear",
    FAILS_WHERE_CLEAR: "Differs where clear",
    FAILS: "Does not carry over",
}
NAMED_CASES = 2  # of more, one is given as an example


def count(found: Any) -> str:
    """Return the count that belongs beside an outcome, if any. `found` is a row of `outcomes`."""
    if found.exceptions:
        return f"on average, except {_where(exceptions(found.parts))}"
    curves = [stretch for part in found.parts for stretch in stretches(part)]
    if curves and found.outcome in (MIXED, HOLDS_WHERE_CLEAR, FAILS_WHERE_CLEAR):
        ahead, behind = _share(curves, SUPPORTED), _share(curves, CONTRADICTED)
        return f"clearly ahead in {ahead} of the rounds, and behind in {behind}"
    if found.outcome == MIXED:
        return f"{found.supported} for, {found.contradicted} against, of {found.tests} tests"
    if found.outcome in (HOLDS_WHERE_CLEAR, FAILS_WHERE_CLEAR):
        return f"in {found.supported + found.contradicted} of {found.tests} tests"
    return ""


def _share(curves: list[Stretch], verdict: str) -> str:
    rounds = sum(stretch.rounds for stretch in curves if stretch.verdict == verdict)
    share = rounds / sum(stretch.rounds for stretch in curves)
    return "less than 1%" if 0 < share < 0.01 else f"{share:.0%}"


def _where(cases: list[Test]) -> str:
    if len(cases) == 1:
        return f"at {case_name(cases[0])}"
    ks = [k for k in dict.fromkeys(test.k for test in cases) if k != ALL]
    return f"in {len(cases)} cases, at k = {listed(ks)}" if ks else f"in {len(cases)} cases"


def case_name(test: Test) -> str:
    words = []
    if test.from_k > 0:
        words.append(f"k = {test.k} against {test.from_k:.0f}")
    elif test.k != ALL:
        words.append(f"k = {test.k}")
    if test.horizon != ALL:
        words.append(f"T = {int(test.horizon):,}")
    return ", ".join(words) or "the average"


def effect(test: Test) -> str:
    """Write a test's effect, and its interval if it has one."""
    if not math.isfinite(test.effect):
        return "not measurable"
    if not 0 < test.high - test.low < math.inf:
        return number(test.effect)
    return f"{number(test.effect)} ({number(test.low)} to {number(test.high)})"


def measured(part: list[Test]) -> str:
    """Say what a part's effect is, and what the statement needs it to be."""
    first = part[0]
    effects = [test.effect for test in part if not math.isnan(test.effect)]
    if not effects:
        found = "cannot be measured in these runs"
    elif is_average(first):
        found = f"is {effect(first)} on average"
    elif len(part) == 1:
        found = f"is {effect(first)}"
    else:
        found = f"runs from {number(min(effects))} to {number(max(effects))}"
    return f"{first.measure} {found}. The statement needs it {_claimed(first)}."


def _claimed(test: Test) -> str:
    if math.isinf(test.claimed_above):
        return f"below {test.claimed_below:g}"
    if math.isinf(test.claimed_below):
        return f"above {test.claimed_above:g}"
    return f"between {test.claimed_above:g} and {test.claimed_below:g}"


def clear_cases(part: list[Test]) -> str:
    """Count a part's clear cases, and name those that fail."""
    cases = [test for test in part if not is_average(test)]
    holding = [test for test in cases if test.verdict == SUPPORTED]
    failing = [test for test in cases if test.verdict == CONTRADICTED]
    start = f"Of {len(cases)} cases, it clearly"
    if len(cases) < 2:
        return ""
    if holding and failing:
        return f"{start} holds in {_named(holding)} and fails in {_named(failing)}."
    if failing:
        return f"{start} fails in {_named(failing)}."
    if holding:
        return f"{start} holds in {len(holding)}."
    return f"None of its {len(cases)} cases is clear on its own."


def clear_stretches(curves: list[Stretch]) -> str:
    """Say how much of a part's curves is clear each way, and name each k's longest stretch."""
    sentences = []
    for verdict, word in (SUPPORTED, "holds"), (CONTRADICTED, "fails"):
        if longest := longest_stretches(curves, verdict):
            start = f"It clearly {word} in {_share(curves, verdict)} of the curves' rounds"
            where = listed(map(stretch_name, longest))
            sentences.append(f"{start}, for longest in rounds {where}.")
    return " ".join(sentences) or "No point of the reward curves is clear."


def longest_stretches(curves: list[Stretch], verdict: str) -> list[Stretch]:
    """Return the longest stretch with this verdict at each k that has one."""
    alike = [stretch for stretch in curves if stretch.verdict == verdict]
    return [max(own, key=attrgetter("rounds")) for _, own in groupby(alike, attrgetter("k"))]


def stretch_name(stretch: Stretch) -> str:
    end = f" to {stretch.last:,}" if stretch.last > stretch.first else ""
    return f"{stretch.first:,}{end} at k = {stretch.k}"


def _named(cases: list[Test]) -> str:
    names = [f"{number(test.effect)} at {case_name(test)}" for test in cases]
    if len(cases) > NAMED_CASES:
        return f"{len(cases)} (such as {names[-1]})"
    return f"{len(cases)} ({'; '.join(names)})"
