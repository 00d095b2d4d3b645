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
from lofa_extras.reading.wording import sentence

# Lines of one number each, below a longer one. Some datasets give each node a cost in this way.
SINGLE_VALUES = re.compile(rb"(?m)\S[ \t,;]++\S++[ \t]*+\n++((?: *+%s[ \t,;]*+$\n?){2,})" % REAL)


def fitted(rows: Iterator[Row], source: Source, layout: Layout, hint: str) -> Iterator[Row]:
    """Yield each row with every column that is read, or refuse it. `hint` is a `format_hint`."""
    texts = source.lines()
    width = layout.width
    example, count = "", 0
    for row in rows:
        line, cells = row
        if len(cells) == width:
            yield row
            continue
        # Spreadsheets add and omit empty cells at the end of a row.
        from_spreadsheet = source.separator != SPACES and len(cells) >= layout.needed
        if any(cells[width:]) or not from_spreadsheet:
            if len(cells) <= max(layout.ends) or not source.columns:
                text = next(text for number, text in texts if number == line)
                _check(source, layout, row, text, hint)
            if not count:
                ends = " -> ".join(f"{cells[c]!r:.40}" for c in layout.ends)
                example = f"line {line}, which was read as {ends}"
            count += 1
        yield line, cells + [""] * (width - len(cells))
    if count:
        layout.notes.append(f"{count:,} row(s) have extra or missing cells, such as {example}")


def _check(source: Source, layout: Layout, row: Row, text: str, hint: str) -> None:
    """Refuse the row, with only such advice as would read it rightly."""
    line, cells = row
    title = not layout.start and cells == layout.body[0] and _is_title(layout, cells)
    slipped = _has_slipped(layout, cells, text if source.separator == "," else "")
    if not (title or hint or slipped) and _is_aligned(layout, cells, source.separator == SPACES):
        return

    widths = [len(cells) for cells in layout.body]
    costs = SINGLE_VALUES.search(source.data)
    advice = []
    if not title and len(cells) == 1 and max(widths) < 3:
        advice.append(f"if it is a node without edges, pass {as_lists(layout)}")
    if title and not costs:
        advice.append(f"if it is a title or a count, pass {option('header', True)}")
    if hint:
        advice.append(hint)
    if costs:
        first = line_at(source.data, costs.start(1))
        last = line_at(source.data, costs.end() - 1)
        advice.append(
            f"if lines {first} to {last}, a block of single values, are costs, delete them"
        )
    if not advice and not slipped and min(widths) > max(layout.ends):
        chosen = layout.numbers if layout.names else layout.numbers[:2]
        advice.append(f"if the other cells are remarks, pass {option('columns', chosen)}")
    mend = (
        "give each line one edge, put quotation marks around a name or number that holds the "
        "separator, and start other text with '# '"
    )
    advice.append(f"otherwise {mend}" if advice else mend)
    between = {SPACES: "spaces", "\t": "tabs"}.get(source.separator, repr(source.separator))
    problem = f"expected {layout.width} cells separated by {between}, but found {len(cells)}"
    raise source.error(line, f"{problem}. {' '.join(map(sentence, advice))}")


def _is_title(layout: Layout, cells: list[str]) -> bool:
    others = layout.body[1:]
    if all(map(is_number, cells)):  # the counts of nodes and edges may have a line each
        short_edge = layout.needed <= len(cells) < layout.width
        if len(cells) == 1:
            others = others[1:]
        return not short_edge and len(cells) not in map(len, others)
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
