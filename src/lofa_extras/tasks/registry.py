"""The tasks as a study names them. Cells never import this file, so a new line reruns none."""

import json
from contextlib import chdir
from pathlib import Path
from typing import Any

from lofa.errors import LofaError, refuse_unknown, within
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


def task_of(config: dict[str, Any], largest_k: int) -> tuple[str, str]:
    """Check a config's task, and return its import path and its description."""
    for key in ("community", *DIFFUSION):
        if config.get(key) is not None:
            raise LofaError(f"{key} is for a graph, and a task has none. Remove it.")
    if ":" not in (name := config["task"]):
        refuse_unknown(name, [*TASKS, "your own as file.py:function"], "task")
    path = TASKS.get(name) or located_function(name)
    with within("task"), chdir(Path.cwd()):  # the task may change the folder
        task = LoadedTask(path)
    if largest_k > (n := len(task.labels)):
        raise LofaError(f"k lists {largest_k}, but the task {name} has {n} items. Lower k.")
    return path, task.description


def provenance(probe: Path, description: str) -> dict[str, Any]:
    found = json.loads(read_bytes(probe))
    name = next((name for name in TASKS if TASKS[name] == found["task"]), found["task"])
    facts = {"description": description, "items": found["items"], "task_sha256": found["sha256"]}
    return {"task": name, **facts}
