"""The two ends of the replication report: `replication` writes it, and `verify` checks it."""

import os
import random
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from lofa.analysis.figures import draw_figures
from lofa.errors import LofaError, whole_number
from lofa.files import write_bytes
from lofa.verdict.claims import write_claims
from lofa.verdict.table import write_statements
from lofa_workflow import job_status
from lofa_workflow.formatting import listed
from lofa_workflow.pages.head_to_head import write_head_to_head
from lofa_workflow.pages.latex import write_latex
from lofa_workflow.pages.replication import STUDIES, report_files, unsupported
from lofa_workflow.pages.report_evidence import DART_DECISIONS, REPORT
from lofa_workflow.studies.collect import collect
from lofa_workflow.studies.config import load_study_at
from lofa_workflow.terminal.layout import wrapped
from lofa_workflow.verification import reference
from lofa_workflow.verification.checksums import checksum_faults, checksums_csv
from lofa_workflow.verification.comparison import DIFFERENT, IDENTICAL
from lofa_workflow.verification.differences import differences, drawn_otherwise
from lofa_workflow.verification.record import (
    Record,
    curve_faults,
    regret_faults,
    shared_cell_faults,
    summary_faults,
)
from lofa_workflow.verification.simulation import Simulation, sample

PAPER, *LARGE_STUDIES = STUDIES
CHECKSUMS = "checksums.csv"  # in results/
# Cells simulated for each setting, learner and k.
SAMPLED = {"power": 5, "sensitivity": 1, "long": 3}
SEED_VARIABLE = "LOFA_SAMPLE"
REPAIR = (
    "No file was changed. `git diff` shows an edit, and `git restore FILE` undoes it. After a "
    "change to the code, the target `figures/` writes the paper's files, and `replication` all."
)
Check = Callable[[], Iterable[str]]  # it returns its faults


def write_replication(results: Path) -> None:
    """Write the report and all else that follows from the studies in the folder `results`."""
    files = report_files(results.parent)
    files[results / CHECKSUMS] = checksums_csv(tables_from_cells(results), results).encode()
    for path, content in files.items():
        if not path.is_file() or path.read_bytes() != content:
            write_bytes(path, content)
            print(f"Wrote {path}.")
    for sentence in unsupported(results.parent):
        print(f"lofa: warning: the tables no longer support this, so it is marked: {sentence}")
    print(f"The replication report is {results.parent / REPORT}, and it is up to date.")


def verify(results: Path) -> int:
    """Check the paper's cells and all that is reported. Write nothing. Return an exit status."""
    chain = Chain(results, _seed())
    finding = reference.compare_with_reference(chain.paper, chain.tables)
    if finding.verdict != IDENTICAL:
        print(finding)
        _print(*reference.reference_faults(chain.paper, chain.tables))
        _print("Nothing else was checked, since all else rests on the paper's cells.")
        return finding.exit_code
    if job_status.show:
        job_status.show("The paper's cells are identical. Checking what is reported with them.")
    for link, check in chain.checks().items():
        if faults := faults_of(check):
            _print(*faults, REPAIR)
            failed = f"the check of {link} failed, and no later one was made"
            _print(f"{DIFFERENT.upper()}: {failed} ({SEED_VARIABLE}={chain.seed}).")
            return finding.with_faults(faults).exit_code
    print(finding)
    _print(*chain.coverage())
    return finding.exit_code


class Chain:
    """The links from the paper's cells to the README. Each check trusts those before it."""

    def __init__(self, results: Path, seed: int) -> None:
        self.results, self.root = results, results.parent
        self.seed, self.rng = seed, random.Random(seed)
        self.paper = load_study_at(results / PAPER)
        self.tables = collect(self.paper)
        self.simulation = Simulation(self.paper)
        self.has_report = _has_report(results)
        # What the checks find on their way:
        self.records: dict[str, Record] = {}  # by study
        self.pages: list[Path] = []  # the report, and the files that are written with it
        self.unproven_figures: list[Path] = []
        self.sampled_cells = 0

    def checks(self) -> dict[str, Check]:
        """Return each link's check, in order."""
        checks: dict[str, Check] = {"the reference": self._reference}
        checks[f"the tables of {PAPER}"] = self._paper_tables
        if not self.has_report:
            return checks
        checks["the studies' cells"] = self._cells
        for study in LARGE_STUDIES:
            checks[f"the runs of {study}"] = partial(self._runs, study)
        checks["the checksums"] = self._checksums
        for study in LARGE_STUDIES:
            checks[f"the tables of {study}"] = partial(self._tables, study)
        checks["the report"] = self._report
        checks["the paper's figures"] = self._figures
        for study in LARGE_STUDIES:
            checks[f"a sample of {study}"] = partial(self._sample, study)
        return checks

    def _reference(self) -> list[str]:
        faults = reference.reference_faults(self.paper, self.tables)
        return faults + reference.provenance_faults(self.paper)

    def _paper_tables(self) -> list[str]:
        faults = reference.table_faults(self.paper, self.tables)
        return faults or _further_table_faults(self.paper.folder)

    def _cells(self) -> Iterable[str]:
        self.records = {name: Record.read(load_study_at(self.results / name)) for name in STUDIES}
        return shared_cell_faults(self.records.values())

    def _runs(self, study: str) -> Iterable[str]:
        record = self.records[study]
        if faults := self.simulation.greedy_faults(record.study, self.rng):
            return faults
        faults = regret_faults(record, self.simulation.yardsticks(record.study))
        return faults or curve_faults(record)

    def _checksums(self) -> list[str]:
        return checksum_faults(tables_from_cells(self.results), self.results / CHECKSUMS)

    def _tables(self, study: str) -> list[str]:
        record = self.records[study]
        faults = summary_faults(record, self.simulation.yardsticks(record.study))
        return faults or _further_table_faults(record.study.folder)

    def _report(self) -> list[str]:
        self.pages, faults = report_faults(self.root)
        return faults

    def _figures(self) -> list[str]:
        with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch:
            draw_figures(self.paper.folder, Path(scratch))
            expected = _contents(Path(scratch), self.root / "figures" / PAPER)
        self.unproven_figures = drawn_otherwise(expected)
        provable = {path: expected[path] for path in expected if path not in self.unproven_figures}
        return differences(provable, "the tables")

    def _sample(self, study: str) -> Iterable[str]:
        record = self.records[study]
        rows = sample(record, self.records[PAPER], SAMPLED[study], self.rng)
        self.sampled_cells += len(rows)
        yield from self.simulation.cell_faults(record, rows)

    def coverage(self) -> list[str]:
        """Say what the checks have shown, once all have passed."""
        paper_cells = f"the paper's {len(self.tables['runs']):,} cells"
        large = listed(LARGE_STUDIES)
        if not self.has_report:
            return [
                f"In full: {paper_cells}, and the tables in {self.paper.folder}.",
                "Not at all: the replication report and reference/readings.csv, because this "
                f"folder does not hold the committed studies {large}.",
            ]
        in_full = [
            paper_cells,
            "greedy's values",
            f"the tables that follow from the runs of {listed(STUDIES)}",
            f"all that is generated in {listed(self.pages)}",
        ]
        not_at_all = "other studies, other numbers in the docs, and our reading of the paper."
        if self.unproven_figures:
            names = listed(self.unproven_figures, most=2)
            not_at_all += f" Nor {names}: this machine draws all of their format with other bytes."
        else:
            in_full.append("the paper's figures")
        total = sum(len(self.records[study].runs) for study in LARGE_STUDIES)
        return [
            f"In full: {'; '.join(in_full)}.",
            f"By sample ({SEED_VARIABLE}={self.seed} repeats it): {self.sampled_cells:,} of the "
            f"{total:,} cells of {large}; DART's decisions in them; greedy's choice of sets.",
            "By checksum and consistency alone: those studies' other cells and reward curves.",
            f"Not at all: {not_at_all}",
        ]


def report_faults(root: Path) -> tuple[list[Path], list[str]]:
    """Return the files that the tables give, and what is wrong with them."""
    expected = report_files(root)
    untrue = [f"The tables no longer support this sentence: {each}" for each in unsupported(root)]
    return list(expected), differences(expected, "the tables") + untrue


def _has_report(results: Path) -> bool:
    """Tell a checkout, even a damaged one, from a folder in which someone has run a study."""
    was_written = (results.parent / REPORT).exists() or (results / CHECKSUMS).exists()
    return was_written and any(any((results / name).glob("*.csv")) for name in LARGE_STUDIES)


def tables_from_cells(results: Path) -> list[Path]:
    """Return the committed tables that cannot be derived without running a large study."""
    tables = [
        results / name / table for name in LARGE_STUDIES for table in ("runs.csv", "reward.csv")
    ]
    return [*tables, results.parent / DART_DECISIONS]


def _further_table_faults(folder: Path) -> list[str]:
    """Make a study's further tables in a scratch folder, with the functions of their rules."""
    runs, reward, regret = folder / "runs.csv", folder / "reward.csv", folder / "regret.csv"
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch:
        write_statements(runs, reward, Path(scratch, "statements.csv"))
        write_claims(runs, Path(scratch, "claims.csv"))
        write_head_to_head(regret, Path(scratch, "head_to_head.csv"))
        write_latex(regret, Path(scratch, "regret.tex"))
        expected = _contents(Path(scratch), folder)
    return differences(expected, "the study's runs")


def _contents(scratch: Path, folder: Path) -> dict[Path, bytes]:
    """Return the bytes of each file in `scratch`, under the path that it has in `folder`."""
    return {folder / file.name: file.read_bytes() for file in sorted(scratch.iterdir())}


def _seed() -> int:
    given = os.environ.get(SEED_VARIABLE)
    return whole_number(given, SEED_VARIABLE, least=0) if given else random.randrange(10**9)


def faults_of(check: Check) -> list[str]:
    try:
        return list(check())
    except LofaError as error:  # a file cannot be read
        return [str(error)]


def _print(*texts: str) -> None:
    for text in texts:
        for paragraph in text.split("\n"):
            print(*wrapped(paragraph), sep="\n")
