"""The two ends of the replication report: `replication` writes it, and `verify` checks it."""

import random
import tempfile
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from lofa.analysis.figures import draw_figures
from lofa.files import write_text
from lofa_workflow import job_status
from lofa_workflow.formatting import listed
from lofa_workflow.pages.further_tables import further_tables
from lofa_workflow.pages.replication import STUDIES, report_of, write_report
from lofa_workflow.pages.report_evidence import DART_DECISIONS, REPORT
from lofa_workflow.studies.collect import collect
from lofa_workflow.studies.config import load_study_at
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal.layout import wrapped
from lofa_workflow.verification import reference
from lofa_workflow.verification.checksums import CHECKSUMS, checksum_faults, checksums_csv
from lofa_workflow.verification.comparison import DIFFERENT, IDENTICAL, UNDECIDED
from lofa_workflow.verification.dart_decisions import dart_decisions_csv
from lofa_workflow.verification.differences import FaultFinder, differences, faults_of
from lofa_workflow.verification.pictures import Pictures, compare_pictures
from lofa_workflow.verification.record import Record, curve_faults, rows_by_cell, shared_cell_faults
from lofa_workflow.verification.regrets import regret_faults, summary_faults
from lofa_workflow.verification.sampling import SEED_VARIABLE, sample, seed_of_sample
from lofa_workflow.verification.simulation import Simulation, simulating

PAPER, *LARGE_STUDIES = STUDIES
# Cells simulated for each setting, learner and k.
SAMPLED = {"power": 5, "sensitivity": 1, "long": 2, "tuned": 1}
REPAIR = (
    "No file was changed. `git diff` shows an edit, and `git restore FILE` undoes it. After a "
    "change to the code, the target `figures/` writes the paper's files, and `replication` all."
)
SEE_FIGURES = (
    "`lofa redraw --output FOLDER` shows what the tables give. If only the lettering differs, this "
    "machine's Matplotlib was built with another FreeType than the one that `./run` installs."
)


def write_replication(results: Path) -> None:
    """Write the report and all else that follows from the studies in the folder `results`."""
    write_text(results / CHECKSUMS, checksums_csv(tables_from_cells(results), results))
    write_report(results.parent)


def verify(results: Path, cores: int = 1) -> int:
    """Check the paper's cells and all that is reported. Write nothing. Return an exit status."""
    with simulating(cores) as simulation:
        return _follow(Chain(results, seed_of_sample(), simulation))


def _follow(chain: "Chain") -> int:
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
    if chain.pictures.undecided:
        _print(*chain.pictures.undecided)
        fix = "To decide, check with the Matplotlib that drew them, which `./run` installs."
        _print(f"{UNDECIDED.upper()}: all but these figures is identical. {fix}")
        return finding._replace(verdict=UNDECIDED).exit_code
    print(finding)
    _print(*chain.coverage())
    return finding.exit_code


class Chain:
    """The links from the paper's cells to the README. Each check trusts those before it."""

    def __init__(self, results: Path, seed: int, simulation: Simulation) -> None:
        self.results, self.root = results, results.parent
        self.seed, self.rng = seed, random.Random(seed)
        self.paper = load_study_at(results / PAPER)
        self.tables = collect(self.paper)
        self.simulation = simulation
        simulation.start_from(self.paper)
        self.has_report = _has_report(results)
        # What the checks find on their way:
        self.records: dict[str, Record] = {}  # by study
        self.pages: list[Path] = []  # the report, and the files that are written with it
        self.pictures = Pictures([], [], [])
        self.sampled_cells = 0

    def checks(self) -> dict[str, FaultFinder]:
        """Return each link's check, in order."""
        checks: dict[str, FaultFinder] = {"the reference": self._reference}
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
        return faults or _further_table_faults(self.paper)

    def _cells(self) -> Iterable[str]:
        self.records = {name: Record.read(load_study_at(self.results / name)) for name in STUDIES}
        return shared_cell_faults(self.records.values())

    def _runs(self, study: str) -> Iterable[str]:
        record = self.records[study]
        if faults := self.simulation.greedy_faults(record, self.rng):
            return faults
        faults = list(regret_faults(record, self.simulation.yardsticks(record.study)))
        return faults or curve_faults(record)

    def _checksums(self) -> list[str]:
        return checksum_faults(tables_from_cells(self.results), self.results / CHECKSUMS)

    def _tables(self, study: str) -> list[str]:
        record = self.records[study]
        faults = summary_faults(record, self.simulation.yardsticks(record.study))
        decisions = self.root / DART_DECISIONS
        if decisions.parent == record.study.folder:
            expected = {decisions: dart_decisions_csv(record.path).encode()}
            faults += differences(expected, "DART's notes in runs.csv")
        return faults or _further_table_faults(record.study)

    def _report(self) -> list[str]:
        self.pages, faults = report_faults(self.root)
        return faults

    def _figures(self) -> list[str]:
        with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch:
            draw_figures(self.paper.folder, Path(scratch), self.paper.style)
            folder, files = self.root / "figures" / PAPER, sorted(Path(scratch).iterdir())
            drawn = {folder / file.name: file.read_bytes() for file in files}
        self.pictures = compare_pictures(drawn)
        return [*self.pictures.faults, SEE_FIGURES] if self.pictures.faults else []

    def _sample(self, study: str) -> list[str]:
        record, known = self.records[study], rows_by_cell(self.records[PAPER])
        unknown = [row for cell, row in rows_by_cell(record).items() if cell not in known]
        rows = sample(record, unknown, SAMPLED[study], self.rng)
        self.sampled_cells += len(rows)
        changes = record.changes(self.simulation.runs(record, rows))
        return [record.fault(row, columns) for row, columns in changes.items()]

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
        in_full.append("the paper's figures")
        if close := self.pictures.close:
            in_full[-1] += f" ({listed(close, most=2)} only to within a pixel)"
        total = sum(len(self.records[study].runs) for study in LARGE_STUDIES)
        return [
            f"In full: {'; '.join(in_full)}.",
            f"By sample ({SEED_VARIABLE}={self.seed} repeats it): {self.sampled_cells:,} of the "
            f"{total:,} cells of {large}; greedy's choice of sets.",
            "By checksum and consistency alone: those studies' other cells and reward curves.",
            "Not at all: other studies, other numbers in the docs, and our reading of the paper.",
        ]


def report_faults(root: Path) -> tuple[list[Path], list[str]]:
    """Return the files that the tables give, and what is wrong with them."""
    files, unsupported = report_of(root)
    untrue = [f"The tables no longer support this sentence: {each}" for each in unsupported]
    return list(files), differences(files, "the tables") + untrue


def _has_report(results: Path) -> bool:
    """Tell a checkout, even a damaged one, from a folder in which someone has run a study."""
    was_written = (results.parent / REPORT).exists() or (results / CHECKSUMS).exists()
    return was_written and any(any((results / name).glob("*.csv")) for name in LARGE_STUDIES)


def tables_from_cells(results: Path) -> list[Path]:
    """Return the committed tables that cannot be derived without running a large study."""
    tables = "runs.csv", "reward.csv"
    return [results / name / table for name in LARGE_STUDIES for table in tables]


def _further_table_faults(study: Study) -> list[str]:
    return differences(further_tables(study), "the study's runs")


def _print(*texts: str) -> None:
    for text in texts:
        for paragraph in text.split("\n"):
            print(*wrapped(paragraph), sep="\n")
