"""Say where a file on disk differs from what it should hold."""

from collections.abc import Callable, Iterable, Mapping
from itertools import zip_longest
from pathlib import Path

from lofa.errors import LofaError

SHOWN = 70  # characters of a line
LEAD_IN = 30  # of them before the first that differs
FaultFinder = Callable[[], Iterable[str]]  # it returns its faults


def differences(expected: Mapping[Path, bytes], source: str) -> list[str]:
    """Name each file that does not hold its expected bytes. `source` says where they come from."""
    faults = []
    for path, content in expected.items():
        if not path.is_file():
            faults.append(f"{path} is missing.")
        elif (stored := _with_lf(path.read_bytes())) != _with_lf(content):
            number, found, wanted = _first_different_line(stored, _with_lf(content))
            place = f"{path}, line {number},"
            faults.append(f"{place} does not follow from {source}.\n{_contrast(found, wanted)}")
    return faults


def faults_of(check: FaultFinder) -> list[str]:
    try:
        return list(check())
    except LofaError as error:  # a file cannot be read
        return [str(error)]


def line_of(row: int) -> int:
    """Return the line of a table's row. Rows count from 0, and line 1 is the header."""
    return row + 2


def _with_lf(text: bytes) -> bytes:
    """Git may give a clone other line ends than were committed."""
    return text.replace(b"\r\n", b"\n")


def _first_different_line(found: bytes, wanted: bytes) -> tuple[int, str, str]:
    pairs = zip_longest(
        found.splitlines(keepends=True), wanted.splitlines(keepends=True), fillvalue=b""
    )
    for number, (line, wanted_line) in enumerate(pairs, 1):
        if line != wanted_line:
            return number, line.decode(errors="replace"), wanted_line.decode(errors="replace")
    raise ValueError("the two are equal")


def _contrast(found: str, wanted: str) -> str:
    pairs = enumerate(zip_longest(found, wanted))
    first_change = next((column for column, (one, other) in pairs if one != other), 0)
    start = max(0, first_change - LEAD_IN)
    return f"  found:    {_excerpt(found, start)}\n  expected: {_excerpt(wanted, start)}"


def _excerpt(line: str, start: int) -> str:
    return repr(line[start : start + SHOWN]) if line else "nothing"
