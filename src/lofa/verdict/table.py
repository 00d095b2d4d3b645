"""Give each test of each statement its interval and verdict, under each reading: statements.csv."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.intervals import ALPHA, verdict
from lofa.analysis.tables import read_table, to_csv
from lofa.files import write_text
from lofa.verdict.effects import Runs, Test
from lofa.verdict.statements import STATEMENTS, Part

# Each statement has this chance of a wrong verdict on its averages, and the same on its cases.
RISK = ALPHA / len(STATEMENTS)
LOFAS = ("lofa", "lofa-mean")  # ranks nodes by marginal gain, and by mean reward
MEASURED = ["regret", "cumulative_reward", "explore_rounds", "rise_rounds", "step_height"]
COLUMNS = ["statement", "variant", "lofa", "k", "horizon", "verdict", "effect", "low", "high"]
COLUMNS += ["at_round", "from_k", "claimed_above", "claimed_below", "measure"]
TestFields = dict[str, Any]  # of one row of statements.csv


def judge_statements(table: pd.DataFrame, curves: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each test. A statement is left out unless all its parts can be tested."""
    rows = []
    for variant, lofa, runs in readings(table, curves):
        for name, statement in STATEMENTS.items():
            parts = statement.parts(runs)
            if all(part.cases for part in parts):
                key = {"statement": name, "variant": variant, "lofa": lofa}
                rows += [key | row for row in judge_parts(parts)]
    return pd.DataFrame(rows, columns=COLUMNS).round(4)


def judge_parts(parts: list[Part]) -> Iterator[TestFields]:
    """Share one RISK among a statement's averages and another among its cases (Bonferroni)."""
    ratios = sum(len(case.ratios) for part in parts for case in part.cases)
    for part in parts:
        if part.average:
            yield judge_test(part.average, part, RISK / len(parts))
        for (_, is_curve), cases in groupby(part.cases, lambda case: (case.k, bool(case.at_round))):
            rows = [judge_test(case, part, RISK / ratios) for case in cases]
            yield from landmarks(rows) if is_curve else rows


def landmarks(curve: list[TestFields]) -> list[TestFields]:
    """Keep a curve's lowest and highest point, and both ends of each stretch with one verdict."""
    kept = [min(curve, key=itemgetter("effect")), max(curve, key=itemgetter("effect"))]
    for _, alike in groupby(curve, itemgetter("verdict")):
        stretch = list(alike)
        kept += [stretch[0], stretch[-1]]
    rounds = {point["at_round"] for point in kept}
    return [point for point in curve if point["at_round"] in rounds]


def judge_test(test: Test, part: Part, risk: float) -> TestFields:
    interval = test.interval(risk)
    return {
        "k": test.k,
        "horizon": test.horizon,
        "verdict": verdict(interval, part.claimed),
        "effect": interval.effect,
        "low": interval.low,
        "high": interval.high,
        "at_round": test.at_round,
        "from_k": test.from_k,
        "claimed_above": part.claimed[0],
        "claimed_below": part.claimed[1],
        "measure": part.measure,
    }


def readings(table: pd.DataFrame, curves: pd.DataFrame) -> Iterator[tuple[str, str, Runs]]:
    """Yield each setting of the network with each version of LOFA that the study ran."""
    # A study without LOFA can still test what the paper says of ETCG and DART.
    lofas = [name for name in LOFAS if name in set(table.algorithm)] or ["lofa"]
    for variant, setting in table.groupby("variant", sort=False):
        setting_curves = curves[curves.variant == variant]
        for lofa in lofas:
            yield variant, lofa, Runs(_as_lofa(setting, lofa), _as_lofa(setting_curves, lofa))


def _as_lofa(rows: pd.DataFrame, version: str) -> pd.DataFrame:
    """Put one version of LOFA in the place of the learner that the statements call "lofa"."""
    if version == "lofa":
        return rows
    others = rows[rows.algorithm != "lofa"]
    return others.replace({"algorithm": {version: "lofa"}})


def statements_csv(runs: Path, reward: Path) -> str:
    table = read_table(runs, ["algorithm", "k", "horizon", *MEASURED])
    curves = read_table(reward, ["algorithm", "k", "round", "mean", "sd"])
    return to_csv(judge_statements(table, curves))


def write_statements(runs: Path, reward: Path, output: Path) -> None:
    write_text(output, statements_csv(runs, reward))
