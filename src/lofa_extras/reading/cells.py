"""The cells of a line of text: what separates them, and the numbers in them."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any

from lofa.networks.edges import INTEGER

SPACES = " "  # as a separator: any run of white space
REAL = rb"-?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"
COUNT = 'this looks like a "nodes edges" count and not an edge'
ENCLOSED = re.compile(r'"[^"]*"|\([^()]*\)')  # a name that may hold the separator
# Such as "a b 0,5" or "a b<tab>0.5", where the comma or the tab is not the separator.
SPACED_ROW = re.compile(r"[^\s,;]+\s+[^\s,;]+(\s+-?\d[\d.,eE+-]*)+|\S+\t\t+\S+")


def is_number(text: str) -> bool:
    return not text.isalpha() and math.isfinite(to_number(text))


def is_fraction(text: str) -> bool:
    return not INTEGER.fullmatch(text) and is_number(text)


def are_integers(cells: Iterable[str]) -> bool:
    return all(map(INTEGER.fullmatch, cells))


def are_distinct(cells: list[str]) -> bool:
    return all(cells) and len(set(cells)) == len(cells)


def is_count(cells: list[str]) -> bool:
    """Tell whether a row has the form of "nodes edges", or of Matrix Market's "n n entries"."""
    form = len(cells) == 2 or (len(cells) == 3 and cells[0] == cells[1])
    return form and are_integers(cells) and int(cells[0]) > 0 and int(cells[-1]) >= 0


def to_number(value: Any) -> float:
    """Read 0.25, "0.25", "0,25" or "25%". Anything else is NaN."""
    if isinstance(value, str):
        if "_" in value:  # Python would read "0_1" as 1
            return math.nan
        if "," in value:
            value = value.replace(",", ".")
        if value.endswith("%"):
            # Moving the exponent rounds once, so that 7% is the very same number as 0.07.
            value = value[:-1].rstrip() + "e-2"
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def int_if_whole(value: Any) -> Any:
    """Excel holds the node 7 as 7.0, and so do NumPy and pandas beside fractions or gaps."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def usual_width(widths: Iterable[int]) -> tuple[int, int]:
    """Return the most common number of cells above one, and how many rows have it."""
    counts = Counter(width for width in widths if width > 1)
    return counts.most_common(1)[0] if counts else (2, 0)


def find_separator(lines: list[str], allow_spaces: bool) -> str:
    """Return the separator that cuts the most lines into the same number of cells."""
    lines = [ENCLOSED.sub("_", line) for line in lines]

    def agreeing(separator: str) -> int:
        cut = (line.split(None if separator == SPACES else separator) for line in lines)
        _, rows = usual_width(map(len, cut))
        return rows

    separators = ["\t", ";", ","]  # of those that do equally well, the first wins
    if allow_spaces:
        spaced = [x for x in lines if (" " in x or "\t\t" in x) and len(re.findall("\t+", x)) < 2]
        plain = sum(bool(SPACED_ROW.fullmatch(line)) for line in spaced)
        if 2 * plain > len(lines) or _mixes_spaces_and_tabs(lines[1:] or lines):
            return SPACES
        if 2 * max(agreeing(";"), agreeing(",")) <= len(lines):
            separators.append(SPACES)
    return max([*separators, "|"], key=agreeing)


def _mixes_spaces_and_tabs(lines: list[str]) -> bool:
    """KONECT writes "1 2<tab>1<tab>1500000000", where the first cell is no name with a space."""
    rows = [line.split() for line in lines]
    mixed = any(" " in cell.strip() for line in lines if "\t" in line for cell in line.split("\t"))
    if not mixed or not all(row[1:] and all(map(is_number, row[2:])) for row in rows):
        return False
    paired = all(len(line.partition("\t")[0].split()) == 2 for line in lines)
    linked = not {row[0] for row in rows}.isdisjoint(row[1] for row in rows)
    weighted = all("." in "".join(row[2:3]) for row in rows)
    return all(are_integers(row[:2]) for row in rows) or (paired and (linked or weighted))
