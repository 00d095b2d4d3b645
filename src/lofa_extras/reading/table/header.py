"""What stands above a table's edges: a title, a header, and rows of units."""

import re
from copy import deepcopy

import numpy as np

from lofa.errors import LofaError, option
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading.cells import are_distinct, are_integers, is_count, is_number, usual_width
from lofa_extras.reading.headings import WEIGHTS, folded, named_ends
from lofa_extras.reading.source import Row, Source
from lofa_extras.reading.table.body import read_body
from lofa_extras.reading.table.layout import Layout

TITLE_ROWS, UNIT_ROWS = 20, 3  # the most that are looked for
NODE = re.compile(r"(?i)^(node|vertex|id)[ _]?")
# As likely to be two nodes, so a header only if no other row has them.
SHORT_HEADERS = (["u", "v"], ["V1", "V2"], ["X1", "X2"])
# What stands under a column's name to describe it: a remark in brackets, a rule, or a type.
UNIT = re.compile(
    r"(?i)[(\[<{].*[)\]>}]|[-=_:~\u2013\u2014]*|((node|user|person)[ _]?)?(name|id|label|text"
    r"|string|str|int(eger)?(32|64)?|char(acter)?|chr|varchar|number|numeric|object|factor|units?"
    r"|n/a)|node|user|person"
)
MISSING = ("", "-", "?", "na", "n/a", "#n/a", "nan", "inf", "-inf", "none", "null", "unknown")


def find_layout(source: Source) -> tuple[Layout, list[Row]]:
    """Return the layout, and the rows above the body: the header last, after any title."""
    rows = source.first(source.rows())
    skipped = rows[: rows_to_skip(source)]
    body = source.top_rows[len(skipped) :]
    line, names = skipped[-1] if skipped else (0, [])
    # Whole numbers are counts, unless they number the columns.
    counts = is_count(names) or (are_integers(names) and names[:1] not in (["0"], ["1"]))
    if counts or sum(map(bool, names)) < 2:
        names = []
    where = f"{source.name}, line {line}" if names else source.name
    if names:
        names = _aligned(names, body, bool(source.columns), where)
    layout = Layout(names, body, source.columns, where)
    layout.start = line
    if source.header is None and not skipped and (word := _word_above_numbers(layout)):
        problem = f"{word[:40]!r} stands above numbers, so this line may be a header"
        raise source.header_error(rows[0][0], problem)
    return layout, skipped


def rows_to_skip(source: Source) -> int:
    rows, width = source.top_rows, usual_width(map(len, source.top_rows))[0]
    wanted = [column for column in source.columns or () if not INTEGER.fullmatch(column)]
    if source.header is False or not rows:
        return 0
    banner = source.starts(rb"(?i)%+MatrixMarket")
    if is_count(rows[0]) and rows[0][2:] and rows[1:] and (banner or {*map(len, rows[1:])} == {2}):
        return 1
    for i, cells in enumerate(rows[:TITLE_ROWS]):
        if _is_header(cells, wanted, rows[i + 1 :]):
            return i + 1
        # A title has one cell, or is prose. Rows with two numbers, or "node7", are edges.
        if len(cells) == width and sum(is_number(NODE.sub("", cell)) for cell in cells) > 1:
            break
    if not (source.header or wanted):
        return 0
    first = next((i for i, cells in enumerate(rows[:TITLE_ROWS]) if sum(map(bool, cells)) > 1), 0)
    if first and _is_edge(*rows[first:]):  # a title, and no header below it
        return first
    # Between spaces a title has several cells too, but seldom as many as the table.
    titled = len(rows) > first + 1 and len(rows[first]) != width and not are_integers(rows[first])
    words = titled and not any(map(is_number, rows[first + 1]))
    if words and not _is_edge(*rows[first + 1 :]):
        return first + 2
    return first + 1


def _is_edge(cells: list[str], *below: list[str]) -> bool:
    """Tell whether a row starts with two numbers, or with a node that other rows name."""
    nodes = {cell for row in below if row != cells for cell in row[:2] if cell}
    return all(map(is_number, cells[:2])) or not nodes.isdisjoint(cells[:2])


def _is_header(cells: list[str], wanted: list[str], below: list[list[str]]) -> bool:
    if wanted:
        return {column.casefold() for column in wanted} <= {text.casefold() for text in cells}
    sources, targets = named_ends(cells)
    # A title such as "Mail from staff to students" has a header's words, but not first.
    if below and len(cells) > len(below[0]) and all(cells) and not (0 in sources and 1 in targets):
        return False
    if sources and targets:
        return True
    if len(cells) > 2 and not cells[0] and all(cells[1:]) and below and below[0][0]:
        # Only a column of row names has no heading. Without names in it, this is a faulty edge.
        return below[0][0] in ("0", "1", cells[1]) and are_distinct([row[0] for row in below])
    if cells[:2] in SHORT_HEADERS and below:
        return not any(text in cells[:2] for row in below for text in row)
    start = 0 if len(cells) == 2 and sources + targets else 2  # one end and a weight
    weights = [c for c in range(start, len(cells)) if folded(cells[c]) in WEIGHTS]
    return any(c < len(row) and is_number(row[c]) for c in weights for row in below)


def _aligned(names: list[str], body: list[list[str]], chosen: bool, where: str) -> list[str]:
    """Return a name for each column, for tables whose rows have names too."""
    firsts, cells = [row[0] for row in body], [text for row in body for text in row]
    heads = {*names} & {text for text in cells if text and not is_number(text)}
    square = len(body) > 1 and names[1:] == firsts
    if not chosen and (square or (len(heads) > 2 and sum(map(is_number, cells)) > 2 * len(body))):
        fix = "Give each row its name and then one number for each node, and pass"
        problem = "this looks like an adjacency matrix"
        raise LofaError(f"{where}: {problem}. {fix} {option('format', 'matrix')}.")
    if not body or not all(len(row) == len(names) + 1 and row[-1] for row in body):
        title = not (chosen or all(named_ends(names))) and all(len(x) < len(names) for x in body)
        return [] if title else names
    if chosen:
        return ["", *names] if are_distinct(firsts) else names
    fix = "Add the name"
    if are_integers(firsts) and are_distinct(firsts):
        columns = Layout(["", *names], body, None, where).numbers
        fix += f", or pass {option('columns', columns)} if the first cell numbers the row, as in R"
    elif not all(named_ends(names)) and not any(map(is_number, names)):
        return []  # a title
    raise LofaError(f"{where}: each row has one cell more than the header has names. {fix}.")


def _word_above_numbers(layout: Layout) -> str:
    """Words above numbers may be a header whose names we do not know."""
    chosen, full = layout.chosen, [cells for cells in layout.body if len(cells) >= layout.needed]
    if len(full) < 2 or full[0] is not layout.body[0] or any(is_number(full[0][c]) for c in chosen):
        return ""
    if len(full) > 2 and all(UNIT.fullmatch(full[1][c]) for c in chosen[:2]):
        del full[1]
    words = (full[0][c] for c in chosen if all(is_number(cells[c]) for cells in full[1:]))
    return next(filter(None, words), "")


def read_below_header(source: Source, layout: Layout, skipped: list[Row]) -> EdgeList:
    """Read the body, without its first rows if they describe the columns and name no node."""
    top = source.first(source.rows())[len(skipped) : -1][:UNIT_ROWS] if layout.names else []
    while top:
        rest = deepcopy(layout)
        rest.start, rest.body = top[-1][0], layout.body[len(top) :]
        rows = [cells + [""] * layout.width for _, cells in top]
        if all(_describes(cells, rest) for cells in rows):
            edges = read_body(source, rest)
            if {cells[c] for cells in rows for c in layout.ends}.isdisjoint(edges.labels):
                break
        top.pop()
    else:
        edges = read_body(source, layout)
    shown = ((line, ", ".join(filter(None, cells))) for line, cells in top)
    source.notes += [f"skipped line {line} ({text!r:.60}) as units" for line, text in shown]
    _check_header(source, edges, layout, skipped[-1])
    if len(skipped) > 1:
        source.notes.append(f"took everything down to line {layout.start} as a title and a header")
    return edges


def _describes(cells: list[str], rest: Layout) -> bool:
    ends, below = [cells[c] for c in rest.ends], rest.values(*rest.ends)
    weight = "" if rest.weight is None else cells[rest.weight]
    # 1 is the unit of a pure number.
    if any(map(is_number, ends)) or {*ends} & {*below} or (is_number(weight) and weight != "1"):
        return False
    if all(map(UNIT.fullmatch, ends)) and not any(map(UNIT.fullmatch, below)):
        return True
    if is_number(weight) or len(rest.body) < 2:
        return False
    if rest.weight is None or weight.casefold() in MISSING:
        return all(map(is_number, below))
    return all(map(is_number, below)) or all(map(is_number, rest.values(rest.weight)))


def _check_header(source: Source, edges: EdgeList, layout: Layout, header: Row) -> None:
    """Once the graph is known, see whether the header's names are nodes after all."""
    line, cells = header
    guessed = source.header is None and not source.columns
    # Numbers are no names, as pandas numbers its columns.
    names = {x for c, x in enumerate(cells) if c in layout.ends and not INTEGER.fullmatch(x)}
    named = np.array([label in names for label in edges.labels], bool)
    if (repeats := np.flatnonzero(named[edges.sources] & named[edges.targets])).size:
        fix = f"Remove it, or pass {option('header', False)} if both are edges"
        where = f"{edges.name}, {edges.where(repeats[0])}"
        raise LofaError(f"{where}: repeats the header on line {line}. {fix}.")
    if guessed and named.any():
        raise source.header_error(line, "this looks like a header, but other lines name its nodes")
    stems = {re.sub(r"\d+$", "0", text) for text in names}  # node1 above node7
    if guessed and any(re.sub(r"\d+$", "0", x) in stems for x in layout.values(layout.source)):
        source.note_guess(f"took line {line} as a header", "header", False, "it is an edge")
    node, others = edges.sources[0], (edges.sources[1:], edges.targets[1:])
    alone = node == edges.targets[0] and not any(node in end for end in others)
    if layout.names and alone and not is_number(label := edges.labels[node]):
        fix = "delete the line if it describes the columns"
        source.notes.append(f"{label!r:.60} is a node of {edges.where(0)} only ({fix})")
