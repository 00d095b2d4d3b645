"""Every job builds its task anew. A probe, a few of its answers, shows that all got the same."""

import json
import os
import zlib
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from typing import Any

import numpy as np

from lofa.errors import LofaError
from lofa.experiment.cell import seed_globals
from lofa.files import read_bytes, write_text
from lofa_extras.tasks.task import LoadedTask

FORMAT = {"format": "lofa-task", "version": 1}
PROBED_SETS = 48


def write_probe(output: Path, *, task: str) -> None:
    with chdir(Path.cwd()):  # and back there afterwards, since the task may change the folder
        loaded, answers = _build(task)
    facts = {"task": task, "items": len(loaded.labels), "sha256": loaded.digest}
    write_text(output, json.dumps(FORMAT | facts | {"answers": answers}, indent=1) + "\n")


def build_probed(probe: Path) -> LoadedTask:
    """Build the task of a probe's file, and refuse it if it answers otherwise now."""
    record = json.loads(read_bytes(probe))
    loaded, answers = _build(record["task"])
    for what, digest in answers.items():
        if digest != record["answers"][what]:
            raise LofaError(
                f"the task {record['task']} is not the same each time it is built: its {what} "
                "differ, so no regret could be measured. The usual cause is a generator without "
                "a seed, such as np.random.default_rng() or default_rng(None). Give it a number, "
                "and draw a reward's noise only from the `rng` that the reward is given."
            )
    return loaded


def _build(import_path: str) -> tuple[LoadedTask, dict[str, int]]:
    """The probe questions a second copy, so that it leaves no mark on the one that is played."""
    start = Path.cwd()
    seed_globals(0)
    loaded = LoadedTask(import_path)
    os.chdir(start)
    seed_globals(0)
    copy = LoadedTask(import_path)
    rng = np.random.default_rng(0)
    task, items = copy.task, copy.items.labels
    orders = (rng.permutation(len(items))[: 1 + index % 4] for index in range(PROBED_SETS))
    sets = [[items[arm] for arm in order] for order in orders]
    answers = {
        "items or bounds": copy.digest,
        "expected rewards": [_answer(task.expected, each) for each in sets],
        "optima": _answer(task.optimum, 1),
        "rewards for one and the same `rng`": [_answer(task.reward, each, rng) for each in sets],
    }
    return loaded, {what: zlib.crc32(repr(found).encode()) for what, found in answers.items()}


def _answer(function: Callable[..., Any] | None, *arguments: Any) -> str:
    """Keep fewer digits than two machines may differ in. A task may refuse a set above its k."""
    try:
        return f"{float(function(*arguments)):.8g}" if function else ""
    except Exception as error:
        return type(error).__name__
