"""The one table through which the experiment and the workflow reach the later packages.

An entry is imported only when it is used, and the paper's study uses none.
"""

from pkgutil import resolve_name
from typing import Any

from lofa.errors import LofaError

EXTRAS = {
    # What `import lofa` offers, and the command
    "Campaign": "lofa_extras.library.campaign:Campaign",
    "Result": "lofa_extras.library.result:Result",
    "Task": "lofa_extras.tasks.task:Task",
    "greedy": "lofa_extras.library.api:greedy",
    "maximize": "lofa_extras.library.api:maximize",
    "replay": "lofa_extras.replay.api:replay",
    "run": "lofa_extras.library.api:run",
    "main": "lofa_extras.cli:main",
    # Other learners, and a user's own
    "learners": "lofa_extras.learners.registry",
    "importing": "lofa_extras.learners.importing",
    # Problems that are no network
    "tasks": "lofa_extras.tasks.cells",
    "write_probe": "lofa_extras.tasks.probe:write_probe",
    "task_registry": "lofa_extras.tasks.registry",
    # A user's graph: its file, its column of probabilities, and weights for linear threshold
    "sources": "lofa_extras.reading.sources",
    "checked_column": "lofa_extras.reading.column:checked_column",
    "threshold": "lofa_extras.reading.threshold",
    # `snakemake --touch`
    "vouch": "lofa_extras.vouching:vouch",
    # A study that sweeps a parameter
    "sweeps": "lofa_extras.sweep.parameters",
    # A study of several problems
    "ranking": "lofa_extras.ranking.table",
}


def load(name: str) -> Any:
    try:
        return resolve_name(EXTRAS[name])
    except ModuleNotFoundError as error:
        if not EXTRAS[name].startswith(str(error.name)):
            raise
        raise LofaError(f"this needs {error.name}, which is missing. Install lofa again.") from None


def load_function(import_path: str) -> Any:
    """Find `module:function` or `file.py:function`. Only a user's own needs the extras."""
    try:
        if import_path.startswith(("lofa.", "lofa_workflow.")) and ".py:" not in import_path:
            return resolve_name(import_path)
    except (ImportError, AttributeError, ValueError):
        pass  # the general loader knows what has moved, and explains a mistake
    return load("importing").load_function(import_path)
