"""Whether `verify` may have the paper's tables and figures made before it checks them.

Snakemake would replace an edited table in silence, and the edit would go unnoticed. So where the
tables are committed, `verify` asks only for the cells, unless making the tables can lose nothing.
"""

import filecmp
from pathlib import Path

from lofa_workflow.jobs import digests, recipes
from lofa_workflow.studies.search_paths import located


def may_remake(tables: list[str], figures: list[str]) -> bool:
    """The two list all that the rules make for the paper study."""
    folder, files = Path(tables[0]).parent, [*tables, *figures]
    if any(map(_was_replaced, files)):
        return False
    is_checkout = (folder.parent / "README.md").exists()
    if not is_checkout:
        return True
    if any(map(_came_from_git, tables)):
        return False
    is_complete = all(Path(file).exists() for file in files)
    return not is_complete or not _is_the_reference(folder / "runs.csv")


def _was_replaced(file: str) -> bool:
    """Tell whether a file has changed since a rule made it here."""
    recipe = recipes.stored(file)
    if not recipe or not Path(file).exists():
        return False
    return bool(recipe.get("sha256") != digests.of_file(file))


def _came_from_git(file: str) -> bool:
    return Path(file).exists() and not recipes.stored(file)


def _is_the_reference(runs: Path) -> bool:
    """If not, the tables are left from a run of other code."""
    reference = located("reference/paper/runs.csv")
    return reference.exists() and filecmp.cmp(runs, reference, shallow=False)
