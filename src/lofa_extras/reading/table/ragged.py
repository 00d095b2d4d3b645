"""Rows with more or fewer cells than the others.

Such a row is read if it has the chosen columns, unless its cells may have slipped sideways.
"""

import re
from collections.abc import Iterator

from lofa.errors import option
from lofa_extras.reading.cells import REAL, SPACES, is_fraction, is_number
from lofa_extras.reading.limits import line_at
from lofa_extras.reading.source import Row, Source
from lofa_extras.reading.table.format_hints import as_lists
from lofa_extras.reading.table.layout import Layout

# Lines of one number each, below a longer one. Some datasets give each node a cost in this way.
SINGLE_VALUES = re.compile(rb"(?m)\S[ \t,;]++\S++[ \t]*+\n++((?: *+%s[ \t,;]*+$\n?){2,})" % REAL)


def fitted(rows: Iterator[Row], source: Source, layout: Layout, hint: str) -> Iterator[Row]:
    """Yield each row with every column that is read, or refuse it. `hint` is a `format_hint`."""
    texts, first, count = source.lines(), "", 0
    for line, cells in rows:
        # Spreadsheets add and omit empty cells at the end of a row.
        filled = source.separator != SPACES and len(cells) >= layout.needed
        if len(cells) != layout.width and (any(cells[layout.width :]) or not filled):
            if len(cells) <= max(layout.ends) or not source.columns:
                text = next(text for number, text in texts if number == line)
                _check(source, layout, (line, cells), text, hint and f"I{hint[1:]}. ")
            ends = " -> ".join(f"{cells[c]!r:.40}" for c in layout.ends)
            first, count = first or f"line {line}, which was read as {ends}", count + 1
        yield line, cells + [""] * (layout.width - len(cells))
    if count:
        layout.notes.append(f"{count:,} row(s) have extra or missing cells, such as {first}")


def _check(source: Source, layout: Layout, row: Row, text: str, fix: str) -> None:
    """Refuse the row, with only such advice as would read it rightly."""
    (line, cells), spaces = row, source.separator == SPACES
    title = not layout.start and cells == layout.body[0] and _is_title(layout, cells)
    slipped = _has_slipped(layout, cells, text if source.separator == "," else "")
    if not (title or fix or slipped) and _is_aligned(layout, cells, spaces):
        return
    if block := SINGLE_VALUES.search(source.data):
        first, last = (line_at(source.data, at) for at in (block.start(1), block.end() - 1))
        fix += f"If lines {first} to {last}, a block of single values, are costs, delete them. "
    elif title:
        fix = f"If it is a title or a count, pass {option('header', True)}. {fix}"
    if not title and len(cells) == 1 and max(map(len, layout.body)) < 3:
        fix = f"If it is a node without edges, pass {as_lists(layout)}. {fix}"
    elif not (fix or slipped) and min(map(len, layout.body)) > max(layout.ends):
        chosen = layout.numbers if layout.names else layout.numbers[:2]
        fix = f"If the other cells are remarks, pass {option('columns', chosen)}. "
    between = {SPACES: "spaces", "\t": "tabs"}.get(source.separator, repr(source.separator))
    raise source.error(
        line,
        f"expected {layout.width} cells separated by {between}, but found {len(cells)}. "
        f"{fix}{'Otherwise give' if fix else 'Give'} each line one edge, put quotation marks "
        "around a name or number that holds the separator, and start other text with '# '.",
    )


def _is_title(layout: Layout, cells: list[str]) -> bool:
    others = layout.body[1:]
    if all(map(is_number, cells)):  # the counts of nodes and edges may have a line each
        short_edge = layout.needed <= len(cells) < layout.width
        return not short_edge and len(cells) not in map(len, others[len(cells) == 1 :])
    shared = not {*cells[:2]}.isdisjoint(cell for row in others for cell in row)
    return not shared and len(cells) not in map(len, others)


def _has_slipped(layout: Layout, cells: list[str], text: str) -> bool:
    """Tell whether an end is missing, or a comma in `text` has cut a name or a number in two."""
    weight = layout.weight
    if len(cells) < layout.needed:
        return len(cells) <= max(layout.ends) or is_fraction(cells[max(layout.ends)])
    if text and weight is not None and re.fullmatch(r"[01],\d+", ",".join(cells[weight:][:2])):
        return len(cells) > layout.width and len(cells[weight + 1]) != 10  # or a time
    # In "Lee, Ann,Bob" only the comma in the name has a space after it.
    return len(set(re.findall(", ?", text)[: layout.needed])) > 1


def _is_aligned(layout: Layout, cells: list[str], spaces: bool) -> bool:
    """Tell whether the weight or the header vouches for the row's first cells."""
    if len(cells) < layout.width:
        return True
    if layout.weight is not None and layout.weight > max(layout.ends):
        return is_number(cells[layout.weight]) or not cells[layout.weight]
    numeric = layout.numeric and is_number(cells[max(layout.ends)])
    return layout.named and (not spaces or numeric or layout.width > layout.needed)
