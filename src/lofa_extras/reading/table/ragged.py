"""Rows with more or fewer cells than the others.

Such a row is read if it has the chosen columns, unless its cells may have slipped sideways.
"""

import re

from lofa.errors import option
from lofa_extras.reading.edges import is_fraction, is_number
from lofa_extras.reading.rows import SPACES, text_lines
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.header import Layout


class Ragged:
    def __init__(self, source: Source, layout: Layout, doubt: str) -> None:
        self._source, self._layout, self._doubt = source, layout, doubt
        self._lines = enumerate(text_lines(source.data), 1)
        self._last_end = max(layout.source, layout.target)
        self._needed = max(self._last_end, layout.weight or 0) + 1
        self._padding = [""] * max(self._needed, (layout.edge_type or 0) + 1)
        self._first, self._count = "", 0

    def fit(self, line: int, cells: list[str]) -> list[str]:
        """Return the row with every column that is read, or refuse it."""
        layout = self._layout
        # Spreadsheets add and omit empty cells at the end of a row.
        spreadsheet = self._source.separator != SPACES and not any(cells[layout.width :])
        if not (spreadsheet and len(cells) >= self._needed):
            if len(cells) <= self._last_end or not self._source.columns:
                self._check(line, cells)
            if not self._count:
                ends = f"{cells[layout.source]!r:.40} -> {cells[layout.target]!r:.40}"
                self._first = f"line {line}, which was read as {ends}"
            self._count += 1
        return cells + self._padding[len(cells) :]

    def notes(self) -> list[str]:
        note = f"{self._count:,} row(s) have extra or missing cells, such as {self._first}"
        return [note] if self._count else []

    def _check(self, line: int, cells: list[str]) -> None:
        """Refuse the row, with only such advice as would read it rightly."""
        layout = self._layout
        if line == layout.body[0][0] and not layout.skipped and self._is_title(cells):
            fix = f"If it is a title or a count, pass {option('header', True)}."
            fix += f" I{self._doubt[1:]}." * bool(self._doubt)
        elif self._doubt:
            fix = f"I{self._doubt[1:]}."
        elif len(cells) == 1 and not layout.skipped and all(len(r) < 3 for _, r in layout.body):
            fix = f"If it is a node without edges, pass {option('format', 'adjlist')}."
        elif len(cells) <= self._last_end or self._has_slipped(line, cells):
            fix = ""
        elif self._is_aligned(cells):
            return
        else:
            chosen = [layout.source + 1, layout.target + 1]
            chosen += [layout.weight + 1] if layout.names and layout.weight is not None else []
            fix = f"If the other cells are remarks, pass {option('columns', chosen)}."
        separator = self._source.separator
        between = {SPACES: "spaces", "\t": "tabs"}.get(separator, repr(separator))
        raise self._source.error(
            line,
            f"expected {layout.width} cells separated by {between}, but found {len(cells)}. "
            f"{fix}{' Otherwise give' if fix else 'Give'} each line one edge, put quotation marks "
            "around a name or number that holds the separator, and start other text with '# '.",
        )

    def _is_title(self, cells: list[str]) -> bool:
        others = [row for _, row in self._layout.body[1:]]
        if all(map(is_number, cells)) and self._needed <= len(cells) < self._layout.width:
            return False
        if all(map(is_number, cells)):  # the counts of nodes and edges may have a line each
            return all(len(row) != len(cells) for row in others[len(cells) == 1 :])
        shared = not {*cells[:2]}.isdisjoint(cell for row in others for cell in row)
        return not shared and all(len(row) != len(cells) for row in others)

    def _has_slipped(self, line: int, cells: list[str]) -> bool:
        """Tell whether an end is missing, or a comma has cut a name or a number in two."""
        if len(cells) < self._needed:
            return is_fraction(cells[self._last_end])
        if self._source.separator != ",":
            return False
        weight = self._layout.weight
        if weight is not None and re.fullmatch(r"[01],\d+", ",".join(cells[weight : weight + 2])):
            return len(cells) > self._layout.width and len(cells[weight + 1]) != 10  # or a time
        # In "Lee, Ann,Bob" only the comma in the name has a space after it.
        text = next(text for number, text in self._lines if number == line)
        return len(set(re.findall(", ?", text)[: self._needed])) > 1

    def _is_aligned(self, cells: list[str]) -> bool:
        """Tell whether the weight or the header vouches for the row's first cells."""
        layout = self._layout
        if len(cells) < layout.width:
            return True
        if layout.weight is not None and layout.weight > self._last_end:
            return is_number(cells[layout.weight]) or not cells[layout.weight]
        numeric = layout.numeric and is_number(cells[self._last_end])
        remark = layout.width > self._needed
        return layout.named and (self._source.separator != SPACES or numeric or remark)
