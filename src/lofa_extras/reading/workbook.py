"""Turn one sheet of an Excel workbook into tab-separated text, with a line for each row."""

import csv
import io
import warnings
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Any

from lofa.errors import LofaError
from lofa_extras.reading import limits
from lofa_extras.reading.cells import int_if_whole
from lofa_extras.reading.source import SAMPLE, Source

MAX_ROWS = 2**20  # as in Excel
# NodeXL has its graph in the sheet Edges. Other sheets have its direction, beside its name.
NODEXL_SETTINGS = ("Graph Type", "Graph Directedness")
NODEXL_DIRECTIONS = {"Directed": True, "Undirected": False}


def read_sheet(source: Source, choose: Callable[[list[str], list[str]], str]) -> Source:
    """`choose` takes the titles of all sheets and of the likely ones, and returns one."""
    try:
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles and other unread features
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            tops = {x.title: list(islice(_rows(x, source.name), SAMPLE)) for x in book.worksheets}
            wide = [title for title in tops if any(sum(map(bool, row)) > 1 for row in tops[title])]
            likely = [title for title in wide if book[title].sheet_state == "visible"]
            pairs = (pair for top in tops.values() for row in top for pair in pairwise(row))
            settings = {name: value for name, value in pairs if name in NODEXL_SETTINGS}
            title = choose(list(tops), ["Edges"] if settings and "Edges" in tops else likely)
            rows = list(_rows(book[title], name := f"{source.name}/{title}"))
    except ImportError:
        fix = "Run `pip install openpyxl` (lofa's extra `excel`), or save the sheet as CSV"
        raise LofaError(f"{source.name} is a workbook, which needs openpyxl. {fix}.") from None
    except (LofaError, MemoryError):
        raise
    except Exception as error:  # openpyxl reports damage through many types
        problem = f"is a damaged workbook ({error!s:.100}). Save it again, or as CSV"
        raise LofaError(f"{source.name} {problem}.") from None
    margin = min((next(c for c, cell in enumerate(row) if cell) for row in rows if row), default=0)
    width = max(map(len, rows), default=0)
    limits.check(width * len(rows), limits.MAX_LINES, "cells", name)
    if width == margin + 1:  # a text file that was pasted into one column
        return Source(name, "\n".join(map("".join, rows)).encode(), encoding="utf-8")
    padded = ((row + [""] * (width - len(row)))[margin:] if row else [] for row in rows)
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(padded)
    word = settings.get("Graph Directedness", settings.get("Graph Type", ""))
    data, directed = text.getvalue().encode(), NODEXL_DIRECTIONS.get(word)
    return Source(name, data, encoding="utf-8", delimiter="\t", directed=directed)


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some programs declare them wrongly
    cells = size = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        row = ["" if value is None else str(int_if_whole(value)).strip() for value in values]
        cells, size = cells + len(row), size + sum(map(len, row))
        limits.check(number, MAX_ROWS, "rows", name)
        limits.check(cells, limits.MAX_LINES, "cells", name)
        limits.check_markup_size(size, name)  # one long text can be shared by every cell
        while row and not row[-1]:
            row.pop()
        yield row
