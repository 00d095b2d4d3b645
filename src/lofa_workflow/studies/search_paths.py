"""Where a study's inputs are looked for: in the working folder, then beside the Snakefile."""

import os
from pathlib import Path

from lofa.files import expanded

VARIABLE = "LOFA_WORKFLOW"  # the rules set it to the Snakefile's folder, for themselves and jobs


def workflow_root() -> Path:
    return Path(os.environ.get(VARIABLE, "."))


def located(path: str | Path) -> Path:
    """Return the first of the two places in which `path` exists, or else `path` itself."""
    own = expanded(Path(path))
    places = own, workflow_root() / own
    return next(filter(os.path.exists, places), own)


def located_function(import_path: str) -> str:
    where, _, name = import_path.rpartition(":")
    return f"{located(where)}:{name}" if where.endswith(".py") else import_path
