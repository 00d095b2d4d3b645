"""A graph as its file lists it, before direction and probabilities are settled."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lofa.files import load_record, save_record

FORMAT = ("lofa-graph", 2)
INTEGER = re.compile(r"-?[0-9]{1,600}")  # Python may refuse to convert a longer one


@dataclass(frozen=True, eq=False)
class EdgeList:
    """Edge e runs from `labels[sources[e]]` to `labels[targets[e]]`. Loops and repeats remain.

    The fields' names and order are those of a stored graph file.
    """

    name: str
    labels: list[str]  # in canonical order, isolated nodes included
    sources: NDArray[np.int32]
    targets: NDArray[np.int32]
    directed: bool | None = None  # as the file declares it
    weights: NDArray[np.float64] | None = None  # NaN where an edge has no number
    column: str = "the column"  # what messages call the weights
    lines: NDArray[np.int32] | None = None
    notes: tuple[str, ...] = ()  # what the reader assumed or skipped
    # Advice on another way to read the file, in case the weights turn out to be no probabilities
    doubt: str = ""
    default_is_one: bool = False  # whether the format writes 1 for an edge without a weight
    decimals: int = 0  # that every weight was printed with, where this is known

    @classmethod
    def canonical(
        cls, name: str, labels: Sequence[str], sources: ArrayLike, targets: ArrayLike, **rest: Any
    ) -> "EdgeList":
        """Renumber the nodes: decimal integers by value, then the rest by code point."""
        values = [int(label) if INTEGER.fullmatch(label) else math.inf for label in labels]
        order = sorted(range(len(labels)), key=labels.__getitem__)
        order.sort(key=values.__getitem__)  # which keeps the order of those with equal values
        rank = np.empty(len(order), np.int32)
        rank[order] = np.arange(len(order))
        new_sources = rank[np.asarray(sources, np.int32)]
        new_targets = rank[np.asarray(targets, np.int32)]
        return cls(name, [labels[i] for i in order], new_sources, new_targets, **rest)

    def where(self, edge: int) -> str:
        """Name an edge for a message: by its line, or failing that by its ends."""
        if self.lines is not None:
            return f"line {self.lines[edge]}"
        return f"edge {self.labels[self.sources[edge]]!r} -> {self.labels[self.targets[edge]]!r}"

    def noting(self, *notes: str) -> "EdgeList":
        return replace(self, notes=(*self.notes, *notes))

    def subgraph(self, keep: NDArray[np.bool_]) -> "EdgeList":
        """Return the nodes that `keep` marks, with the edges between them."""
        inside = keep[self.sources] & keep[self.targets]
        rank = (np.cumsum(keep) - 1).astype(np.int32)
        return replace(
            self,
            labels=[self.labels[i] for i in np.flatnonzero(keep)],
            sources=rank[self.sources[inside]],
            targets=rank[self.targets[inside]],
            weights=None if self.weights is None else self.weights[inside],
            lines=None if self.lines is None else self.lines[inside],
        )

    def save(self, path: Path) -> None:
        fields = {**vars(self), "name": Path(self.name).name}
        arrays = {key: value for key, value in fields.items() if isinstance(value, np.ndarray)}
        meta = {key: value for key, value in fields.items() if key not in arrays}
        save_record(path, *FORMAT, meta, arrays)

    @classmethod
    def load(cls, path: Path) -> "EdgeList":
        meta, arrays = load_record(path, *FORMAT)
        fields: dict[str, Any] = {**meta, **arrays, "notes": tuple(meta["notes"])}
        return cls(**fields)
