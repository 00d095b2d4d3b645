"""The paper's ten statements about its results, in our words, and their tests: statements.csv.

A reading is one setting of the network with one version of LOFA. The intervals of a reading all
hold together at 95%, so that adding a reading to a study changes no other.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, product
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.claims import ABOVE, BELOW, MUCH_ABOVE, MUCH_BELOW, POSITIVE, SIMILAR, Claim
from lofa.analysis.intervals import Interval, Mean, quotient, total, verdict
from lofa.analysis.tables import read_table, to_csv
from lofa.analysis.verdicts import AVERAGE, Test, cases, joint_intervals, with_average
from lofa.files import write_text

LOFAS = ("lofa", "lofa-mean")  # heap keys as marginal gains, and as printed
OUTCOMES = FAILS, UNTOLD, DEPENDS, HOLDS = "fails", "untold", "depends", "holds"  # weakest first
ROUNDS = 10  # a reward curve is read at the end of each tenth of the run
COLUMNS = ["statement", "variant", "lofa", "k", "horizon", "verdict", *Interval._fields]
COLUMNS += ["at_round", "from_k", "claimed_above", "claimed_below", "measure"]


class Statement(NamedTuple):
    text: str
    parts: list[Claim]  # all must hold
    where: str = "section 4.3"  # of the paper
    open: bool = False  # the paper names no T, k or round, so no average may stand for them


def _part(measure: str, *test: Any, **where: Any) -> Claim:
    return Claim("", measure, *test, **where)


# fmt: off
STATEMENTS = {
    "less-regret-than-etcg": Statement("LOFA has less regret than ETCG", [
        _part("LOFA's regret / ETCG's", "ratio", "regret", ("lofa", "etcg"), BELOW)],
        where="abstract, section 4.3"),
    "less-regret-than-dart": Statement("At k = 4 and 8, LOFA has less regret than DART", [
        _part("LOFA's regret / DART's", "ratio", "regret", ("lofa", "dart"), BELOW, ks=(4, 8))]),
    "dart-ahead-at-large-k": Statement("At k = 16, DART has slightly less regret than LOFA", [
        _part("DART's regret / LOFA's", "ratio", "regret", ("dart", "lofa"), BELOW, ks=(16,))],
        open=True),
    "higher-reward": Statement("LOFA earns more per round than ETCG and DART", [
        _part(f"LOFA's reward / {name.upper()}'s", "rounds", "cumulative_reward", ("lofa", name),
              ABOVE, "plotted") for name in ("etcg", "dart")],
        where="abstract, sections 1.2 and 5", open=True),
    "commit-before-dart": Statement("LOFA and ETCG settle much sooner than DART", [
        _part(f"{name.upper()}'s rounds of exploration / DART's", "ratio", "explore_rounds",
              (name, "dart"), MUCH_BELOW, "plotted") for name in ("lofa", "etcg")]),
    "etcg-rises-in-steps": Statement("ETCG's reward rises in steps", [
        _part("ETCG's step in reward", "level", "step_height", ("etcg",), POSITIVE, "plotted")]),
    "lofa-explores-less": Statement("LOFA explores less than ETCG, and so rises more steeply", [
        _part("LOFA's rounds of exploration / ETCG's", "ratio", "explore_rounds",
              ("lofa", "etcg"), BELOW),
        _part("LOFA's rounds to 90% of its final reward / ETCG's", "ratio", "rise_rounds",
              ("lofa", "etcg"), BELOW, "plotted")]),
    "similar-to-etcg": Statement(
        "LOFA and ETCG do similarly at small T, and have a similar pattern at every T", [
        _part("LOFA's regret / ETCG's at the smallest T", "ratio", "regret",
              ("lofa", "etcg"), SIMILAR, "smallest"),
        _part("The growth of LOFA's regret from the smallest T / that of ETCG's", "pattern",
              "regret", ("lofa", "etcg"), SIMILAR)]),
    "dart-jumps": Statement("DART's regret jumps as T grows", open=True, parts=[
        _part("The largest factor by which DART's regret per round grows from one T to the next",
              "jump", "regret", ("dart",), MUCH_ABOVE)]),
    "dart-explores-more-with-k": Statement("DART explores much longer as k grows", [
        _part("DART's rounds of exploration / those at a smaller k", "larger k", "explore_rounds",
              ("dart",), MUCH_ABOVE)], open=True),
}
# fmt: on


def judge_statements(runs: pd.DataFrame, reward: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each test under each reading. A statement needs all its parts tested."""
    rows, lofas = [], [name for name in LOFAS if name in set(runs.algorithm)] or LOFAS[:1]
    for (variant, setting), lofa in product(runs.groupby("variant", sort=False), lofas):
        curves, tests = reward[reward.variant == variant], []
        for name, statement in STATEMENTS.items():
            found = [list(_tests(part, lofa, setting, curves)) for part in statement.parts]
            for part, own in zip(statement.parts, found, strict=True) if all(found) else []:
                averaged = not statement.open and part.test != "pattern"
                tests += [(name, part, test) for test in (with_average(own) if averaged else own)]
        intervals = joint_intervals([test for _, _, test in tests])
        for (name, part, test), interval in zip(tests, intervals, strict=True):
            result = test.k, test.horizon, verdict(interval, part.claimed), *interval
            about = test.at_round, test.from_k, *part.claimed, part.statement
            rows.append((name, variant, lofa, *result, *about))
    return pd.DataFrame(rows, columns=COLUMNS).round(4)


def _tests(part: Claim, lofa: str, runs: pd.DataFrame, curves: pd.DataFrame) -> Iterator[Test]:
    part = replace(part, algorithms=tuple(lofa if n == "lofa" else n for n in part.algorithms))
    tests = list(cases(part, runs))
    if part.test == "pattern":
        yield from _growth_with_horizon(tests)
    elif part.test == "larger k":  # each two k, at each horizon
        for small, large in combinations(tests, 2):
            if small.horizon == large.horizon:
                yield large._replace(pairs=[(large.pairs[0][0], small.pairs[0][0])], from_k=small.k)
    else:
        yield from tests
    if part.test == "rounds":  # besides the whole run
        for test in tests:
            yield from _along_the_curves(test, part.algorithms, curves[curves.k == test.k])


def _growth_with_horizon(tests: list[Test]) -> Iterator[Test]:
    """Compare the ratio of two learners, summed over k, with that at the smallest horizon."""

    def ratio(*horizons: Any) -> Mean:
        pairs = [test.pairs[0] for test in tests if test.horizon in horizons]
        return quotient(*map(total, zip(*pairs, strict=True)))

    horizons = sorted({test.horizon for test in tests})
    if later := horizons[1:]:
        for name, these in [(AVERAGE, later), *((each, [each]) for each in later)]:
            yield Test(AVERAGE, name, [(ratio(*these), ratio(horizons[0]))])


def _along_the_curves(test: Test, learners: tuple[str, ...], curves: Any) -> Iterator[Test]:
    """Compare two learners' moving averages of the reward, as the paper's figures show them."""
    one, other = (curves[curves.algorithm == name] for name in learners)
    count = test.pairs[0][0].freedom + 1  # of runs
    for place in sorted({len(one) * tenth // ROUNDS for tenth in range(1, ROUNDS + 1)} - {0}):
        points = one.iloc[place - 1], other.iloc[place - 1]
        top, bottom = (Mean(point["mean"], point.sd**2 / count, count - 1) for point in points)
        yield test._replace(pairs=[(top, bottom)], at_round=points[0]["round"])


def outcome(tests: pd.DataFrame) -> str:
    """Judge one part of a statement under one reading: by its average, or else by its cases."""
    if {"supported", "contradicted"} <= set(tests.verdict):
        return DEPENDS
    averages = tests[(tests.k == AVERAGE) & (tests.horizon == AVERAGE)]
    verdicts = (tests if averages.empty else averages).verdict
    if (verdicts == "supported").mean() > 0.5:
        return HOLDS
    return FAILS if (verdicts == "contradicted").all() else UNTOLD


def statements_csv(runs: Path, reward: Path) -> str:
    measured = (part.column for statement in STATEMENTS.values() for part in statement.parts)
    table = read_table(runs, ["algorithm", "k", "horizon", *measured])
    return to_csv(judge_statements(table, read_table(reward, ["k", "round", "mean", "sd"])))


def write_statements(runs: Path, reward: Path, output: Path) -> None:
    write_text(output, statements_csv(runs, reward))
