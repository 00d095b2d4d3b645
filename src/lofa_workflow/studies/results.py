"""From the path of a result to its study, its setting and its cell."""

import os
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lofa.experiment.cell import Key
from lofa_workflow.studies.cell_path import CELL as CELL
from lofa_workflow.studies.cell_path import CellPath
from lofa_workflow.studies.checks import check_study
from lofa_workflow.studies.config import checked_study
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Setting, Study

RESULT = re.compile(r"(?:results|figures)/(?P<study>[^/]+)/.+")


class Place(NamedTuple):
    """Where a cell belongs."""

    study: Study
    setting: Setting
    key: Key

    @property
    def path(self) -> str:
        return str(self.setting.cell_path(self.key))


_check: Callable[[Study], None] = check_study


def begin_run(check: Callable[[Study], None]) -> None:
    """Forget the configs of an earlier run in this process, and check studies with `check`."""
    global _check
    _check = check
    study.cache_clear()
    is_study.cache_clear()


@cache
def study(name: str) -> Study:
    """Read a config once, so that all jobs of a run follow the same one."""
    return checked_study(name, Path("config"), Path("results"), _check)


def study_holding(result: str) -> Study | None:
    """Return the study in whose folder a file lies, if it lies in one."""
    found = RESULT.fullmatch(result)
    return study(found["study"]) if found and is_study(found["study"]) else None


@cache
def is_study(name: str) -> bool:
    return os.path.exists(located(f"config/{name}.yaml"))  # noqa: PTH110 - never raises


def study_and_setting(folder: str) -> tuple[Study, Setting]:
    """Return what lies in results/<folder>, which is `study` or `study/variant`."""
    name, _, variant = folder.partition("/")
    return study(name), study(name).setting(variant)


def cell_at(path: str) -> Place | None:
    cell = CellPath.parse(path) if CELL.fullmatch(path) else None
    return Place(*study_and_setting(f"{cell.study}/{cell.variant}"), cell.key) if cell else None


def log_of(result: str | Path) -> Path:
    """Return the log of the job that makes a cell."""
    return Path("logs", *Path(result).parts[1:]).with_suffix(".log")
