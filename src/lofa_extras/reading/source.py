"""A file on its way to a reader: its content, and what the user said about it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from lofa.errors import LofaError, option
from lofa_extras.reading import limits
from lofa_extras.reading.rows import SAMPLE, SPACES, Row, find_delimiter, split_rows


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes  # once decoded, UTF-8 with LF line ends
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    columns: Sequence[str] | None = None
    delimiter: str | None = None  # if it is known, as of a sheet
    node_table: bytes = b""  # the nodes.csv beside an archive's edges.csv

    @property
    def suffix(self) -> str:
        found = re.search(r"(\.\w+?)(\.gz|\.bz2|\.xz)?$", self.name.lower())
        return found[1] if found else ""

    @cached_property
    def head(self) -> bytes:
        """The first lines, which are enough to tell the format."""
        limits.check_lengths(self.data, self.name, limits.MAX_LINE_BYTES)
        end = self.data.find(b"\n", limits.CHUNK // 4)
        end = self.data.find(b"\n", end + 1) if end >= 0 else end
        return self.data if end < 0 else self.data[: end + 1]

    @cached_property
    def separator(self) -> str:
        fixed = self.delimiter or {"edgelist": SPACES, "tsv": "\t"}.get(self.format or "")
        return fixed or find_delimiter(self.head, allow_spaces=self.format != "csv")

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, or none if the text cannot be cut into rows."""
        try:
            return list(islice(split_rows(self.head, self.name, self.separator), SAMPLE))
        except LofaError:
            return []

    def rows(self, separator: str | None = None) -> Iterator[Row]:
        limits.check_lengths(self.data, self.name, limits.MAX_LINE_BYTES)
        return split_rows(self.data, self.name, separator or self.separator)

    @property
    def attribute(self) -> str | None:
        """Where the format fixes an edge's ends, `columns` can only name the probability."""
        source, target, *rest = self.columns or ("1", "2")
        if (source.lower(), target.lower()) not in (("1", "2"), ("source", "target")):
            raise LofaError(
                f"{self.name}: this format fixes each edge's source and target. Leave out "
                f"{option('columns')}, or pass {option('columns', ['source', 'target', 'NAME'])} "
                "to take probabilities from the attribute NAME."
            )
        return rest[0] if rest and rest != ["3"] else None

    def starts(self, pattern: bytes) -> bool:
        return bool(re.match(pattern, self.data[:100_000]))

    def error(self, line: int, problem: str) -> LofaError:
        return LofaError(f"{self.name}, line {line}: {problem}")
