"""Turn one sheet of an Excel workbook into tab-separated text, with a line for each row."""

import csv
import io
import re
import warnings
import zipfile
from itertools import islice
from typing import Any

from lofa.errors import LofaError
from lofa_extras.reading import limits
from lofa_extras.reading.markup import elements
from lofa_extras.reading.members import choose, is_aside
from lofa_extras.reading.source import Source

MAX_ROWS = 2**20  # as in Excel


def read_sheet(source: Source, member: str | None) -> Source:
    try:
        import openpyxl
    except ImportError:
        raise LofaError(
            f"{source.name} is a workbook, which needs openpyxl (lofa's extra `excel`). "
            "Run `pip install openpyxl`, or save the sheet as CSV."
        ) from None
    try:
        _check_parts(source)
        with warnings.catch_warnings(action="ignore"):  # about styles and other unread features
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            likely = [title for title, sheet in sheets.items() if _is_table(sheet)]
            title = choose(list(sheets), likely, member, source.name)
            name = f"{source.name}/{title}"
            rows = _rows(sheets[title], name)
    except (LofaError, MemoryError):
        raise
    except Exception as error:  # openpyxl reports damage through many types
        raise LofaError(
            f"{source.name} is a damaged workbook ({error!s:.100}). Save it again, or as CSV."
        ) from None
    margin = min((next(c for c, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)
    limits.check(width * len(rows), limits.MAX_LINES, "cells", name)
    text = io.StringIO()
    padded = ((row + [""] * (width - len(row)))[margin:] if row else [] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(padded)
    if width == margin + 1:  # a text file that was pasted into one column
        return Source(name, "\n".join("".join(row) for row in rows).encode(), encoding="utf-8")
    return Source(name, text.getvalue().encode(), encoding="utf-8", delimiter="\t")


def _check_parts(source: Source) -> None:
    """Hold the workbook's XML to the limits before openpyxl, which has none, opens it."""
    limits.check(source.data.count(b"PK\1\2"), limits.MAX_MEMBERS, "members", source.name)
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    limits.check_markup_size(sum(entry.file_size for entry in archive.infolist()), source.name)
    for entry in archive.infolist():
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("an unusual compression")
        part = archive.open(entry).read(entry.file_size + 1)  # fails if the size is untrue
        if re.search(r"\.(xml|rels)$", entry.filename):
            list(elements(Source(source.name, part), ()))


def _is_table(sheet: Any) -> bool:
    sheet.reset_dimensions()  # some programs declare them wrongly
    top = islice(sheet.iter_rows(values_only=True), 200)
    wide = any(sum(value is not None for value in row) > 1 for row in top)
    return wide and sheet.sheet_state == "visible" and not is_aside(sheet.title)


def _rows(sheet: Any, name: str) -> list[list[str]]:
    rows: list[list[str]] = []
    cells = size = 0
    for values in sheet.iter_rows(values_only=True):
        row = ["" if value is None else _text(value) for value in values]
        cells, size = cells + len(row), size + sum(map(len, row))
        limits.check(len(rows) + 1, MAX_ROWS, "rows", name)
        limits.check(cells, limits.MAX_LINES, "cells", name)
        limits.check_markup_size(size, name)  # one long text can be shared by every cell
        while row and not row[-1]:
            row.pop()
        rows.append(row)
    return rows


def _text(value: Any) -> str:
    """Excel holds every number as a float, but shows the id 7.0 as 7."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
