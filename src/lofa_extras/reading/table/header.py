"""Tell from a table's first rows where its edges start, and which column holds what."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from lofa.errors import LofaError, option, suggestion
from lofa.networks.edges import INTEGER
from lofa_extras.reading.edges import WEIGHT_NAMES, is_number
from lofa_extras.reading.rows import Row, usual_width

# Header names as `folded` leaves them.
SOURCE = re.compile(
    r"(source|src|from|start|sender|von|quelle|origin|origen|origine)(node)?(id|name)?"
    r"|(node|vertex|id)[1a]"
)
TARGET = re.compile(
    r"(target|tgt|dst|dest|destination|to|end|receiver|recipient|nach|ziel|destino|cible)"
    r"(node)?(id|name)?|(node|vertex|id)[2b]"
)
# As likely to be two nodes, so a header only if no other row has them.
SHORT_HEADERS = (["u", "v"], ["V1", "V2"], ["X1", "X2"])
INDEX = re.compile(r"|index|unnamed\d+")  # of row numbers, as pandas and R write them
WEIGHTS = [re.sub("_", "", name) for name in WEIGHT_NAMES]
BOOKKEEPING = ("id", "key", "label", "type", "kind", "timeset")
TITLE_ROWS = 20
# What stands under a column's name to describe it: a remark in brackets, a rule, or a type.
UNIT = re.compile(
    r"[(\[<{].*[)\]>}]|[-=_:~\u2013\u2014]*|((node|user|person)[ _]?)?(name|id|label|text|string"
    r"|str|int(eger)?(32|64)?|char(acter)?|chr|varchar|number|numeric|object|factor|units?|n/a)"
    r"|node|user|person",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    skipped: list[Row]  # the header last, after any title
    body: list[Row]  # the first rows below them
    names: list[str]  # of the columns, if there is a header
    width: int
    source: int
    target: int
    weight: int | None
    weight_name: str
    edge_type: int | None  # Gephi's column of "Directed" and "Undirected"
    notes: list[str]

    def values(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.body if column < len(cells)]

    @cached_property
    def numeric(self) -> bool:
        """Whether the nodes in the first rows are all integers."""
        ends = self.values(self.source) + self.values(self.target)
        return bool(ends) and all(map(INTEGER.fullmatch, ends))

    @cached_property
    def named(self) -> bool:
        """Whether the header names a source and a target."""
        return all(named_ends(self.names))


def find_layout(
    rows: list[Row], name: str, header: bool | None, columns: Sequence[str] | None
) -> Layout:
    wanted = [column for column in columns or () if not INTEGER.fullmatch(column)]
    start = 0 if header is False else _rows_to_skip(rows, header, wanted)
    skipped, body = rows[:start], rows[start:]
    last = skipped[-1][1] if skipped else []
    names = last if sum(map(bool, last)) > 1 and not is_count(last) and not is_size(last) else []
    if names and all(map(INTEGER.fullmatch, names)) and names[0] not in "01":
        names = []  # counts of some other kind, and not the numbers of the columns
    where = f"{name}, line {skipped[-1][0]}" if names else name
    if names:
        names = _aligned(names, body, bool(columns), where)
    layout = layout_of(names, body, columns, where)
    if header is None and not skipped:
        chosen = [c for c in (layout.source, layout.target, layout.weight) if c is not None]
        _refuse_unknown_header(body, chosen, name)
    return replace(layout, skipped=skipped)


def layout_of(
    names: list[str], body: list[Row], columns: Sequence[str] | None, where: str
) -> Layout:
    """Choose the columns, by the user's word or else by their names and first values."""
    widths = [len(cells) for _, cells in body]
    width = max(2, len(names)) if names else usual_width(widths)[0]
    if columns:
        chosen = [_find_column(c, names, max([width, *widths]), where) for c in columns]
        if len(set(chosen)) < len(chosen):
            raise LofaError(f"{where}: {option('columns')} gives the same column twice.")
        width = max(width, max(chosen) + 1)
    elif names:
        numbers = {c for _, cells in body for c, cell in enumerate(cells) if is_number(cell)}
        chosen = _choose_columns(names, sorted(c for c in numbers if c < len(names)), where)
    else:
        chosen = [0, 1, 2][:width]
    source, target, *rest = chosen

    notes, see = [], f"(see {option('columns')})"
    if not columns and names and width > 2 and not all(named_ends(names)):
        notes.append(f"read edges from {names[source]!r} to {names[target]!r} {see}")
    if not columns and not names and any(any(cells[3:]) for _, cells in body):
        notes.append(f"ignored the columns after the third {see}")

    weight = rest[0] if rest else None
    called = repr(names[chosen[-1]]) if chosen[-1] < len(names) else chosen[-1] + 1
    types = [c for c, text in enumerate(names) if folded(text) == "type" and c not in chosen]
    edge_type = types[0] if types else None
    return Layout(
        [], body, names, width, source, target, weight, f"column {called}", edge_type, notes
    )


def header_option() -> str:
    return (
        f"Pass {option('header', True)} to skip it, "
        f"or {option('header', False)} to read it as an edge."
    )


def named_ends(header: list[str]) -> list[list[int]]:
    """Return the columns that are named like a source, and those named like a target."""
    names = [folded(text) for text in header]
    return [[c for c, text in enumerate(names) if end.fullmatch(text)] for end in (SOURCE, TARGET)]


def is_count(cells: list[str]) -> bool:
    """Tell whether a row has the form of a "nodes edges" count."""
    integers = len(cells) == 2 and all(map(INTEGER.fullmatch, cells))
    return integers and int(cells[0]) > 0 and int(cells[1]) >= 0


def is_size(cells: list[str]) -> bool:
    """Tell whether a row has the form of Matrix Market's "n n entries"."""
    return len(cells) == 3 and cells[0] == cells[1] and is_count(cells[1:])


def _aligned(names: list[str], body: list[Row], chosen: bool, where: str) -> list[str]:
    """Return a name for each column, for tables whose rows have names too."""
    heads = {*names} & {cell for _, cells in body for cell in cells if not is_number(cell)}
    square = len(body) > 1 and names[1:] == [cells[0] for _, cells in body]
    entries = sum(is_number(cell) for _, cells in body for cell in cells)
    if not chosen and (square or (len(heads - {""}) > 2 and entries > 2 * len(body))):
        raise LofaError(
            f"{where}: this looks like an adjacency matrix. Give each row its name and then "
            f"one number for each node, and pass {option('format', 'matrix')}."
        )
    if not body or not all(len(cells) == len(names) + 1 and cells[-1] for _, cells in body):
        return names
    firsts = [cells[0] for _, cells in body]
    numbered = all(map(INTEGER.fullmatch, firsts)) and len(set(firsts)) == len(firsts)
    if chosen:
        return ["", *names] if len(set(firsts)) == len(firsts) else names
    if not numbered and not all(named_ends(names)) and not any(map(is_number, names)):
        return []  # a title
    fix = "Add the name."
    if numbered:
        numbers = sorted({c for _, row in body for c, x in enumerate(row) if c and is_number(x)})
        columns = [c + 1 for c in _choose_columns(["", *names], numbers, where)]
        fix = (
            f"Add the name, or pass {option('columns', columns)} if the first cell numbers the "
            "row, as R writes it."
        )
    raise LofaError(
        f"{where}: the header has {len(names)} names, but each row has one cell more. {fix}"
    )


def _rows_to_skip(rows: list[Row], header: bool | None, wanted: list[str]) -> int:
    width = usual_width(len(cells) for _, cells in rows)[0]
    if len(rows) > 1 and is_size(rows[0][1]) and all(len(cells) == 2 for _, cells in rows[1:]):
        return 1
    for i, (_, cells) in enumerate(rows[:TITLE_ROWS]):
        if _is_header(cells, wanted, rows[i + 1 :]):
            return i + 1
        # A title has one cell, or is prose. Rows with numbers in two cells are already edges.
        if len(cells) == width and sum(map(is_number, cells)) > 1:
            break
    if not (header or wanted) or not rows:
        return 0
    if is_count(rows[0][1]) or (len(rows[0][1]) > 1 and all(map(INTEGER.fullmatch, rows[0][1]))):
        return 1
    full = (i for i, (_, cells) in enumerate(rows[:TITLE_ROWS]) if sum(map(bool, cells)) > 1)
    first = next(full, 0)
    if first and all(map(is_number, rows[first][1][:2])):  # a title, and no header below it
        return first
    # Between spaces a title has several cells too, but seldom as many as the table.
    titled = len(rows) > first + 1 and len(rows[first][1]) != width
    return first + 1 + (titled and not any(map(is_number, rows[first + 1][1])))


def _is_header(cells: list[str], wanted: list[str], below: list[Row]) -> bool:
    names = [folded(cell) for cell in cells]
    if wanted:
        return {column.casefold() for column in wanted} <= {cell.casefold() for cell in cells}
    if below and len(cells) > len(below[0][1]) and "" not in cells and _is_prose(cells):
        return False
    if all(named_ends(cells)):
        return True
    if len(cells) > 2 and not cells[0] and all(cells[1:]) and below and below[0][1][0]:
        # Only a column of row names has no heading. Without names in it, this is a faulty edge.
        firsts = [row[0] for _, row in below]
        return firsts[0] in ("0", "1", cells[1]) and len(set(firsts)) == len(firsts)
    if cells[:2] in SHORT_HEADERS and below:
        return not any(cell in cells[:2] for _, row in below for cell in row)
    return any(
        text in WEIGHTS and any(c < len(row) and is_number(row[c]) for _, row in below)
        for c, text in enumerate(names[2:], 2)
    )


def _is_prose(cells: list[str]) -> bool:
    """A title such as "Mail from staff to students" has a header's words, but not first."""
    return not SOURCE.fullmatch(folded(cells[0])) or not TARGET.fullmatch(folded(cells[1]))


def _choose_columns(header: list[str], numbers: list[int], where: str) -> list[int]:
    names = [folded(text) for text in header]
    ends = named_ends(header)
    # Of "Source" and "Source name", or of "from" and "start", the plainest is meant.
    for found, plainest in zip(ends, [("source", "from"), ("target", "to")], strict=True):
        found[:] = [c for c in found if names[c] in plainest] or found
    named = [names.index(text) for text in WEIGHTS if text in names]
    if all(ends):
        chosen = [ends[0][0], ends[1][0]]
        clear = max(map(len, ends)) == 1
    else:
        free = [c for c, text in enumerate(names) if not INDEX.fullmatch(text) and c not in named]
        chosen = free[:2] if len(free) > 1 else [0, 1]
        if chosen[0] in ends[1] or chosen[1] in ends[0]:
            chosen.reverse()
        # A third column is taken for the weights, unless it holds none or they are named.
        clear = len(free) < 3 or (len(free) == 3 and free[2] in numbers and not named)
    if not clear:
        raise LofaError(
            f"{where}: several columns may be the source or the target. "
            f"Choose two with {option('columns')}, by name or number."
        )
    unnamed = [c for c in numbers if names[c] not in BOOKKEEPING and not INDEX.fullmatch(names[c])]
    return chosen + [c for c in named + unnamed if c not in chosen][:1]


def _find_column(column: str, header: list[str], width: int, name: str) -> int:
    asks = f"{name}: {option('columns')} asks for"
    if INTEGER.fullmatch(column):
        if not 1 <= int(column) <= width:
            raise LofaError(f"{asks} column {column}, but they go from 1 to {width}.")
        return int(column) - 1
    found = [c for c, text in enumerate(header) if text.casefold() == column.casefold()]
    if len(found) != 1:
        raise LofaError(
            f"{asks} {column!r}, but there are {len(found) or 'no'} columns "
            f"of that name.{'' if found else suggestion(column, header)} Numbers from 1 also work."
        )
    return found[0]


def _refuse_unknown_header(rows: list[Row], chosen: list[int], name: str) -> None:
    """Words above numbers may be a header whose names we do not know."""
    full = [cells for _, cells in rows if len(cells) > max(chosen)]
    if len(full) < 2 or full[0] is not rows[0][1] or any(is_number(full[0][c]) for c in chosen):
        return
    if len(full) > 2 and all(UNIT.fullmatch(full[1][c]) for c in chosen[:2]):
        del full[1]
    for column in chosen:
        if full[0][column] and all(is_number(cells[column]) for cells in full[1:]):
            raise LofaError(
                f"{name}, line {rows[0][0]}: {full[0][column][:40]!r} stands above numbers, so "
                f"this line may be a header. {header_option()}"
            )


def folded(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())
