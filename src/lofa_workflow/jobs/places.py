"""How a recipe names a user's file, so that it still finds the file after the folder has moved."""

import glob
import os
from pathlib import Path

# What the workflow and its tools fill as they run. No listing includes these.
WORKFLOW_FOLDERS = ("results", "figures", "logs", "resources", ".snakemake", ".venv", ".git")


def absolute(path: str) -> str:
    """Links stay links, so that one that is pointed elsewhere counts as a change."""
    return os.path.abspath(path)  # noqa: PTH100


def name_of(path: str) -> str:
    """A file in the working folder has a relative name, and any other an absolute one."""
    return absolute(path).removeprefix(f"{Path.cwd()}/")


def places_of(name: str, made_in: str | None) -> set[str]:
    """Return where a file may lie now, for a recipe that was written in the folder `made_in`.

    A file outside that folder has either stayed in its place, or moved along with the folder.
    """
    if made_in and name.startswith("/"):
        return {name, absolute(os.path.relpath(name, made_in))}
    return {absolute(name)}


def pattern_name(pattern: str) -> str:
    return pattern.removeprefix(f"{glob.escape(str(Path.cwd()))}/")


def matches(pattern: str) -> list[str]:
    """Return the names of the files that a pattern matches now."""
    paths = glob.iglob(pattern, recursive=True, include_hidden=True)  # noqa: PTH207
    return sorted(name for name in map(name_of, paths) if not is_the_workflows(name))


def is_the_workflows(name: str) -> bool:
    return name.partition("/")[0] in WORKFLOW_FOLDERS or "__pycache__" in name
