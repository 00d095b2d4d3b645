"""What a call of Snakemake was asked for, which decides what it prints at its end."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from lofa_workflow.studies.results import Place, cell_at


@dataclass
class Asked:
    studies: list[str] = field(default_factory=list)  # by their names
    slices: dict[str, list[Place]] = field(default_factory=dict)  # the cells of each folder
    files: list[str] = field(default_factory=list)  # by their paths

    def cells(self) -> Iterator[Place]:
        """Yield the cells among the files."""
        return filter(None, map(cell_at, self.files))
