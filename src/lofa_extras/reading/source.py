"""A file on its way to a reader: its lines and rows, and what the user said about it."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, takewhile
from typing import TypeVar

from lofa.errors import LofaError, option
from lofa_extras.reading.cells import SPACES, find_separator

T = TypeVar("T")
Row = tuple[int, list[str]]  # the number of the line where it starts, and its cells
LineTest = Callable[[int, str], bool]  # takes the number and the text of a line

SAMPLE = 200  # rows that the format and the layout are told from
SAMPLE_BYTES = 2**18
ANY_SEPARATOR = re.compile(r"[\s,;|]")
COMMENT = re.compile(r"\s*(%|#(?![,;]))")  # a spreadsheet's first column is often headed "#"
WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|#(?:\s.*|$)|(\([^()]*\)(?!\S)|\S+)')


@dataclass
class Source:
    name: str
    data: bytes  # once decoded, UTF-8 with LF line ends
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    columns: Sequence[str] | None = None
    delimiter: str | None = None  # if it is known, as of a sheet
    directed: bool | None = None  # as the workbook around a sheet declares it
    node_table: bytes = b""  # the nodes.csv beside an archive's edges.csv
    notes: list[str] = field(default_factory=list)  # what the readers assumed or skipped

    def has_suffix(self, suffixes: str) -> bool:
        return bool(re.search(rf"\.({suffixes})(\.gz|\.bz2|\.xz)?$", self.name.lower()))

    def starts(self, pattern: bytes) -> bool:
        return bool(re.match(pattern, self.data[:100_000]))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number."""
        return enumerate(self._text(), 1)

    def _text(self) -> Iterator[str]:
        return io.TextIOWrapper(io.BytesIO(self.data), "utf-8", newline="\n")

    def filled_lines(self) -> Iterator[tuple[int, str]]:
        return ((number, text) for number, line in self.lines() if (text := line.strip()))

    def first(self, rows: Iterator[T]) -> list[T]:
        """Return a sample of the rows, which is smaller if they are very long."""
        lines = self.data.count(b"\n", 0, SAMPLE_BYTES)
        return list(islice(rows, min(SAMPLE, lines + 3)))

    def top_comments(self) -> Iterator[tuple[int, str]]:
        return takewhile(lambda line: COMMENT.match(line[1]), self.filled_lines())

    @cached_property
    def top_lines(self) -> list[str]:
        return self.first(text for _, text in self.filled_lines() if not COMMENT.match(text))

    @cached_property
    def top_rows(self) -> list[list[str]]:
        return self.first(cells for _, cells in self.rows())

    @cached_property
    def separator(self) -> str:
        if self.delimiter:
            return self.delimiter
        if self.format == "edgelist":
            return SPACES
        if self.format == "tsv":
            return "\t"
        lines = self.top_lines
        if not any(map(ANY_SEPARATOR.search, lines)):  # as in a long list of nodes above the edges
            below = (text for _, text in self.filled_lines() if not COMMENT.match(text))
            lines = self.first(filter(ANY_SEPARATOR.search, below))
        return find_separator(lines, allow_spaces=self.format != "csv")

    def rows(self, separator: str = "", keep: LineTest = lambda *_: False) -> Iterator[Row]:
        """Yield the rows that are not empty. `keep` may claim a line that looks like a comment."""
        texts = self._without_comments(keep)
        separator = separator or self.separator
        number = 1
        try:
            if separator == SPACES:
                for number, text in enumerate(texts, 1):
                    plain = '"' not in text and "#" not in text and "(" not in text
                    cells = text.split() if plain else _words(text)
                    if cells:
                        yield number, cells
            else:
                reader = csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True)
                for row in reader:
                    cells = list(map(str.strip, row))
                    if any(cells):
                        yield number, cells
                    number = reader.line_num + 1
        except csv.Error:
            fix = 'Close it, and write a quotation mark inside a name as "".'
            raise self.error(number, f"a quotation mark is not closed in its cell. {fix}") from None

    @cached_property
    def _has_comment_marks(self) -> bool:
        return b"#" in self.data or b"%" in self.data

    def _without_comments(self, keep: LineTest) -> Iterator[str]:
        """Yield an empty line in place of a comment, so that the others keep their numbers."""
        lines = self._text()
        if not self._has_comment_marks:  # which saves a step for each line
            return lines

        def is_comment(number: int, line: str) -> bool:
            return bool(COMMENT.match(line)) and not keep(number, line)

        return (
            "\n" if ("#" in line or "%" in line) and is_comment(number, line) else line
            for number, line in enumerate(lines, 1)
        )

    @property
    def attribute(self) -> str | None:
        """Where the format fixes an edge's ends, `columns` can only name the probability."""
        source, target, *rest = self.columns or ("1", "2")
        if (source.lower(), target.lower()) not in (("1", "2"), ("source", "target")):
            fix = f"Pass {option('columns', ['source', 'target', 'NAME'])} for the attribute NAME"
            raise LofaError(f"{self.name}: this format fixes each edge's source and target. {fix}.")
        return None if rest in ([], ["3"]) else rest[0]

    def note_guess(self, guess: str, name: str, value: object, condition: str) -> None:
        """Say how the file was read, and which option reads it in the other way.

        Without a `condition` there is no other way, as the option would fail on this file.
        """
        if condition:
            guess += f" (pass {option(name, value)} if {condition})"
        self.notes.append(guess)

    def error(self, line: int, problem: str) -> LofaError:
        return LofaError(f"{self.name}, line {line}: {problem}")

    def header_error(self, line: int, problem: str) -> LofaError:
        skip, keep = option("header", True), option("header", False)
        return self.error(line, f"{problem}. Pass {skip} to skip it, or {keep} to read it as data.")


def _words(line: str) -> list[str]:
    """Cut at spaces, but not inside quotation marks or brackets, and stop at a comment."""
    words = [word for word in WORD.finditer(line) if word.lastindex]
    if any(word[2] and word[2].startswith('"') for word in words):
        raise csv.Error
    return [word[2] or word[1].replace('""', '"').strip() for word in words]
