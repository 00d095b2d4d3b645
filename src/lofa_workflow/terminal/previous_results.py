"""Copies of what a run replaces. Snakemake deletes an output before it makes it again.

The copies outlive a failed run, so that the run after the repair can still compare with them.
"""

import os
from pathlib import Path

from lofa.files import atomic_write, read_bytes
from lofa_workflow.jobs import recipes
from lofa_workflow.studies.results import study_holding

FOLDER = Path(".snakemake/lofa/.previous")


def copy_of(path: str | Path) -> Path:
    return FOLDER / path


def keep(results: list[str]) -> None:
    for result in results:
        if not Path(result).is_file():
            continue
        for path in map(Path, (result, recipes.path_of(result))):
            copy_of(path).unlink(missing_ok=True)
            if path.is_file():
                with atomic_write(copy_of(path), durable=False) as file:
                    file.write(read_bytes(path))
                os.utime(copy_of(path), (path.stat().st_mtime,) * 2)  # the summary shows it
        if _has_come_from_git(result):
            _git_mark(result).touch()


def _has_come_from_git(result: str) -> bool:
    """A clone has tables without recipes. So has an older lofa's folder, but with its network."""
    study = study_holding(result)
    if not study or recipes.stored(result):
        return False
    problem = study.settings[0].problem_path
    return not problem.exists() or bool(recipes.stored(str(problem)))


def _git_mark(result: str | Path) -> Path:
    return copy_of(f"{result}.from-git")


def came_from_git(result: str | Path) -> bool:
    return _git_mark(result).exists()


def recipe_of(result: str) -> recipes.Recipe | None:
    return recipes.read(str(copy_of(recipes.path_of(result))))


def had_other_inputs(result: str) -> bool:
    """Tell whether the copy was made from another network or task than the result."""
    copy = recipe_of(result)
    return bool(copy and copy["inputs"] != (recipes.stored(result) or {}).get("inputs"))


def forget(result: str | Path) -> None:
    copy_of(result).unlink(missing_ok=True)
    _git_mark(result).unlink(missing_ok=True)
