"""Check one study, from a sample of its cells to its LaTeX table, and say what was left out."""

import random
from collections.abc import Iterable, Iterator
from functools import partial

from lofa.errors import LofaError, suggestion
from lofa.experiment.cell import Cell
from lofa.files import read_bytes
from lofa_extras.audit import cells
from lofa_extras.audit.earlier import has_an_earlier_form
from lofa_workflow.formatting import counted, listed
from lofa_workflow.pages.further_tables import FURTHER_TABLES, further_tables
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Study
from lofa_workflow.verification import checksums, comparison
from lofa_workflow.verification.comparison import DIFFERENT, REDRAWN, Finding
from lofa_workflow.verification.differences import FaultFinder, differences, faults_of
from lofa_workflow.verification.record import Record
from lofa_workflow.verification.reference import REFERENCE, read_results
from lofa_workflow.verification.regrets import regret_faults, summary_faults
from lofa_workflow.verification.sampling import sample
from lofa_workflow.verification.simulation import Simulation

SMALL_STUDY = 50  # cells. All of them are simulated again.


class CannotTell(Exception):
    """A check neither passed nor failed. The message says what it left out, and why."""


class Audit:
    """A study with a reference is compared with that, and any other with its own runs.csv."""

    def __init__(self, study: Study, simulation: Simulation, seed: int) -> None:
        self.study, self._simulation, self._rng = study, simulation, random.Random(seed)
        reference = located(f"config/{study.name}.yaml").parents[1] / REFERENCE / study.name
        self.table = (reference if reference.is_dir() else study.folder) / "runs.csv"
        if not self.table.exists():
            raise LofaError(f"there is no {self.table}. Run: snakemake --cores 8 {study.name}")
        self.checked: list[str] = []
        self.not_checked: list[str] = []

    def run(self, names: list[str], count: int | None, *, tables: bool) -> Finding:
        """Simulate the named cells and `count` others, or without either a sample of each kind."""
        try:
            record = Record.read(self.study, self.table.parent)
        except LofaError as error:
            self.not_checked.append("anything else")
            return Finding(DIFFERENT, [], [], [str(error)])
        rows = self._rows(record, names, count)
        again = cells.Resimulated(record, self._simulation, rows)
        finding = again.finding()
        self._account_for(again)
        if not tables or finding.verdict == REDRAWN:  # new draws also move greedy's values
            checks = self._cell_checks(record, again)
            self.not_checked.append("greedy's values and the other tables")
        else:
            for setting in self.study.settings:  # data that is missing is no fault of a table
                self._simulation.copy_of(setting)
            checks = self._table_checks(record, again)
        return finding.with_faults(self._first_faults(checks))

    def _rows(self, record: Record, names: list[str], count: int | None) -> set[int]:
        every = {record.name(row): row for row in range(len(record.cells))}
        for name in names:
            if name not in every:
                hint = suggestion(name, every)
                raise LofaError(f"the study {self.study.name} has no cell {name!r}.{hint}")
        rows = list(every.values())
        if names or count:
            at_random = self._rng.sample(rows, min(count or 0, len(rows)))
            return {*map(every.__getitem__, names), *at_random}
        if len(rows) <= SMALL_STUDY:
            return set(rows)
        curve = self._rng.choice(cells.curve_groups(record))
        whole_curve = curve if len(curve) <= SMALL_STUDY else []
        return {*sample(record, rows, 1, self._rng), *whole_curve}

    def _account_for(self, again: cells.Resimulated) -> None:
        done, total = len(again.runs), len(again.record.cells)
        share = f"{done:,} of the {counted(total, 'cell')} of {self.study.name}"
        self.checked.append(f"{share}, simulated again")
        if done < total:
            self.not_checked.append(f"whether the code gives the other {total - done:,} rows")
        if again.unrepeatable:
            self.not_checked.append(f"notes that no two runs share: {listed(again.unrepeatable)}")

    def _first_faults(self, checks: dict[str, FaultFinder]) -> list[str]:
        """Each check trusts those before it."""
        waiting = list(checks)
        while waiting:
            subject = waiting.pop(0)
            try:
                if faults := faults_of(checks[subject]):
                    self.not_checked += waiting
                    return faults
                self.checked.append(subject)
            except CannotTell as reason:
                self.not_checked.append(str(reason))
        return []

    def _cell_checks(self, record: Record, again: cells.Resimulated) -> dict[str, FaultFinder]:
        def regrets() -> list[str]:
            runs, greedy = record.runs.iloc[sorted(again.runs)], read_results(self.table.parent)[1]
            return comparison.inconsistent_regrets(runs, greedy, self.table)

        stored = cells.with_files(record, again.confirmed())
        return {"their regrets": regrets} | self._file_checks(record, stored)

    def _table_checks(self, record: Record, again: cells.Resimulated) -> dict[str, FaultFinder]:
        study, simulation, own = self.study, self._simulation, self.study.folder / "runs.csv"
        checks: dict[str, FaultFinder] = {
            "greedy.csv": lambda: simulation.greedy_faults(record, self._rng),
            "each run's regret": lambda: regret_faults(record, simulation.yardsticks(study)),
        }
        if not own.exists():
            self.not_checked.append(f"the other tables, since there is no {own}")
            return checks
        if own != self.table:
            checks[f"{study.folder} against its reference"] = self._reference_faults
        stored = cells.with_files(record, range(len(record.cells)))
        checks |= self._file_checks(record, stored)
        checks["regret.csv"] = lambda: summary_faults(record, simulation.yardsticks(study))
        checks |= self._curve_checks(record, again.confirmed(), set(stored))
        if guarded := checksums.guarded_in(study.folder):
            checks["the checksums"] = lambda: checksums.block_faults(guarded, study.folder.parent)
        further = [name for name in FURTHER_TABLES if (study.folder / name).exists()]
        checks |= {name: partial(self._further_faults, name) for name in further}
        if missing := [name for name in FURTHER_TABLES if name not in further]:
            self.not_checked.append(f"{listed(missing)} (not in {study.folder})")
        return checks

    def _file_checks(self, record: Record, rows: list[int]) -> dict[str, FaultFinder]:
        subject = f"{counted(len(rows), 'row')} against the cells' files"
        return {subject: lambda: cells.file_faults(record, rows)} if rows else {}

    def _further_faults(self, name: str) -> list[str]:
        path, expected = self.study.folder / name, further_tables(self.study, [name])
        if has_an_earlier_form(name, read_bytes(path), expected[path]):
            raise CannotTell(f"{name} (an earlier release made it another way)")
        return differences(expected, "the study's runs")

    def _reference_faults(self) -> list[str]:
        files = {self.study.folder / name: name for name in ("runs.csv", "greedy.csv")}
        expected = {path: read_bytes(self.table.parent / name) for path, name in files.items()}
        return differences(expected, str(self.table.parent))

    def _curve_checks(
        self, record: Record, fresh: set[int], stored: set[int]
    ) -> dict[str, FaultFinder]:
        """A curve can be made again only from all its cells."""
        every = cells.curve_groups(record)
        known = [group for group in every if fresh >= set(group) or stored >= set(group)]
        if len(known) < len(every):
            self.not_checked.append(f"{counted(len(every) - len(known), 'curve')} of reward.csv")

        def cells_of(group: range) -> Iterator[Cell]:
            load = self._simulation.cell if fresh >= set(group) else cells.stored_cell
            return (load(record, row) for row in group)

        def faults() -> Iterable[str]:
            groups = ((group, cells_of(group)) for group in known)
            return cells.remade_curve_faults(
                record, self._simulation.yardsticks(self.study), groups
            )

        return {f"{counted(len(known), 'curve')} of reward.csv": faults} if known else {}
