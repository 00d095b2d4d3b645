"""Online influence maximization under full-bandit feedback.

The names here are the public library, described in docs/commands.md. Each is imported on first
use, because every cell of a study imports this file.
"""

import sys
from typing import TYPE_CHECKING, Any

__version__ = "1.1.0"
__all__ = [
    "Batch",
    "Campaign",
    "LofaError",
    "Result",
    "Task",
    "greedy",
    "maximize",
    "note",
    "replay",
    "run",
]


class _OldNames:
    """Python asks this last, for a module that it finds nowhere else."""

    def find_spec(self, name: str, *_: object) -> Any:
        if not name.startswith(("lofa.", "lofa_workflow.")):
            return None
        from lofa.earlier_releases import spec_of

        return spec_of(name)


sys.meta_path.append(_OldNames())

if TYPE_CHECKING:
    from lofa.errors import LofaError
    from lofa.learners.notes import note
    from lofa.learners.protocol import Batch
    from lofa_extras.library.api import greedy, maximize, run
    from lofa_extras.library.campaign import Campaign
    from lofa_extras.library.result import Result
    from lofa_extras.replay.api import replay
    from lofa_extras.tasks.task import Task
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'lofa' has no attribute {name!r}")
        from lofa import errors, extras
        from lofa.learners.notes import note
        from lofa.learners.protocol import Batch

        in_this_package = {"Batch": Batch, "LofaError": errors.LofaError, "note": note}
        found = in_this_package[name] if name in in_this_package else extras.load(name)
        globals()[name] = found  # a learner may ask for lofa.Batch every round
        return found

    def __dir__():
        return {*globals(), *__all__}
