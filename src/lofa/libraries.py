"""Name a library that PYTHONPATH puts before the installed one, if it cannot serve.

A cluster's modules often leave such a NumPy or pandas there. It would otherwise end in a traceback
that does not mention PYTHONPATH.
"""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

# The least version of each, as in pyproject.toml. A library stands after those that it imports.
LEAST_VERSIONS = {
    "numpy": (2, 0),
    "scipy": (1, 13),
    "pandas": (2, 2),
    "networkx": (3, 2),
    "matplotlib": (3, 8),
    "seaborn": (0, 13),
}


def exit_if_foreign() -> None:
    """End the program with one line, if a library from PYTHONPATH is broken or too old."""
    listed = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    folders = [Path(folder).resolve() for folder in listed if folder]
    for name in LEAST_VERSIONS:
        for folder in folders:
            if _comes_from(name, folder) and (fault := _fault_of(name)):
                fix = "Take that folder out of PYTHONPATH, or unload the module that put it there"
                sys.exit(f"lofa: PYTHONPATH leads to the {name} in {folder}, which {fault}. {fix}.")


def _comes_from(name: str, folder: Path) -> bool:
    file = folder / name / "__init__.py"
    if not os.path.isfile(file):  # noqa: PTH113 (Path's own raises on a folder that we may not read)
        return False
    spec = find_spec(name)
    return spec is not None and Path(spec.origin or "").resolve() == file.resolve()


def _fault_of(name: str) -> str:
    try:
        version = import_module(name).__version__
    except Exception as error:  # a binary that does not fit fails in many ways
        return f"this Python cannot import ({type(error).__name__})"
    major_and_minor = version.split(".")[:2]
    least = LEAST_VERSIONS[name]
    if all(map(str.isdigit, major_and_minor)) and tuple(map(int, major_and_minor)) < least:
        return f"has version {version}, where lofa needs {least[0]}.{least[1]} or newer"
    return ""
