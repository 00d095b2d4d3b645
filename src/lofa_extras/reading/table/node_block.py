"""Tell a file that lists its nodes, one a line, above or below its edges.

Read as a table, each node's line would become an edge to its first attribute.
"""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from lofa.errors import LofaError
from lofa_extras.reading.cells import are_integers, is_fraction, is_number
from lofa_extras.reading.headings import folded, has_edge_header
from lofa_extras.reading.limits import line_at
from lofa_extras.reading.source import SAMPLE, Row, Source
from lofa_extras.reading.table.header import rows_to_skip

# A comment between the blocks. The Trivial Graph Format has a bare #.
DIVIDER = re.compile(rb"(?i)\n[#%]++ *+(edges|arcs|links)?:? *+\n")
NODE_HEADINGS = ("id", "node", "nodes", "nodeid", "name", "label", "vertex", "vertices")
EDGE_WORDS = ("edges", "arcs", "links")
FEWEST_NODES = 3
TOP_ROWS = 2  # the most that may stand above both blocks, as counts or a header


class Blocks(NamedTuple):
    nodes: list[Row]  # the last may be a count or a header between the blocks
    edges: list[Row]

    @property
    def where(self) -> str:
        lines = [line for line, _ in self.nodes]
        return f"lines {min(lines)} to {max(lines)}"


def check_for_node_block(source: Source) -> None:
    """Refuse such a file. If the user chose the columns, and so made each row an edge, note it."""
    if not _is_worth_a_look(source):
        return
    rows = [(line, _trimmed(cells)) for line, cells in source.rows()]
    blocks = _counted_blocks(rows) or _unlike_blocks(source, rows)
    if blocks is None:
        _note_blank_divider(source, rows)
    elif _is_read_rightly(source, rows, blocks):
        return
    elif source.columns:
        source.notes.append(f"read {blocks.where} as edges, though they look like a block of nodes")
    else:
        problem = "are a block of nodes, one on each line, which would be misread as edges"
        fix = "Delete these lines, and keep the edges"
        raise LofaError(f"{source.name}: {blocks.where} {problem}. {fix}.")


def _note_blank_divider(source: Source, rows: list[Row]) -> None:
    """An empty line may as well stand between two groups of edges."""
    blocks = _split(rows)
    if blocks is None or blocks.edges[0][0] == blocks.nodes[-1][0] + 1:
        return
    second_cells = {cells[1] for _, cells in blocks.nodes if len(cells) > 1}
    if 2 * len(second_cells) <= len(blocks.nodes):  # as of a flag or a group
        source.notes.append(f"read {blocks.where} as edges (delete them if they list the nodes)")


def _is_worth_a_look(source: Source) -> bool:
    """A large file is cut into rows only if its first row, a divider or its last row give cause."""
    top = [_trimmed(cells) for cells in source.top_rows]
    if len(top) <= FEWEST_NODES:
        return False
    lines = source.data.count(b"\n")
    start = source.data.find(source.top_lines[0].encode())
    one_empty_line = source.data.count(b"\n\n", start, -2) == 1
    if lines < SAMPLE or one_empty_line or DIVIDER.search(source.data, start):
        return True
    if len(top[0]) == 1 and is_number(top[0][0]):
        return True
    if folded(top[0][0]) in NODE_HEADINGS and not has_edge_header(top):
        return True
    if (counts := _counts(top)) and 0 <= lines - counts.nodes - counts.edges <= SAMPLE:
        return True
    tail = source.data[-10_000:].partition(b"\n")[2]
    last = top[-1]
    with suppress(LofaError):  # the tail may start inside quotation marks
        for _, cells in replace(source, data=tail).rows(source.separator):
            last = cells
    return _form(_trimmed(last)) != _form(top[TOP_ROWS])


class Counts(NamedTuple):
    nodes: int
    edges: int
    rows: int  # that they take


def _counts(top: list[list[str]]) -> Counts | None:
    """Read the first row, or the first two if each has one cell, as the numbers of both blocks."""
    rows = 2 if len(top[0]) == 1 else 1
    numbers = [cell for cells in top[:rows] for cell in cells]
    if len(numbers) < 2 or not are_integers(numbers):
        return None
    return Counts(int(numbers[0]), int(numbers[1]), rows)


def _counted_blocks(rows: list[Row]) -> Blocks | None:
    counts = _counts([cells for _, cells in rows[:TOP_ROWS]])
    if counts is None:
        return None
    for blocks in _splits(rows[counts.rows :]):
        if len(blocks.nodes) == counts.nodes and len(blocks.edges) == counts.edges:
            return blocks
    return None


def _unlike_blocks(source: Source, rows: list[Row]) -> Blocks | None:
    """Without counts, the two blocks must differ in their rows' form, or have a divider."""
    for skipped in range(TOP_ROWS + 1):
        for blocks in _splits(rows[skipped:]):
            if _are_unlike(blocks) or _are_divided(source, blocks):
                return blocks
    return None


def _splits(rows: list[Row]) -> list[Blocks]:
    """Try the nodes above the edges, and below them."""
    return [blocks for blocks in (_split(rows), _split(rows[::-1])) if blocks]


def _split(rows: list[Row]) -> Blocks | None:
    """Each row of nodes starts with a new one, and each row after them joins two of these."""
    known: set[str] = set()
    size = 0
    for _, cells in rows:
        if len(cells) > 1 and cells[0] in known:
            break
        known.add(cells[0])
        size += 1
    nodes, edges = rows[:size], rows[size:]
    joins_known = all(len(cells) > 1 and known.issuperset(cells[:2]) for _, cells in edges)
    return Blocks(nodes, edges) if size >= FEWEST_NODES and edges and joins_known else None


def _are_unlike(blocks: Blocks) -> bool:
    if len(blocks.edges) < max(3, len(blocks.nodes) / 2):  # more likely a few faulty edges
        return False
    node_forms = {_form(cells) for _, cells in blocks.nodes[:-1]}
    return node_forms.isdisjoint(_form(cells) for _, cells in blocks.edges)


def _are_divided(source: Source, blocks: Blocks) -> bool:
    """Tell whether a header, a count, a word or a comment stands between the blocks."""
    line, cells = blocks.nodes[-1]
    if line > blocks.edges[0][0]:  # the nodes stand below the edges
        return False
    if has_edge_header([cells]):
        return True
    if len(cells) == 1 and (cells[0] == str(len(blocks.edges)) or folded(cells[0]) in EDGE_WORDS):
        return not has_edge_header(source.top_rows)
    dividers = (line_at(source.data, found.start()) + 1 for found in DIVIDER.finditer(source.data))
    return any(line < divider < blocks.edges[0][0] for divider in islice(dividers, 3))


def _is_read_rightly(source: Source, rows: list[Row], blocks: Blocks) -> bool:
    """A short block above a header is skipped as a title, and bare pairs are an adjacency list."""
    skipped = rows[: rows_to_skip(source)]
    if blocks.nodes[-1] in skipped:
        return True
    bare_nodes = all(len(cells) == 1 for _, cells in blocks.nodes)
    bare_pairs = all(len(cells) == 2 for _, cells in blocks.edges)
    return bare_nodes and bare_pairs and len(blocks.nodes) + len(blocks.edges) == len(rows)


def _form(cells: list[str]) -> tuple[int, str]:
    """Return a row's width, and what stands where an edge has its target."""
    second = cells[1] if len(cells) > 1 else ""
    if is_fraction(second):
        return len(cells), "fraction"
    return len(cells), "integer" if is_number(second) else "word"


def _trimmed(cells: list[str]) -> list[str]:
    """A spreadsheet pads the narrower block with empty cells."""
    width = max(column for column, cell in enumerate(cells, 1) if cell) if any(cells) else 1
    return cells[:width]
