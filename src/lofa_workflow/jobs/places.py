"""Where a file lies, and how a recipe names it so that it is found after the folder has moved."""

import os
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]  # the folder that holds our packages
PACKAGES = ("lofa", "lofa_workflow", "lofa_extras")
OURS = tuple(f"{SOURCE}/{name}/" for name in PACKAGES)
KERNEL_BUILD = str(SOURCE.parent / "setup.py")  # in a checkout, it has the compiler's flags
INSTALLED = ("/site-packages/", "/dist-packages/")


def is_installed(path: str) -> bool:
    return any(folder in path for folder in INSTALLED)


def is_ours(path: str) -> bool:
    return path.startswith(OURS) or path == KERNEL_BUILD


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
