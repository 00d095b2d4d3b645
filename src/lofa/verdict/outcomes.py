"""Sum up the verdicts of a statement's tests, in statements.csv, as its outcome under a reading."""

from collections import defaultdict
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import CONTRADICTED, INCONCLUSIVE, SUPPORTED
from lofa.verdict.effects import ALL

HOLDS, FAILS = "holds", "fails"
HOLDS_WHERE_CLEAR, FAILS_WHERE_CLEAR = "holds where clear", "fails where clear"
MIXED, UNDECIDED = "depends", "untold"
CASE = ["k", "from_k", "horizon", "at_round"]  # the columns that tell cases apart
COLUMNS = ["statement", "variant", "lofa", "outcome", "depends_on", "effect", "low", "high"]
COLUMNS += ["tests", "supported", "contradicted", "exceptions", "parts"]

Test = Any  # a row of statements.csv. A part is a list of them.


class Stretch(NamedTuple):
    """Rounds of a reward curve in which each stored point has the same verdict."""

    k: int
    verdict: str
    first: int
    last: int
    rounds: int  # since the stretch before it ended


def stretches(part: list[Test]) -> list[Stretch]:
    """Return the stretches of a part's curves. Its rows hold both ends of each."""
    found = []
    ends: dict[int, int] = defaultdict(int)  # by k
    points = filter(is_point, part)
    for (k, verdict), alike in groupby(points, lambda point: (int(point.k), point.verdict)):
        rounds = [int(point.at_round) for point in alike]
        found.append(Stretch(k, verdict, rounds[0], rounds[-1], rounds[-1] - ends[k]))
        ends[k] = rounds[-1]
    return found


def outcome(parts: list[list[Test]]) -> str:
    """All parts must hold. If they leave that open, go by whichever tests are clear."""
    verdicts = {part_verdict(part) for part in parts}
    if verdicts == {SUPPORTED}:
        return HOLDS
    if CONTRADICTED in verdicts:
        return FAILS
    clear = {test.verdict for part in parts for test in part} - {INCONCLUSIVE}
    if clear == {SUPPORTED}:
        return HOLDS_WHERE_CLEAR
    if clear == {CONTRADICTED}:
        return FAILS_WHERE_CLEAR
    return MIXED if clear else UNDECIDED


def part_verdict(part: list[Test]) -> str:
    """The average decides. A part without one needs all its cases to agree."""
    deciding = [test for test in part if is_average(test)] or part
    verdicts: set[str] = {test.verdict for test in deciding}
    return verdicts.pop() if len(verdicts) == 1 else INCONCLUSIVE


def is_average(test: Test) -> bool:
    return bool(test.k == ALL and test.horizon == ALL)


def is_point(test: Test) -> bool:
    """Tell a point of a reward curve from a test of whole runs."""
    return bool(pd.notna(test.at_round))


def exceptions(parts: list[list[Test]]) -> list[Test]:
    """Return the cases that clearly go against a statement's holding, or against its failing."""
    found = outcome(parts)
    if found == HOLDS:
        return [test for part in parts for test in part if test.verdict == CONTRADICTED]
    if found == FAILS:
        failing = [part for part in parts if part_verdict(part) == CONTRADICTED]
        return [test for part in failing for test in part if test.verdict == SUPPORTED]
    return []


def depends_on(parts: list[list[Test]]) -> list[str]:
    """Name each column of CASE that, changed alone, turns a clear case into its opposite."""
    clear = [test for part in parts for test in _aligned(part) if test.verdict != INCONCLUSIVE]
    names = []
    for column in CASE:
        fixed = ["measure", *(other for other in CASE if other != column)]
        verdicts = defaultdict(set)
        for test in clear:
            if not is_average(test):
                verdicts[tuple(str(getattr(test, name)) for name in fixed)].add(test.verdict)
        if any(len(found) > 1 for found in verdicts.values()):
            names.append(column)
    return sorted(names)


def _aligned(part: list[Test]) -> list[Test]:
    """Give each curve a point at each round at which any has one, so that they can be compared."""
    tests = [test for test in part if not is_point(test)]
    rounds = {test.at_round for test in part if is_point(test)}
    for stretch in stretches(part):
        point = part[-1]._replace(k=stretch.k, verdict=stretch.verdict)
        inside = [at for at in rounds if stretch.first <= at <= stretch.last]
        tests += [point._replace(at_round=at) for at in inside]
    return tests


def outcomes(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each statement under each reading of a statements.csv.

    `effect`, `low` and `high` are the first part's average, if it has one. The next four columns
    count tests, with a stretch of a curve as one, and `parts` has the tests themselves.
    """
    grouped: dict[tuple[str, str, str], dict[str, list[Test]]] = {}
    for test in table.itertuples():
        by_measure = grouped.setdefault((test.statement, test.variant, test.lofa), {})
        by_measure.setdefault(test.measure, []).append(test)
    rows = [_summed_up(list(by_measure.values())) for by_measure in grouped.values()]
    return pd.DataFrame(rows, columns=COLUMNS)


def _summed_up(parts: list[list[Test]]) -> dict[str, Any]:
    first = parts[0][0]
    verdicts = [test.verdict for part in parts for test in part if not is_point(test)]
    verdicts += [stretch.verdict for part in parts for stretch in stretches(part)]
    row = {
        "statement": first.statement,
        "variant": first.variant,
        "lofa": first.lofa,
        "outcome": outcome(parts),
        "depends_on": " ".join(depends_on(parts)),
        "tests": len(verdicts),
        "supported": verdicts.count(SUPPORTED),
        "contradicted": verdicts.count(CONTRADICTED),
        "exceptions": len(exceptions(parts)),
        "parts": parts,
    }
    if is_average(first):
        row |= {"effect": first.effect, "low": first.low, "high": first.high}
    return row
