"""Refuse a study whose files are missing, or whose learners or task cannot be loaded."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from lofa.errors import LofaError, within
from lofa_workflow.studies.inspection import inspect_code
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Study
from lofa_workflow.studies.style import refuse_unknown_styles


def check_study(
    study: Study,
    is_made: Callable[[str], bool] = lambda _: False,
    inspect: Callable[..., None] = inspect_code,
) -> None:
    """`is_made` tells whether a rule makes a file. `inspect` may run the code somewhere else."""
    for setting in study.settings:
        file = setting.graph.get("file")
        if file is not None and not os.path.isfile(file) and not is_made(file):  # noqa: PTH113
            raise LofaError(f"graph.file: there is no {file}, seen from {Path.cwd()}.")
    for each in study.learners.values():
        with within(f"algorithms: {each.shown}"):
            _refuse_missing(each.depends_on, is_made)
    _refuse_missing(study.config.get("depends_on", []), is_made)
    refuse_unknown_styles(study.style, is_made)

    def is_ready(files: list[str]) -> bool:
        """Code may read its files as it is loaded, so it waits for those that a rule makes."""
        return not any(map(is_made, files))

    learners: list[Any] = [
        (each.use, each.path, each.parameters)
        for name, each in study.learners.items()
        if (":" in each.use or each.parameters) and is_ready(study.files_of_learner(name))
    ]
    tasks = [each.task for each in study.settings if is_ready(study.files_of_task(each))]
    tasks = list(dict.fromkeys(filter(None, tasks)))
    if learners or tasks:
        inspect(learners=learners, tasks=tasks, largest_k=study.ks[-1])


def _refuse_missing(paths: Iterable[str], is_made: Callable[[str], bool]) -> None:
    for path in paths:
        exists = os.path.exists(located(path))  # noqa: PTH110 - Path's raises on some wrong names
        if not exists and not is_made(path):
            fix = "Correct the path."
            raise LofaError(f"depends_on: there is no {path}, seen from {Path.cwd()}. {fix}")
