"""What else a table may be, where its columns after the second do not look like weights."""

from lofa.errors import option
from lofa_extras.reading.cells import are_distinct, is_fraction, is_number, to_number
from lofa_extras.reading.table.layout import Layout


def format_hint(layout: Layout) -> str:
    """Return the advice that reads the file in another way, or "" if none fits."""
    rows = [row for cells in layout.body if (row := list(filter(None, cells)))]
    even = len(set(map(len, rows))) == 1
    if not any(row[2:] for row in rows):
        return ""
    if not layout.named and _is_matrix(rows):
        return f"if this is an adjacency matrix, pass {option('format', 'matrix')}"
    if layout.names and (even or (layout.named and layout.width > 2)):
        return ""
    if _has_relations(rows):
        advice = option("format", "sif")
        if even and len(rows[0]) > 3 and all(is_number(row[3]) for row in rows):
            advice = option("columns", [1, 3, 4])
        return f"if column 2 is a relation and column 3 the target, pass {advice}"
    if _has_neighbours(rows, even):
        return f"if each line is a node and its neighbours, pass {as_lists(layout)}"
    return ""


def as_lists(layout: Layout) -> str:
    """Return the options that read the table as an adjacency list."""
    if layout.start:
        return f"{option('format', 'adjlist')} and {option('header', True)}"
    return option("format", "adjlist")


def _is_matrix(rows: list[list[str]]) -> bool:
    """A square of numbers, or many columns that are often 0 where edges have their targets."""
    if {len(row) for row in rows} == {len(rows)} and all(is_number(c) for r in rows for c in r):
        return len(rows) > 3 or rows == [list(column) for column in zip(*rows, strict=True)]
    rows = rows[1:]  # the first may hold names
    if len(rows) < 3 or min(map(len, rows)) < 5:
        return False
    zeros = sum(to_number(row[1]) == 0 for row in rows)
    return 3 * zeros > len(rows) and all(is_number(cell) for row in rows for cell in row[1:9])


def _has_relations(rows: list[list[str]]) -> bool:
    firsts = {row[0] for row in rows}
    rows = [row for row in rows if row[1:]]
    if min(map(len, rows)) < 3:
        return False
    seconds, thirds = ({row[c] for row in rows} for c in (1, 2))
    if seconds & (firsts | thirds) or any(map(is_number, seconds)) or all(map(is_fraction, thirds)):
        return False
    if 2 * sum(map(is_number, thirds)) > len(thirds):  # ratings, unless the sources are numbers too
        return all(map(is_number, firsts)) and len(seconds) < len(firsts & thirds)
    varied = len(thirds) >= max(len(seconds), min(5, len(rows) / 2))
    return bool(firsts & thirds) or (varied and not all(cell[0].isdigit() for cell in thirds))


def _has_neighbours(rows: list[list[str]], even: bool) -> bool:
    later = [cell for row in rows for cell in row[2:]]
    nodes = {cell for row in rows for cell in row[:2]}
    lists = [[row[0] for row in rows], *(row[1:] for row in rows)]
    if not all(map(are_distinct, lists)) or any(map(is_fraction, later)):
        return False
    if any(len(row) == 1 for row in rows[1:]):  # no edge, and no title
        return True
    if 5 * sum(len(row) > 2 for row in rows) < len(rows) or len(later) < 2:
        return False
    among = sum(cell in nodes for cell in later)
    if not any(map(is_number, later)):
        return 4 * among >= len(later)
    if not even:  # the first rows of a large list of numbers name few nodes twice
        return 4 * among >= len(later) or all(cell.isdigit() for cell in (*later, *nodes))
    # Whole numbers that are counts or ratings repeat more than neighbours do.
    varied = 2 * len(set(later)) > len(rows) > 2
    return varied and 2 * among > len(later) and all(row[0] not in row[2:] for row in rows)
