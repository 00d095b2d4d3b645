"""Simulate again what a study reports, in the workers and with the functions that its rules use."""

import json
import random
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pandas as pd

from lofa.analysis.tables import greedy_row, read_table, to_csv
from lofa.errors import LofaError
from lofa.experiment.cell import Cell
from lofa.experiment.yardstick import Yardstick
from lofa.networks.network import Network
from lofa_workflow.jobs.steps import Steps, running
from lofa_workflow.studies.collect import with_variant, with_yardstick
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.verification.differences import differences
from lofa_workflow.verification.networks import Networks
from lofa_workflow.verification.record import Record, problem_of
from lofa_workflow.verification.regrets import Yardsticks
from lofa_workflow.verification.rows import Fields, fields_of


@contextmanager
def simulating(cores: int | None) -> Iterator["Simulation"]:
    """At most `cores` processes work at a time. All that they write is gone afterwards."""
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch, running(cores) as steps:
        yield Simulation(steps, Path(scratch))


class Simulation:
    """Settings that have the same problem share its files, also across studies."""

    def __init__(self, steps: Steps, scratch: Path) -> None:
        self._steps, self._scratch = steps, scratch
        self._networks = Networks()
        self._copies: dict[str, Setting] = {}  # by problem
        self._yardsticks: dict[tuple[str, int], Yardstick] = {}  # by problem and k

    def start_from(self, study: Study) -> None:
        """Take the edges and yardsticks of a study that the rules have just brought up to date."""
        for setting in study.settings:
            self._networks.reuse_edges_of(setting)
            for k in study.ks:
                self._yardsticks[problem_of(setting), k] = Yardstick.load(setting.greedy_path(k))

    def copy_of(self, setting: Setting) -> Setting:
        """Return the setting in a scratch folder, with its problem built from the raw data."""
        if problem_of(setting) not in self._copies:
            copy = replace(setting, folder=self._scratch / str(len(self._copies)))
            if copy.task:
                self._steps.start_probe(copy)
                self._wait()
            else:
                self._networks.of(copy).save(copy.network_path)
            self._copies[problem_of(setting)] = copy
        return self._copies[problem_of(setting)]

    def runs(self, record: Record, rows: Iterable[int]) -> dict[int, Fields]:
        """Simulate the cells in these rows of runs.csv, and return the rows that they give."""
        copies = {row: self.copy_of(record.cells[row][0]) for row in rows}
        for row in sorted(copies, key=lambda row: -record.cells[row][1].horizon):
            self._steps.start_cells(record.study, copies[row], [record.cells[row][1]])
        self._wait()
        cells = (self.cell(record, row) for row in copies)
        return dict(zip(copies, fields_of(record.study, cells), strict=True))

    def cell(self, record: Record, row: int) -> Cell:
        """Return a cell that `runs` has simulated."""
        setting, key = record.cells[row]
        return Cell.load(self.copy_of(setting).cell_path(key))

    def greedy_faults(self, record: Record, rng: random.Random) -> list[str]:
        """Measure each set of greedy.csv again. On one network, choose the sets again too."""
        study, path = record.study, record.path.with_name("greedy.csv")
        stored = read_table(path, ["k", "seed_set"])
        unknown = [each for each in study.settings if not self._is_measured(each, study.ks)]
        copies = {problem_of(each): (each.variant, self.copy_of(each)) for each in unknown}
        networks = [copy for _, copy in copies.values() if not copy.task]
        chosen_again = rng.choice(networks) if networks else None
        for variant, copy in copies.values():
            order = _saved_order(copy, stored[stored.variant == variant], study.ks[-1])
            for k in reversed(study.ks):
                choose = copy is chosen_again and k == study.ks[-1]
                self._steps.start_yardstick(copy, k, *([] if choose else order))
        self._wait()
        for problem, (_, copy) in copies.items():
            for k in study.ks:
                self._yardsticks[problem, k] = Yardstick.load(copy.greedy_path(k))
        expected = to_csv(self._greedy_table(study)).encode()
        return differences({path: expected}, "playing greedy's sets again")

    def yardsticks(self, study: Study) -> Yardsticks:
        """Return what `greedy_faults` has measured, without the table's rounding."""
        return {
            setting.variant: [self._yardsticks[problem_of(setting), k] for k in study.ks]
            for setting in study.settings
        }

    def _greedy_table(self, study: Study) -> pd.DataFrame:
        parts = []
        for setting, own in zip(study.settings, self.yardsticks(study).values(), strict=True):
            table = with_yardstick(pd.DataFrame(map(greedy_row, own)), study, own)
            parts.append(with_variant(table, setting))
        return pd.concat(parts, ignore_index=True)

    def _is_measured(self, setting: Setting, ks: list[int]) -> bool:
        return all((problem_of(setting), k) in self._yardsticks for k in ks)

    def _wait(self) -> None:
        if not self._steps.wait():
            raise LofaError("a simulation failed, so the check is incomplete. See the error above.")


def _saved_order(setting: Setting, stored: pd.DataFrame, k: int) -> list[Path]:
    """Save the stored set for the largest k, which begins with each of the others.

    If it cannot be read, greedy chooses a set, and the comparison then names the line.
    """
    if setting.task:
        return []
    try:
        labels = json.loads(stored.seed_set[stored.k == k].item())
        if len(set(Network.load(setting.network_path).indices(labels))) != k:
            return []
    except (ValueError, TypeError):
        return []
    unmeasured = Yardstick("", setting.model, 0, 0, labels, 0, 0, 0)
    unmeasured.save(setting.greedy_order_path)
    return [setting.greedy_order_path]
