"""The committed tables behind the replication report, and the numbers that it takes from them."""

from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import ALPHA, Interval
from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa.verdict.effects import ALL, Runs, average
from lofa.verdict.outcomes import outcomes
from lofa.verdict.table import COLUMNS, MEASURED

REPORT = Path("results/README.md")
JUDGED = ("paper", "power", "sensitivity", "long")  # the studies that test the statements
STUDIES = (*JUDGED, "tuned")
DART_DECISIONS = Path("results/sensitivity/dart_decisions.csv")
PAPER_CLAIMS = Path("results/paper/claims.csv")
SOURCES = [Path("results", study, "runs.csv") for study in STUDIES]
SOURCES += [Path("results", study, "greedy.csv") for study in STUDIES]
SOURCES += [Path("results", study, "statements.csv") for study in JUDGED]
SOURCES += [DART_DECISIONS, PAPER_CLAIMS]
RESTORE = "Restore it from git, or run: snakemake --cores 8 replication"

MAIN_SETTING = "directed-0.1"  # of the studies that have only one
SETTINGS = {
    MAIN_SETTING: "Directed, 0.1",
    "directed-weighted": "Directed, 1 / in-degree",
    "undirected-0.1": "Undirected, 0.1",
    "undirected-weighted": "Undirected, 1 / in-degree",
}
RANKINGS = {"lofa": "by gain", "lofa-mean": "by mean"}
KS = (4, 8, 16)
# Ten runs say little of one horizon, so those of `long` are summed in bands.
BAND_ENDS = (100_000, 200_000, 400_000, 700_000, 1_000_000)
BANDS = [list(range(start + 20_000, end + 1, 20_000)) for start, end in pairwise(BAND_ENDS)]
LONGEST = BANDS[-1]


class Reading(NamedTuple):
    study: str
    variant: str
    lofa: str

    @property
    def name(self) -> str:
        name = f"{SETTINGS[self.variant]}, {RANKINGS[self.lofa]}"
        return name + {"power": " (main)", "long": ", to a million"}.get(self.study, "")


MAIN = Reading("power", MAIN_SETTING, "lofa")
TEN_RUNS = Reading("paper", MAIN_SETTING, "lofa")
BY_MEAN = Reading("sensitivity", MAIN_SETTING, "lofa-mean")
UNDIRECTED = Reading("sensitivity", "undirected-0.1", "lofa")
UNDIRECTED_WEIGHTED = Reading("sensitivity", "undirected-weighted", "lofa")
LONG = Reading("long", MAIN_SETTING, "lofa")
LONG_BY_MEAN = Reading("long", MAIN_SETTING, "lofa-mean")
OTHERS = [
    Reading("sensitivity", variant, lofa)
    for variant in SETTINGS
    for lofa in RANKINGS
    if (variant, lofa) != (MAIN.variant, MAIN.lofa)
]
READINGS = [MAIN, *OTHERS, LONG, LONG_BY_MEAN]
# `long` keeps no reward curves at T = 100,000. These studies do, and have its runs at that T.
CURVES_OF = {LONG: TEN_RUNS, LONG_BY_MEAN: BY_MEAN}


class Split(NamedTuple):
    """Where a learner's regret arises. Each number is a mean over runs."""

    explore_rounds: float
    while_exploring: float
    after_settling: float
    share_of_greedy: float  # the reward of its final set

    @property
    def regret(self) -> float:
        return self.while_exploring + self.after_settling


class Evidence:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.tables: dict[str, pd.DataFrame] = {}  # each study's runs, with greedy's `value`
        self.greedy: dict[str, pd.DataFrame] = {}
        self._outcomes: dict[tuple[str, Reading], Any] = {}
        for study in STUDIES:
            self._read_runs(study)
        for study in JUDGED:
            self._read_outcomes(study)
        self.runs = {study: Runs(self.tables[study]) for study in ("paper", "long")}
        # The tuned learners have labels of their own, and are compared with those of `power`.
        self.runs["power"] = Runs(pd.concat([self.tables["power"], self.tables["tuned"]]))
        self.dart_decisions = read_table(
            root / DART_DECISIONS, ["runs", "runs_accepting", "runs_rejecting"]
        )

    def _read_runs(self, study: str) -> None:
        folder = self.root / "results" / study
        needed = ["algorithm", "k", "horizon", "seed", "seed_set_reward", "rewards_sha256"]
        runs = read_table(folder / "runs.csv", needed + MEASURED)
        greedy = read_table(folder / "greedy.csv", ["k", "value", "nodes"])
        self.greedy[study] = greedy
        self.tables[study] = runs.merge(greedy[["variant", "k", "value"]], on=["variant", "k"])

    def _read_outcomes(self, study: str) -> None:
        path = self.root / "results" / study / "statements.csv"
        tests = read_table(path, ["effect", "low", "high"])
        if not set(COLUMNS) <= set(tests):
            raise LofaError(f"{path} lacks a column. {RESTORE}")
        for found in outcomes(tests).itertuples():
            reading = Reading(study, found.variant or MAIN_SETTING, found.lofa)
            self._outcomes[found.statement, reading] = found

    def outcome(self, statement: str, reading: Reading = MAIN) -> Any:
        """Return a row of `lofa.verdict.outcomes.outcomes`."""
        if (statement, reading) not in self._outcomes:
            reading = CURVES_OF.get(reading, reading)
        if (statement, reading) not in self._outcomes:
            path = self.root / "results" / reading.study / "statements.csv"
            what = f"{statement} for {reading.lofa} on {reading.variant}"
            raise LofaError(f"{path} has no test of {what}. {RESTORE}")
        return self._outcomes[statement, reading]

    def readings_where(self, statement: str, *wanted: str) -> list[Reading]:
        """Return the readings under which a statement has one of the `wanted` outcomes."""
        return [each for each in READINGS if self.outcome(statement, each).outcome in wanted]

    def seeds(self, study: str) -> int:
        return int(self.tables[study].seed.nunique())

    def regret_ratio(
        self,
        learner: str,
        rival: str,
        study: str = "power",
        k: int | None = None,
        horizons: list[int] | None = None,
    ) -> Interval:
        """Return a learner's summed regret over a rival's, with a plain 95% interval."""
        ks = (k,) if k else None
        overall = average(self.runs[study].ratios("regret", learner, rival, ks, horizons))
        if overall is None:
            path = self.root / "results" / study / "runs.csv"
            raise LofaError(f"{path} lacks runs that the report needs. {RESTORE}")
        return overall.interval(ALPHA)

    def split(self, learner: str, study: str = "power", horizons: list[int] | None = None) -> Split:
        """After settling, a run loses greedy's reward less its final set's, in each round left."""
        runs = self.runs[study].table
        runs = runs[runs.algorithm == learner]
        if horizons:
            runs = runs[runs.horizon.isin(horizons)]
        after = (runs.horizon - runs.explore_rounds) * (runs.value - runs.seed_set_reward)
        return Split(
            explore_rounds=runs.explore_rounds.mean(),
            while_exploring=(runs.regret - after).mean(),
            after_settling=after.mean(),
            share_of_greedy=(runs.seed_set_reward / runs.value).mean(),
        )

    def ratio_under_one_correction(self) -> Any:
        """Return the ten runs' ratio to ETCG when all tests share one risk, as in claims.csv."""
        claims = read_table(self.root / PAPER_CLAIMS, ["claim", "low", "high"])
        return claims[(claims.claim == "lofa-regret-below-etcg") & (claims.k == ALL)].iloc[0]
