"""Test each claim on a table of runs, with intervals that all hold together at 95%."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lofa.analysis.claims import CLAIMS, Claim
from lofa.analysis.intervals import Interval, Mean, mean_interval, ratio_interval, total, verdict
from lofa.analysis.tables import read_table, to_csv
from lofa.files import write_text

ALPHA = 0.05
AVERAGE = "all"  # in place of k and horizon: the test on the sums over the claim's whole grid
COLUMNS = ["claim", "verdict", "k", "horizon", *Interval._fields]
COLUMNS += ["claimed_above", "claimed_below", "measure", "variant", "stronger_than_paper"]
ONE = Mean(1, 0, 1)


class Test(NamedTuple):
    """The effect is the largest of the ratios of these pairs. Only a jump has several."""

    k: int | str
    horizon: int | str
    pairs: list[tuple[Mean, Mean]]
    at_round: int | None = None  # None: the whole run
    from_k: int | str | None = None  # the smaller k of two that are compared


def judge(runs: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each claim on average, then one for each of its k and horizons."""
    tests = [
        (variant, claim, test)
        for variant, setting in runs.groupby("variant", sort=False)
        for claim in CLAIMS
        for test in with_average(list(cases(claim, setting)))
    ]
    rows, intervals = [], joint_intervals([test for _, _, test in tests])
    for (variant, claim, test), interval in zip(tests, intervals, strict=True):
        found = verdict(interval, claim.claimed), test.k, test.horizon, *interval
        rows.append((claim.name, *found, *claim.claimed, claim.measure, variant, claim.stronger))
    return pd.DataFrame(rows, columns=COLUMNS).round(4)


def joint_intervals(tests: list[Test]) -> Iterator[Interval]:
    """Yield each test's interval, widened by Bonferroni's rule so that all hold together."""
    alpha = ALPHA / max(1, sum(len(test.pairs) for test in tests))
    for test in tests:
        intervals = [
            mean_interval(top, alpha) if bottom is ONE else ratio_interval(top, bottom, alpha)
            for top, bottom in test.pairs
        ]
        yield Interval(*np.fmax.reduce(intervals))


def cases(claim: Claim, runs: pd.DataFrame) -> Iterator[Test]:
    """Yield the claim's test for each k and horizon of one setting that it is about."""
    if not set(claim.algorithms) <= set(runs.algorithm):
        return
    ks = [k for k in sorted(set(runs.k)) if claim.ks is None or k in claim.ks]
    horizons = sorted(set(runs.horizon))
    if claim.horizons == "smallest":
        horizons = horizons[:1]
    elif claim.horizons == "plotted":
        horizons = sorted(set(runs.horizon[runs.rise_rounds.notna()]))
    groups = runs.groupby(["algorithm", "k", "horizon"])[claim.column]
    means: dict[Any, Mean] = {key: Mean.of(values) for key, values in groups}
    first, second = claim.algorithms[0], claim.algorithms[-1]

    if claim.test == "jump":
        for k in ks if len(horizons) > 1 else []:
            per_round = [means[first, k, horizon].times(1 / horizon) for horizon in horizons]
            yield Test(k, AVERAGE, [(later, earlier) for earlier, later in pairwise(per_round)])
    elif claim.test == "growth":
        for horizon in horizons if len(ks) > 1 else []:
            pair = means[first, ks[-1], horizon], means[first, ks[0], horizon]
            yield Test(AVERAGE, horizon, [pair])
    else:
        for k in ks:
            for horizon in horizons:
                bottom = ONE if claim.test == "level" else means[second, k, horizon]
                yield Test(k, horizon, [(means[first, k, horizon], bottom)])


def with_average(tests: list[Test]) -> list[Test]:
    if not tests:
        return []
    pairs = []
    for aligned in zip(*(test.pairs for test in tests), strict=True):
        tops, bottoms = zip(*aligned, strict=True)
        top, bottom = (total(means).times(1 / len(tests)) for means in (tops, bottoms))
        pairs.append((top, ONE if bottoms[0] is ONE else bottom))
    return [Test(AVERAGE, AVERAGE, pairs), *tests]


def overview(claims: pd.DataFrame) -> pd.DataFrame:
    """Return each claim's verdict on average, with how many of its cases got each verdict."""
    average = (claims.k == AVERAGE) & (claims.horizon == AVERAGE)
    table = claims[average].set_index(["variant", "claim"])
    for name in ("supported", "inconclusive", "contradicted"):
        found = claims[~average & (claims.verdict == name)]
        table[name] = found.groupby(["variant", "claim"]).size().reindex(table.index, fill_value=0)
    statements = {claim.name: claim.statement for claim in CLAIMS}
    return table.reset_index().assign(statement=lambda rows: rows.claim.map(statements))


def claims_csv(runs: Path) -> str:
    table = read_table(runs, ["algorithm", "k", "horizon", *(claim.column for claim in CLAIMS)])
    claims = judge(table)
    return to_csv(claims if any(table.variant) else claims.drop(columns="variant"))


def write_claims(runs: Path, output: Path) -> None:
    write_text(output, claims_csv(runs))
