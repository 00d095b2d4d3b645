"""What the path of a cell means: results/<study>/[<variant>/]runs/<key>.npz."""

import re
from pathlib import Path
from typing import NamedTuple, Self

from lofa.experiment.cell import Key

_CELL = (
    r"(?P<study>[^/]+)/(?:(?P<variant>[^/]+)/)?runs/"
    r"(?P<key>[^/]+/k[1-9][0-9]{0,17}/T[1-9][0-9]{0,17}/seed(?:0|[1-9][0-9]{0,18}))"
)
CELL = re.compile(rf"results/{_CELL}\.npz")  # as the rules write it
_TYPED = re.compile(
    rf"(?P<folder>.*/)?(?:results|logs)/{_CELL}(?:\.npz|\.log|\.npz\.recipe\.json)?", re.DOTALL
)


class CellPath(NamedTuple):
    folder: Path  # that holds results/
    study: str
    variant: str  # "" in a study without variants
    key: Key

    @classmethod
    def parse(cls, path: str) -> Self | None:
        """Read the path of a cell, of its log or of its recipe. No file need be there."""
        found = _TYPED.fullmatch(path)
        if not found:
            return None
        folder, key = Path(found["folder"] or "."), Key.parse(found["key"])
        return cls(folder, found["study"], found["variant"] or "", key)
