"""Cut text into rows of cells, separated by tabs, semicolons, commas, bars or spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from lofa.errors import LofaError

Row = tuple[int, list[str]]  # the number of the line where it starts, and its cells

SPACES = " "  # as a delimiter: any run of white space
COMMENT_MARKS = "#%"
SAMPLE = 200  # rows that the delimiter and the layout are told from

WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|#(?:\s.*|$)|(\([^()]*\)(?!\S)|\S+)')
NUMBER = re.compile(r"[-+]?\.?\d[\d.]*(?:[eE][-+]?\d+)?")
ENCLOSED = re.compile(r'"[^"]*"|\([^()]*\)')
# Such as "a b 0,5" or "a b<tab>0.5", where the comma or the tab is not the delimiter.
SPACED_ROW = re.compile(r"[^\s,;]+\s+[^\s,;]+(\s+-?\d[\d.,eE+-]*)+|\S+\t\t+\S+")


def text_lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="\n")


def is_comment(line: str) -> bool:
    """A spreadsheet's first column is often headed "#", which starts no comment."""
    line = line.lstrip()
    return line.startswith(tuple(COMMENT_MARKS)) and not line.startswith(("#,", "#;"))


def sample_lines(data: bytes) -> list[str]:
    filled = (line.strip() for line in text_lines(data) if not line.isspace())
    return list(islice((line for line in filled if not is_comment(line)), SAMPLE))


def usual_width(widths: Iterable[int]) -> tuple[int, int]:
    """Return the most common number of cells above one, and how many rows have it."""
    return (Counter(width for width in widths if width > 1).most_common(1) or [(2, 0)])[0]


def find_delimiter(data: bytes, allow_spaces: bool) -> str:
    """Return the delimiter that cuts the most rows into the same number of cells."""
    lines = [ENCLOSED.sub("_", line) for line in sample_lines(data)]
    agree = {d: usual_width(line.count(d) + 1 for line in lines)[1] for d in "\t;,"}
    if allow_spaces:
        if _mixes_spaces_and_tabs(lines):
            return SPACES
        spaced = [line for line in lines if " " in line or "\t\t" in line]
        spaced = [line for line in spaced if len(re.findall("\t+", line)) < 2]
        if 2 * sum(bool(SPACED_ROW.fullmatch(line)) for line in spaced) > len(lines):
            return SPACES
        if 2 * max(agree[";"], agree[","]) <= len(lines):
            agree[SPACES] = usual_width(len(line.split()) for line in lines)[1]
    agree["|"] = usual_width(line.count("|") + 1 for line in lines)[1]
    return max(agree, key=agree.__getitem__)


def _mixes_spaces_and_tabs(lines: list[str]) -> bool:
    """KONECT writes "1 2<tab>1<tab>1500000000", where the first cell is no name with a space."""
    body = lines[1:] or lines  # the first may be a header
    if not any(" " in cell.strip() for line in body if "\t" in line for cell in line.split("\t")):
        return False
    rows = [line.split() for line in body]
    if min(map(len, rows)) < 2 or not all(NUMBER.fullmatch(c) for row in rows for c in row[2:]):
        return False
    if all(row[0].isdigit() and row[1].isdigit() for row in rows):
        return True
    paired = all(len(line.partition("\t")[0].split()) == 2 for line in body)
    linked = not {row[0] for row in rows}.isdisjoint(row[1] for row in rows)
    return paired and (linked or all("." in "".join(row[2:3]) for row in rows))


def split_rows(
    data: bytes, name: str, delimiter: str, skip: Callable[[int, str], bool] = lambda *_: True
) -> Iterator[Row]:
    """Yield the rows that are not empty. `skip` judges the lines that look like comments."""
    if delimiter != SPACES:
        return _delimited_rows(data, name, delimiter, skip)
    return _spaced_rows(data, name, skip)


def _spaced_rows(data: bytes, name: str, skip: Callable[[int, str], bool]) -> Iterator[Row]:
    for number, line in enumerate(text_lines(data), 1):
        cells = line.split()
        if not cells or (cells[0][0] in COMMENT_MARKS and skip(number, line)):
            continue
        if '"' in line or "#" in line or "(" in line:
            words = [word for word in WORD.finditer(line) if word.lastindex]
            if any(word[2] and word[2].startswith('"') for word in words):
                raise _bad_quote(name, number)
            cells = [word[2] or word[1].replace('""', '"').strip() for word in words]
        yield number, cells


def _delimited_rows(
    data: bytes, name: str, delimiter: str, skip: Callable[[int, str], bool]
) -> Iterator[Row]:
    def uncommented() -> Iterator[str]:
        for number, line in enumerate(text_lines(data), 1):
            marked = ("#" in line or "%" in line) and is_comment(line)
            yield "\n" if marked and skip(number, line) else line

    reader = csv.reader(uncommented(), delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 1
    try:
        for row in reader:
            if any(cells := [cell.strip() for cell in row]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise _bad_quote(name, number) from None


def _bad_quote(name: str, number: int) -> LofaError:
    return LofaError(
        f"{name}, line {number}: a quotation mark is not closed at the end of its cell. "
        'Close it, and write a quotation mark inside a name as "".'
    )
