"""Judge rows of runs.csv by simulating their cells again, and by the cells' files."""

from collections.abc import Iterable, Iterator

from lofa.analysis.tables import as_stored, read_table, tabulate
from lofa.experiment.cell import Cell
from lofa.learners.traits import trait
from lofa_workflow.formatting import listed
from lofa_workflow.studies.collect import curve_points
from lofa_workflow.studies.parameter_columns import IN_RUNS
from lofa_workflow.verification import comparison
from lofa_workflow.verification.differences import line_of
from lofa_workflow.verification.record import Record
from lofa_workflow.verification.regrets import Yardsticks
from lofa_workflow.verification.rows import as_table, differing_columns, fields_of
from lofa_workflow.verification.simulation import Simulation

MOST_SEEDS = 20  # of a group, that are simulated to tell new draws from a real change


class Resimulated:
    """Some rows of a record, simulated again."""

    def __init__(self, record: Record, simulation: Simulation, rows: Iterable[int]) -> None:
        self.record, self._simulation = record, simulation
        self.runs = simulation.runs(record, rows)
        self.unrepeatable = self._unrepeatable_notes()
        # Only a whole group can tell new draws from a real change.
        redrawn = [row for row, columns in self.changes().items() if comparison.is_redrawn(columns)]
        peers = {peer for row in redrawn for peer in group_of(record, row)[:MOST_SEEDS]}
        self.runs |= simulation.runs(record, peers - self.runs.keys())

    def changes(self) -> dict[int, list[str]]:
        return self.record.changes(self.runs, self.unrepeatable)

    def confirmed(self) -> set[int]:
        return self.runs.keys() - self.changes().keys()

    def finding(self) -> comparison.Finding:
        record, changes, rows = self.record, self.changes(), sorted(self.runs)
        # A cell is named as in its path, where a learner may have another name than in the table.
        names = {"algorithm": [record.cells[row][1].algorithm for row in rows]}
        stored = record.runs.iloc[rows].assign(**names)
        fresh = as_table([self.runs[row] for row in rows])
        fresh = fresh.assign(**names, variant=list(stored.variant), regret=0)
        changed = {record.cells[row][1].algorithm for row in changes}
        inexact = [name for name in changed if self._is_inexact(name)]
        finding = comparison.compare_runs(stored, fresh, inexact)
        if any(record.name(row) not in finding.differing for row in changes):  # in a note, say
            finding = finding._replace(verdict=comparison.DIFFERENT)
        lines = [record.fault(row, columns) for row, columns in changes.items()]
        reasons = lines[:1] + finding.reasons + lines[1:]  # the screen shows only the first few
        return finding._replace(differing=list(map(record.name, changes)), reasons=reasons)

    def _is_inexact(self, algorithm: str) -> bool:
        return bool(trait(self.record.study.learners[algorithm].learner(), "machine_dependent"))

    def _unrepeatable_notes(self) -> list[str]:
        """A note such as a time differs in every run. So where only notes differ, run twice."""
        changes = self.record.changes(self.runs)
        doubted = [row for row, columns in changes.items() if not set(columns) & set(IN_RUNS)]
        again = self._simulation.runs(self.record, doubted)
        found = (differing_columns(self.record.study, again[row], self.runs[row]) for row in again)
        return sorted({column for columns in found for column in columns} - set(IN_RUNS))


def group_of(record: Record, row: int) -> range:
    """Return the rows that differ from this one only in their random seed."""
    first = row - row % len(record.study.seeds)
    return range(first, first + len(record.study.seeds))


def curve_groups(record: Record) -> list[range]:
    """Return the rows behind each curve of reward.csv."""
    firsts = range(0, len(record.cells), len(record.study.seeds))
    traced = (row for row in firsts if record.cells[row][1].horizon == record.study.reward_horizon)
    return [group_of(record, row) for row in traced]


def with_files(record: Record, rows: Iterable[int]) -> list[int]:
    places = {row: record.cells[row] for row in rows}
    return [row for row, (setting, key) in places.items() if setting.cell_path(key).exists()]


def stored_cell(record: Record, row: int) -> Cell:
    setting, key = record.cells[row]
    return Cell.load(setting.cell_path(key))


def file_faults(record: Record, rows: list[int]) -> Iterator[str]:
    """Compare these rows with their cells' files."""
    stored = fields_of(record.study, (stored_cell(record, row) for row in rows))
    for row, columns in record.changes(dict(zip(rows, stored, strict=True))).items():
        setting, key = record.cells[row]
        yield f"{record.place(row)} and {setting.cell_path(key)} differ in {listed(columns)}."


def remade_curve_faults(
    record: Record, yardsticks: Yardsticks, cells: Iterable[tuple[range, Iterable[Cell]]]
) -> Iterator[str]:
    """Make the curves of these groups again from their cells, and compare every point."""
    study, columns = record.study, ["round", "mean", "sd"]
    path = study.folder / "reward.csv"
    reward = read_table(path, ["algorithm", "k", *columns[:2]]).reindex(
        columns=["variant", "algorithm", "k", *columns]
    )
    for group, own in cells:
        setting, key = record.cells[group[0]]
        arguments = yardsticks[setting.variant], key.horizon, study.names, curve_points(study)
        expected = as_stored(tabulate(own, *arguments)["reward"])[columns]
        curve = [setting.variant, study.names[key.algorithm], key.k]
        found = reward[(reward[["variant", "algorithm", "k"]] == curve).all(axis=1)][columns]
        name = comparison.in_variant(setting.variant, f"{key.algorithm}/k{key.k}")
        if len(found) != len(expected):
            yield f"{path} has {len(found):,} points of {name}, and not {len(expected):,}."
            continue
        wrong = found.compare(expected.set_axis(found.index)).index
        if len(wrong):
            yield f"{path}, line {line_of(wrong[0])}, does not follow from the runs of {name}."
