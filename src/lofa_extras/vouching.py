"""What `snakemake --touch` means: the user vouches for the results as they stand.

No job runs, so nothing shows what today's code would read. Where that is unknown, we assume more.
"""

import re
from pathlib import Path
from typing import Any

from lofa_workflow.jobs import digests, libraries, places, recipes
from lofa_workflow.jobs.places import OURS, PACKAGES, SOURCE
from lofa_workflow.jobs.recipes import Job, Recipe

IMPORT = re.compile(r"^\s*(?:from|import)\s.*", re.MULTILINE)


def vouch(result: str, job: Job) -> None:
    """Give a result today's recipe, marked as vouched for. The next change makes it stale."""
    options = job.options()
    old = recipes.stored(result) or _unknown(options)
    code = _with_new_imports({recipes.code_path(name): was for name, was in old["code"].items()})
    files = _with_new_imports(old["files"]) | set(job.files)
    parts = {
        "vouched": True,
        "options": options,
        "inputs": {path: digests.of_file(path) for path in job.results},
        "code": {recipes.code_name(path): digests.of_file(path) for path in sorted(code)},
        "files": {places.name_of(path): digests.of_file(path) for path in sorted(files)},
        "listings": {pattern: job.listing(pattern) for pattern in old["listings"]},
        "libraries": {name: libraries.version(name) for name in old["libraries"]},
        "imports": {module: libraries.identity(module) for module in old["imports"]},
        "wrote": {},
    }
    recipes.save(result, job, parts)


def _unknown(options: dict[str, Any]) -> Recipe:
    """A result without a recipe may depend on all our code, and on any Python file near by."""
    folders = {Path()}
    for key in ("learner", "task"):
        where = str(options.get(key)).rpartition(":")[0]
        if where.endswith(".py"):
            folders.add(Path(where).parent)
    recipe: Recipe = {part: {} for part in recipes.PARTS}
    recipe["code"] = dict.fromkeys(PACKAGES)
    recipe["files"] = {str(file): None for folder in folders for file in folder.glob("*.py")}
    recipe["libraries"] = dict.fromkeys(["Python", "numpy"])
    return recipe


def _with_new_imports(digests_then: dict[str, str | None]) -> set[str]:
    """Return these paths, and the files that the edited ones among them may now import."""
    edited = [path for path, was in digests_then.items() if digests.of_file(path) != was]
    return {*digests_then, *(str(file) for path in edited for file in _imports(Path(path)))}


def _imports(file: Path) -> list[Path]:
    """Return the files that a file's imports may name: beside it or, for ours, among ours."""
    if file.suffix != ".py" or not file.is_file():
        return []
    import_lines = IMPORT.findall(file.read_text("utf-8", "replace"))
    words = set(re.findall(r"\w+", " ".join(import_lines)))
    if not file.is_relative_to(SOURCE):
        return [each for each in file.parent.glob("*.py") if each.stem in words]
    ours = (each for package in OURS for each in Path(package).rglob("*.py"))
    return [each for each in ours if set(each.relative_to(SOURCE).with_suffix("").parts) <= words]
