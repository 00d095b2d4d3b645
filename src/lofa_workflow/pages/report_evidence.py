"""The committed tables behind the replication report, and the numbers that it takes from them."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import ALPHA, Interval
from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa.verdict.effects import ALL, Runs, average
from lofa.verdict.outcomes import outcomes
from lofa.verdict.statements import STATEMENTS
from lofa.verdict.table import COLUMNS, MEASURED

REPORT = Path("results/README.md")
STUDIES = ("paper", "power", "sensitivity", "long")
DART_DECISIONS = Path("results/sensitivity/dart_decisions.csv")
PAPER_CLAIMS = Path("results/paper/claims.csv")
TABLES = ("runs.csv", "greedy.csv", "statements.csv")  # that are read of each study
SOURCES = [Path("results", study, table) for study in STUDIES for table in TABLES]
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
# Ten runs say little of one horizon, so those of `long` are summed up to each of these.
BAND_ENDS = (200_000, 400_000, 700_000, 1_000_000)


class Reading(NamedTuple):
    study: str
    variant: str
    lofa: str

    @property
    def name(self) -> str:
        if self.study == "long":
            return "Main, with T up to a million"
        name = f"{SETTINGS[self.variant]}, {RANKINGS[self.lofa]}"
        return f"{name} (main)" if self.study == "power" else name


MAIN = Reading("power", MAIN_SETTING, "lofa")
LONG = Reading("long", MAIN_SETTING, "lofa")
OTHERS = [
    Reading("sensitivity", variant, lofa)
    for variant in SETTINGS
    for lofa in RANKINGS
    if (variant, lofa) != (MAIN.variant, MAIN.lofa)
]
READINGS = [MAIN, *OTHERS, LONG]


class Band(NamedTuple):
    """LOFA's regret over ETCG's, summed over k and over some horizons of one study."""

    study: str
    horizons: list[int]
    ratio: Interval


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
            self._read(study)
        self.runs = {study: Runs(self.tables[study]) for study in ("paper", "power", "long")}
        self.dart_decisions = read_table(
            root / DART_DECISIONS, ["runs", "runs_accepting", "runs_rejecting"]
        )

    def _read(self, study: str) -> None:
        folder = self.root / "results" / study
        needed = ["algorithm", "k", "horizon", "seed", "seed_set_reward", "rewards_sha256"]
        runs = read_table(folder / "runs.csv", needed + MEASURED)
        greedy = read_table(folder / "greedy.csv", ["k", "value", "nodes"])
        self.greedy[study] = greedy
        self.tables[study] = runs.merge(greedy[["variant", "k", "value"]], on=["variant", "k"])
        tests = read_table(folder / "statements.csv", ["effect", "low", "high"])
        if not set(COLUMNS) <= set(tests):
            raise LofaError(f"{folder / 'statements.csv'} lacks a column. {RESTORE}")
        for found in outcomes(tests).itertuples():
            reading = Reading(study, found.variant or MAIN_SETTING, found.lofa)
            self._outcomes[found.statement, reading] = found

    def source(self, statement: str, reading: Reading) -> Reading:
        """`long` kept no reward curves at T = 100,000. Its runs there are those of `paper`."""
        if reading == LONG and (statement, LONG) not in self._outcomes:
            return LONG._replace(study="paper")
        return reading

    def outcome(self, statement: str, reading: Reading = MAIN) -> Any:
        """Return a row of `lofa.verdict.outcomes.outcomes`."""
        source = self.source(statement, reading)
        if (statement, source) not in self._outcomes:
            path = self.root / "results" / source.study / "statements.csv"
            what = f"{statement} for {source.lofa} on {source.variant}"
            raise LofaError(f"{path} has no test of {what}. {RESTORE}")
        return self._outcomes[statement, source]

    def readings_where(self, statement: str, *wanted: str) -> list[Reading]:
        """Return the readings under which a statement has one of the `wanted` outcomes."""
        return [each for each in READINGS if self.outcome(statement, each).outcome in wanted]

    def readings_table(self) -> pd.DataFrame:
        """Return readings.csv: each statement's outcome under each reading."""
        rows = []
        for reading in READINGS:
            for statement in STATEMENTS:
                rows.append(self.outcome(statement, reading)._asdict() | reading._asdict())
        columns = ["statement", "variant", "lofa", "outcome", "depends_on", "effect", "study"]
        columns += ["low", "high", "tests", "supported", "contradicted", "exceptions"]
        return pd.DataFrame(rows, columns=columns)

    def seeds(self, study: str) -> int:
        return int(self.tables[study].seed.nunique())

    def regret_ratio(
        self,
        study: str,
        rival: str,
        ks: tuple[int, ...] | None = None,
        horizons: list[int] | None = None,
    ) -> Interval:
        """Return LOFA's summed regret over a rival's, with a plain 95% interval."""
        overall = average(self.runs[study].ratios("regret", "lofa", rival, ks, horizons))
        if overall is None:
            path = self.root / "results" / study / "runs.csv"
            raise LofaError(f"{path} lacks runs that the report needs. {RESTORE}")
        return overall.interval(ALPHA)

    def bands(self) -> list[Band]:
        """Return the ratio to ETCG at each horizon of `power`, and then in bands of `long`."""
        groups = [("power", [horizon]) for horizon in self.runs["power"].horizons]
        start = self.runs["power"].horizons[-1]
        for end in BAND_ENDS:
            groups.append(("long", [T for T in self.runs["long"].horizons if start < T <= end]))
            start = end
        return [
            Band(study, horizons, self.regret_ratio(study, "etcg", horizons=horizons))
            for study, horizons in groups
        ]

    def split(self, study: str, learner: str, horizons: Iterable[int]) -> Split:
        """After settling, a run loses greedy's reward less its final set's, in each round left."""
        table = self.tables[study]
        runs = table[(table.algorithm == learner) & table.horizon.isin(horizons)]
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
