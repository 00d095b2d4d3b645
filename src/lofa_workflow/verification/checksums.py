"""Checksums of the tables that only a study's cells can give.

They show a slip of the hand in any row. They are no proof against a forger, who can renew them.
"""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from lofa.analysis.tables import DIGEST_DIGITS
from lofa.files import read_bytes
from lofa_workflow.verification.differences import differences

CHECKSUMS = "checksums.csv"  # in results/
BLOCK_LINES = 250  # to a checksum, so that a fault can be placed
RESTORE = "Restore it from git."


class Block(NamedTuple):
    file: str  # as seen from the folder that holds the checksums
    first_line: int
    last_line: int
    sha256: str

    def row(self) -> str:
        return ",".join(map(str, self))


def checksums_csv(tables: list[Path], folder: Path) -> str:
    rows = [block.row() for table in tables for block in _blocks(table, folder)]
    return "\n".join([",".join(Block._fields), *rows]) + "\n"


def checksum_faults(tables: list[Path], checksums: Path) -> list[str]:
    """The tables must be unchanged, and be all that the file lists."""
    expected = {checksums: checksums_csv(tables, checksums.parent).encode()}
    faults = block_faults(tables, checksums.parent)
    return faults + differences(expected, "the tables that it lists")


def block_faults(tables: list[Path], results: Path) -> list[str]:
    """Name the first block of each table that has changed since its checksums were written."""
    stored, faults = _stored(results), []
    for table in tables:
        changed = [block for block in _blocks(table, results) if block.row() not in stored]
        if changed:
            lines = f"lines {changed[0].first_line} to {changed[0].last_line}"
            faults.append(f"{table}, {lines}, do not have their checksum in {results / CHECKSUMS}.")
    return faults


def guarded_in(study: Path) -> list[Path]:
    """Return the tables in a study's folder that have checksums."""
    rows = _stored(study.parent) if (study.parent / CHECKSUMS).exists() else []
    files = {study.parent / row.partition(",")[0] for row in rows}
    return sorted(file for file in files if file.parent == study)


def _stored(results: Path) -> list[str]:
    return read_bytes(results / CHECKSUMS, RESTORE).decode(errors="replace").splitlines()


def _blocks(table: Path, folder: Path) -> Iterator[Block]:
    name = table.relative_to(folder).as_posix()
    lines = read_bytes(table, RESTORE).splitlines(keepends=True)
    for start in range(0, max(1, len(lines)), BLOCK_LINES):  # an empty file has one block too
        block = lines[start : start + BLOCK_LINES]
        digest = hashlib.sha256(b"".join(block)).hexdigest()
        yield Block(name, start + 1, start + len(block), digest[:DIGEST_DIGITS])
