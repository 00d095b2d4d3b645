"""The tasks as a study names them. Cells never import this file, so a new line reruns none."""

import inspect
import json
import zlib
from contextlib import chdir, suppress
from pathlib import Path
from typing import Any

from lofa.errors import LofaError, refuse_unknown, within
from lofa.extras import load_function
from lofa.files import read_bytes
from lofa.networks.build import DIFFUSION
from lofa_extras.tasks.task import LoadedTask
from lofa_workflow.studies.search_paths import located_function

TASKS = {
    "weighted-cover": "lofa_extras.tasks.weighted_cover:weighted_cover",
    "sensors": "lofa_extras.tasks.detection:sensors",
    "advertising": "lofa_extras.tasks.detection:advertising",
    "drug-trial": "lofa_extras.tasks.detection:drug_trial",
    "topics": "lofa_extras.tasks.coverage:topics",
    "depots": "lofa_extras.tasks.coverage:depots",
}


def task_of(config: dict[str, Any]) -> str:
    """Return the import path of a config's task."""
    for key in ("community", *DIFFUSION):
        if config.get(key) is not None:
            raise LofaError(f"{key} is for a graph, and a task has none. Remove it.")
    if ":" not in (name := config["task"]):
        refuse_unknown(name, [*TASKS, "your own as file.py:function"], "task")
    return TASKS.get(name) or located_function(name)


def check_task(path: str, largest_k: int) -> None:
    with within("task"), chdir(Path.cwd()):  # the task may change the folder
        n = len(LoadedTask(path).labels)
    if largest_k > n:
        name = _name_of(path)
        raise LofaError(f"k lists {largest_k}, but the task {name} has {n} items. Lower k.")


def _name_of(path: str) -> str:
    return next((name for name in TASKS if TASKS[name] == path), path)


def description_of(path: str) -> str:
    docstring = inspect.getdoc(load_function(path)) or ""
    return docstring.partition("\n\n")[0].replace("\n", " ")


def text_digest(path: str) -> int | None:
    """A task's docstring describes it on the results page, but a recipe disregards docstrings."""
    with suppress(OSError):
        return zlib.crc32(Path(path.rpartition(":")[0]).read_bytes())
    return None


def provenance(probe: Path) -> dict[str, Any]:
    found = json.loads(read_bytes(probe))
    return {
        "task": _name_of(found["task"]),
        "description": description_of(found["task"]),
        "items": found["items"],
        "task_sha256": found["sha256"],
    }
