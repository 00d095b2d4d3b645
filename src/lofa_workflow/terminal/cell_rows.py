"""A cell's row of runs.csv as it is now, and as it was before the cell ran."""

import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from lofa.analysis.tables import read_table, regret_of, run_row
from lofa.errors import LofaError
from lofa.experiment.cell import Cell, Key
from lofa.experiment.yardstick import Yardstick
from lofa_workflow.studies.results import Place
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal import previous_results

COMPARED = ["regret", "explore_rounds", "seed_set", "seed_set_reward", "rewards_sha256"]
RunRow = dict[str, Any]


class CellRows:
    """It reads each yardstick and each table once."""

    def __init__(self) -> None:
        self._yardsticks: dict[Path, Yardstick] = {}
        self._tables: dict[str, dict[tuple[Any, ...], RunRow]] = {}

    def yardstick(self, place: Place) -> Yardstick:
        path = place.setting.greedy_path(place.key.k)
        if path not in self._yardsticks:
            self._yardsticks[path] = Yardstick.load(path)
        return self._yardsticks[path]

    def now(self, place: Place) -> RunRow:
        return self._row(Cell.load(Path(place.path)), place)

    def before(self, place: Place) -> tuple[RunRow | None, str]:
        """Return the cell's previous file or else its row in runs.csv, and which of them it is."""
        if row := self.replaced(place):
            return row, earlier_run(previous_results.copy_of(place.path))
        return self.in_table(place), table_of(place.study)

    def replaced(self, place: Place) -> RunRow | None:
        """Return the row of the file that the cell's last run replaced, if that is comparable."""
        with suppress(LofaError):
            old = Cell.load(previous_results.copy_of(place.path))
            yardstick = self.yardstick(place)  # it says nothing of a cell on another problem
            same_problem = (old.network, old.model) == (yardstick.network, yardstick.model)
            comparable = same_problem and not previous_results.had_other_inputs(place.path)
            if comparable and old.key == place.key:
                return self._row(old, place)
        return None

    def in_table(self, place: Place) -> RunRow | None:
        shown = place.key._replace(algorithm=place.study.names.get(place.key.algorithm, ""))
        return self._table(place.study).get((*shown, place.setting.variant))

    def _row(self, cell: Cell, place: Place) -> RunRow:
        return run_row(cell, regret_of(cell, self.yardstick(place).value))

    def _table(self, study: Study) -> dict[tuple[Any, ...], RunRow]:
        if study.name not in self._tables:
            rows = self._tables[study.name] = {}
            with suppress(LofaError):
                runs = read_table(study.folder / "runs.csv", [*Key._fields, *COMPARED])
                for row in runs.to_dict("records"):
                    rows[tuple(row[name] for name in (*Key._fields, "variant"))] = row
        return self._tables[study.name]


def earlier_run(file: Path) -> str:
    ran = time.localtime(file.stat().st_mtime)
    return f"the code as it last ran here, on {time.strftime('%Y-%m-%d at %H:%M:%S', ran)}"


def table_of(study: Study) -> str:
    return f"the code that made {study.folder / 'runs.csv'}"


def differs(now: RunRow, before: RunRow | None) -> bool:
    return before is not None and any(now[name] != before[name] for name in COMPARED)
