"""Copies of what a run replaces. Snakemake deletes an output before it makes it again.

The copies outlive a failed run, so that the run after the repair can still compare with them.
"""

from pathlib import Path

from lofa.files import read_bytes, write_bytes
from lofa_workflow.jobs import recipes
from lofa_workflow.studies.results import recipe_path, study_of

FOLDER = Path(".snakemake/lofa/.previous")


def copy_of(path: str | Path) -> Path:
    return FOLDER / path


def keep(results: list[str]) -> None:
    for result in filter(lambda each: Path(each).is_file(), results):
        for path in map(Path, (result, recipe_path(result))):
            copy_of(path).unlink(missing_ok=True)
            if path.is_file():
                write_bytes(copy_of(path), read_bytes(path))
        if _was_made_elsewhere(result):
            write_bytes(copy_of(f"{result}.committed"), b"")


def _was_made_elsewhere(result: str) -> bool:
    """A clone has tables without recipes. So has an older lofa's folder, but with its network."""
    problem = study_of(result).settings[0].problem_path
    older_lofa = problem.exists() and not recipes.stored(str(problem))
    return not recipes.stored(result) and not older_lofa


def is_committed(result: str | Path) -> bool:
    return copy_of(f"{result}.committed").exists()


def had_other_inputs(result: str) -> bool:
    """Tell whether the copy was made from another network or task than the result."""
    copy = recipes.read(str(copy_of(recipe_path(result))))
    return bool(copy and copy["inputs"] != (recipes.stored(result) or {}).get("inputs"))


def forget(result: str | Path) -> None:
    for path in (result, f"{result}.committed"):
        copy_of(path).unlink(missing_ok=True)
