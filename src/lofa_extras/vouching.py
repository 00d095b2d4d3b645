"""What `snakemake --touch` means: the user vouches for the results as they stand.

No job runs, so nothing shows what today's code would read. Where that is unknown, we assume more.
"""

import os
import re
from pathlib import Path
from typing import Any

from lofa_workflow.jobs import digests, recipes
from lofa_workflow.jobs.trace import OURS, SOURCE
from lofa_workflow.studies.results import is_result

IMPORT = re.compile(r"^\s*(?:from|import)\s.*", re.MULTILINE)


def vouch(result: str, options: dict[str, Any], inputs: list[str]) -> None:
    """Give a result today's recipe, marked as vouched for. The next change makes it stale."""
    old = recipes.stored(result) or _unknown(options)
    names = {part: set(old[part]) for part in recipes.PARTS}
    for part, root in ("code", SOURCE), ("files", Path()):
        edited = [name for name, was in old[part].items() if recipes.PARTS[part](name) != was]
        imported = (file for name in edited for file in _imports(root / name))
        names[part] |= {os.path.relpath(file, root) for file in imported}
    names["files"] |= {os.path.relpath(each) for each in inputs if not is_result(each)}
    read = {each: digests.of_file(each) for each in inputs if is_result(each)}
    recipes.save(result, recipes.as_now(names) | {"vouched": True}, options, read)


def _unknown(options: dict[str, Any]) -> recipes.Recipe:
    """A result without a recipe may depend on all our code, and on any Python file near by."""
    own = (str(options.get(key)).rpartition(":")[0] for key in ("learner", "task"))
    folders = {Path(), *(Path(where).parent for where in own if where.endswith(".py"))}
    code = dict.fromkeys(Path(package).name for package in OURS)
    files = dict.fromkeys(os.path.relpath(file) for each in folders for file in each.glob("*.py"))
    known = {"code": code, "files": files, "libraries": dict.fromkeys(["Python", "numpy"])}
    return {part: known.get(part, {}) for part in recipes.PARTS}


def _imports(file: Path) -> list[Path]:
    """Return the files that an edited one may now import: beside it or, for ours, among ours."""
    if file.suffix != ".py" or not file.is_file():
        return []
    words = set(re.findall(r"\w+", " ".join(IMPORT.findall(file.read_text("utf-8", "replace")))))
    if file.is_relative_to(SOURCE):
        near = (each for package in OURS for each in Path(package).rglob("*.py"))
        return [x for x in near if set(x.relative_to(SOURCE).with_suffix("").parts) <= words]
    return [each for each in file.parent.glob("*.py") if each.stem in words]
