"""An adjacency list: on each line a node, then the nodes that it has arcs to."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from lofa.errors import LofaError, option
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading.edges import is_number
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.rows import SAMPLE, SPACES, Row, sample_lines
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.first_line import count_error
from lofa_extras.reading.table.header import is_count, named_ends

NETWORKX = rb"#.*+\n# GMT .*+\n#"
SUFFIXES = (".adjlist", ".adj", ".adjacency")
COLON = re.compile(rb"(?m)^([^:\n]++):(?:[ \t]++|$)")
PACKED = re.compile(r"[^\s,;|\[\]{}'\"]+")
HEADER = re.compile(
    r"(?i)(node|vertex|id|user|name|source)\w*"
    r"( (neighbou?r|friend|follow|adjacen|target|link|connection)\w*)+"
)


def recognises(source: Source) -> bool:
    if source.columns:
        return False
    try:
        rows = [cells for _, cells in islice(_rows(replace(source, data=source.head)), SAMPLE)]
        if _are_packed(source):
            return True
        if (
            not rows
            or all(named_ends(source.sample[0][1] if source.sample else []))
            or b"{" in source.head
        ):
            return source.starts(NETWORKX)
        if _is_marked(source):
            weights = (c for row in rows for c in row[2:] if not INTEGER.fullmatch(c))
            return source.starts(NETWORKX) or not any(map(is_number, weights))
        return _has_its_shape(source, rows)
    except LofaError:
        return False


def read(source: Source) -> EdgeList:
    listing, count, notes = Listing(source.name), 0, []
    sample = list(islice(_rows(source), SAMPLE))
    widths = {len(cells) for _, cells in sample}
    degrees = len(widths) > 1 and all(row[1:2] == [str(len(row) - 2)] for _, row in sample[1:])
    if degrees := degrees and len(sample) > 3:
        notes.append("took the second number on each line as the count of neighbours")
    for line, (node, *neighbours) in _rows(source):
        listing.node(node)
        count += 1
        for neighbour in neighbours[degrees:]:
            listing.edge(node, neighbour, line=line)
    edges = listing.edges()
    if sample and source.header is None and not source.starts(NETWORKX):
        line, first = sample[0]
        if first[0] == str(count - 1) and (len(first) == 1 or is_count(first)):
            heads = list(listing.declared)
            repeated = len(heads) < count
            numbered = heads[1:] == [str(node) for node in range(count - 1)]
            if repeated or (numbered and (len(first) == 1 or first[1] not in heads)):
                raise count_error(source.name, line)
        elif len(first) > 1 and {*first}.isdisjoint(c for _, row in sample[1:] for c in row):
            notes.append(f"read line {line} as edges (pass {option('header', True)} to skip it)")
    if source.format != "adjlist" and not _is_marked(source):
        fix = f"pass {option('columns', [1, 2])} if each line is one edge"
        notes.append(f"read each line as a node and its neighbours ({fix})")
    return edges.noting(*notes)


def _is_marked(source: Source) -> bool:
    return source.starts(NETWORKX) or source.suffix in SUFFIXES or _has_colons(source)


def _has_colons(source: Source) -> bool:
    """Tell whether the lines read "a: b c". In "Part 1: Intro<tab>b" the colon is in a name."""
    lines = sample_lines(source.head)
    return bool(lines) and all(re.match(r"[^\s:,;]++ ?:(\t|( [^\t]*)?$)", line) for line in lines)


def _has_its_shape(source: Source, rows: list[list[str]]) -> bool:
    """Every node starts one line, and what follows it cannot be a target and a weight."""
    if len(rows) < 3 or max(map(len, rows)) < 3:
        return False
    if len(set(map(len, rows))) == 1 and all(map(is_number, rows[0])):
        varied = 2 * len({row[2] for row in rows}) > len(rows)
        if len(rows) < 5 or not varied or any(len(set(row)) < len(row) for row in rows):
            return False
    if any(is_number(c) and not INTEGER.fullmatch(c) for row in rows for c in row[2:]):
        return False
    nodes: set[str] = set()
    neighbours: set[str] = set()
    for _, (node, *others) in _rows(source):
        if node in nodes:
            return False
        nodes.add(node)
        neighbours.update(others)
    return neighbours <= nodes


def _are_packed(source: Source) -> bool:
    """Tell whether the second of two columns lists several nodes, as in `a,"b, c"`."""
    rows = [cells for _, cells in source.sample]
    nodes = {row[0] for row in rows}
    if source.separator == SPACES or len(nodes) < len(rows) or any(any(row[2:]) for row in rows):
        return False
    cells = (row[1] for row in rows if row[1:] and row[1] not in nodes)
    lists = [found for found in map(PACKED.findall, cells) if len(found) > 1]
    known = sum(name in nodes for found in lists for name in found)
    numbers = all(name.isdigit() for found in lists for name in found) and any(f[2:] for f in lists)
    return bool(lists) and 5 * len(lists) > len(rows) and (numbers or known > len(lists))


def _rows(source: Source) -> Iterator[Row]:
    """Yield a node and its neighbours for each line below the header."""
    if _are_packed(source):
        rows = ((n, cells[:1] + PACKED.findall(" ".join(cells[1:]))) for n, cells in source.rows())
    else:
        rows = ((n, list(filter(None, cells))) for n, cells in _cut(source))
    filled = (row for row in rows if row[1])
    for line, cells in islice(filled, 1):
        titled = HEADER.fullmatch(" ".join(cells)) or all(named_ends(cells))
        if not (titled if source.header is None else source.header):
            yield line, cells
    yield from filled


def _cut(source: Source) -> Iterator[Row]:
    """Rows of any length are cut at a separator that most of them have, or else at spaces."""
    colons = _has_colons(source)
    lines = [re.sub(r'"[^"]*"|\([^()]*\)', "_", line) for line in sample_lines(source.head)]
    lines = [line.partition(":")[2].strip() for line in lines] if colons else lines

    def separates(mark: str) -> bool:
        spaced = sum(" " in line and mark not in line for line in lines)
        return sum(mark in line for line in lines) > spaced

    separator = source.delimiter or next(filter(separates, "\t;,"), SPACES)
    if separator == "\t" and not re.search(r"[^\d\s]", "".join(lines)):
        separator = SPACES
    if colons:
        data = COLON.sub(rb"\1" + separator.encode(), source.data.translate(None, b"[]"))
        return replace(source, data=data).rows(separator)
    return source.rows(separator)
