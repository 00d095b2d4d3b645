"""On each line a node, then the nodes that it has arcs to. SIF has a relation between them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import COUNT, ENCLOSED, SPACES, is_fraction, is_number
from lofa_extras.reading.edges import Listing
from lofa_extras.reading.headings import has_edge_header
from lofa_extras.reading.source import Row, Source

NETWORKX = rb"#.*+\n# GMT .*+\n#"
COLON = re.compile(rb"(?m)^([^:\n]++):(?:[ \t]++|$)")
PACKED = re.compile(r"[^\s,;|\[\]{}'\"]+")
HASHTAG = rb"([#%][^\s,;#%]++)"  # or a comment without a space
HEADER = re.compile(
    r"(?i)(node|vertex|id|user|name|source)\w*"
    r"( (neighbou?r|friend|follow|adjacen|target|link|connection)\w*)+"
)
# Those of Cytoscape's manual, and arrows.
RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "->", "-->", "--", "=>", "-"}


def recognises(source: Source) -> bool:
    if source.starts(NETWORKX) or _are_packed(source):
        return True
    rows = source.first(cells for _, cells in _rows(source))
    if not rows or has_edge_header(source.top_rows) or "{" in "".join(source.top_lines):
        return False
    if any(is_fraction(cell) for row in rows for cell in row[2:]):
        return False
    return _is_marked(source) or _has_its_shape(source, rows)


def read(source: Source) -> EdgeList:
    listing, count = Listing(source.name), 0
    sample = source.first(_rows(source))
    widths = {len(cells) for _, cells in sample}
    degrees = len(widths) > 1 and all(row[1:2] == [str(len(row) - 2)] for _, row in sample[1:])
    if degrees := degrees and len(sample) > 3:
        source.notes.append("took the second number on each line as the count of neighbours")
    for line, (node, *neighbours) in _rows(source):
        listing.node(node)
        count += 1
        for neighbour in neighbours[degrees:]:
            listing.edge((node, neighbour), line=line)
    if source.starts(NETWORKX):  # which gives each node a line, so a missing one is noted
        return listing.finish()
    if sample and source.header is None:
        (line, first), heads = sample[0], list(listing.declared)
        if first[0] == str(count - 1) and len(first) < 3 and first[-1].isdigit():
            numbered = heads[1:] == [str(node) for node in range(count - 1)]
            if len(heads) < count or (numbered and (len(first) == 1 or first[1] not in heads)):
                raise source.header_error(line, COUNT)
        elif len(first) > 1 and {*first}.isdisjoint(c for _, row in sample[1:] for c in row):
            source.note_guess(f"read line {line} as edges", "header", True, "it is a header")
    named = source.format == "adjlist" or _is_marked(source)
    return _finish(source, listing, "" if named else "read each line as a node and its neighbours")


def is_sif(source: Source) -> bool:
    rows = source.first(cells for _, cells in _sif_rows(source))
    if not rows or (has_edge_header(rows) and RELATIONS.isdisjoint(rows[0])):
        return False
    if source.has_suffix("sif"):
        words = [" ".join(cells).split() for cells in rows]
        return any(len(row) > 2 and not all(map(is_fraction, row[2:])) for row in words)
    rows = [cells for cells in rows if len(cells) > 1]
    if source.header or not rows or min(map(len, rows)) < 3:
        return False
    sources, relations = ({cells[c] for cells in rows} for c in (0, 1))
    targets = {cell for cells in rows for cell in cells[2:]}
    if any(map(is_fraction, targets)) or relations & (sources | targets):
        return False
    first, others = set(rows[0]), {cell for cells in rows[1:] for cell in cells}
    # Whole numbers in the third column may be ratings, and unrepeated words on top a header.
    plausible = not any(map(is_number, relations | targets)) and first & others
    return relations <= RELATIONS or bool(plausible and sources & targets)


def read_sif(source: Source) -> EdgeList:
    listing = Listing(source.name)
    weighted = not any(len(" ".join(cells).split()) > 4 for cells in source.top_rows)
    for line, (node, *rest) in islice(_sif_rows(source), bool(source.header), None):
        if len(rest) == 1 or (weighted and len(rest) == 3 and is_fraction(rest[2])):
            fix = f", or pass {option('columns', [1, 3, 4])} if those are the edge"
            fix *= source.format != "sif" and {*map(len, source.top_rows)} == {4}
            problem = "SIF needs 'source relation target' here"
            raise source.error(line, f"{problem}. Correct the line{fix}.")
        listing.node(node)
        listing.relations.update(rest[:1])
        for target in rest[1:]:
            listing.edge((node, target), line=line)
    named = source.format == "sif" or source.has_suffix("sif")
    return _finish(source, listing, "" if named else "took column 2 as a relation, as in SIF")


def _finish(source: Source, listing: Listing, guess: str) -> EdgeList:
    if guess:
        pairs = all(row[1:] and all(row[:2]) for row in source.top_rows)
        source.note_guess(guess, "columns", [1, 2], "those are the only edge" if pairs else "")
    starts = map(bytes.decode, re.findall(b"(?m)^" + HASHTAG, source.data))
    if word := next((word for word in starts if word not in listing.nodes), ""):
        source.notes.append(f"took {word!r:.40} for a comment (remove the mark if it is a node)")
    listing.declared.clear()  # a node needs no line of its own
    return listing.finish()


def _filled_rows(source: Source, separator: str, is_data: Callable[[str], bool]) -> Iterator[Row]:
    """Yield rows without their empty cells. A line may start with a hashtag that others name."""
    named = cache(lambda: set(re.findall(rb"[ \t,;]" + HASHTAG, source.data)))

    def keep(_: int, line: str) -> bool:
        tag = re.match(HASHTAG, line.encode())
        return tag is not None and (tag[0] in named() or is_data(line))

    rows = ((line, list(filter(None, cells))) for line, cells in source.rows(separator, keep))
    return (row for row in rows if row[1])


def _sif_rows(source: Source) -> Iterator[Row]:
    """SIF is cut at tabs, or else at spaces, but people also write it with commas."""
    separator, words = source.separator, [line.split() for line in source.top_lines]
    middle = {row[1] for row in words if row[2:]}
    if source.format == "sif" or source.has_suffix("sif"):
        spaced = middle and all(len(row) != 2 for row in words) and separator not in "".join(middle)
        if separator not in ",;|" or spaced or "\t" in "".join(source.top_lines):
            separator = "\t" if b"\t" in source.data else SPACES
    elif middle and middle <= RELATIONS and separator in ",;|":
        separator = SPACES
    known = {word for row in words for word in row}

    def is_edge(line: str) -> bool:
        """SIF has no comments, but a mark before a known node most likely turns its line off."""
        node, *rest = line.split()
        return len(rest) > 1 and rest[0] in RELATIONS | middle and node[1:] not in known

    return _filled_rows(source, separator, is_edge)


def _is_marked(source: Source) -> bool:
    return source.has_suffix("adjlist|adj|adjacency") or _has_colons(source)


def _has_colons(source: Source) -> bool:
    """Tell whether the lines read "a: b c". In "Part 1: Intro<tab>b" the colon is in a name."""
    return all(re.match(r"[^\s:,;]++ ?:(\t|( [^\t]*)?$)", line) for line in source.top_lines)


def _has_its_shape(source: Source, rows: list[list[str]]) -> bool:
    """Every node starts one line, and what follows it cannot be a target and a weight."""
    if len(rows) < 3 or max(map(len, rows)) < 3:
        return False
    if len(set(map(len, rows))) == 1 and all(map(is_number, rows[0])):
        varied = 2 * len({row[2] for row in rows}) > len(rows)
        if len(rows) < 5 or not varied or any(len(set(row)) < len(row) for row in rows):
            return False
    nodes, neighbours = set[str](), set[str]()
    for _, (node, *others) in _rows(source):
        if node in nodes:
            return False
        nodes.add(node)
        neighbours.update(others)
    return neighbours <= nodes


def _are_packed(source: Source) -> bool:
    """Tell whether the second of two columns lists several nodes, as in `a,"b, c"`."""
    rows = [] if source.separator == SPACES else source.top_rows
    nodes = {row[0] for row in rows}
    if len(nodes) < len(rows) or any(any(row[2:]) for row in rows):
        return False
    cells = (row[1] for row in rows if row[1:] and row[1] not in nodes)
    lists = [found for found in map(PACKED.findall, cells) if len(found) > 1]
    known = sum(name in nodes for found in lists for name in found)
    numbers = all(name.isdigit() for found in lists for name in found) and any(f[2:] for f in lists)
    return 5 * len(lists) > len(rows) and (numbers or known > len(lists))


def _rows(source: Source) -> Iterator[Row]:
    """Yield a node and its neighbours for each line below the header."""
    top = source.first(cells for _, cells in _cut(source))
    titled = bool(top) and bool(HEADER.fullmatch(" ".join(top[0])) or has_edge_header(top))
    return islice(_cut(source), titled if source.header is None else source.header, None)


def _cut(source: Source) -> Iterator[Row]:
    """Rows of any length are cut at a separator that most of them have, or else at spaces."""
    if _are_packed(source):
        return ((n, cells[:1] + PACKED.findall(" ".join(cells[1:]))) for n, cells in source.rows())
    colons, lines = _has_colons(source), [ENCLOSED.sub("_", line) for line in source.top_lines]
    lines = [line.partition(":")[2].strip() for line in lines] if colons else lines

    def separates(mark: str) -> bool:
        return sum(mark in x for x in lines) > sum(" " in x and mark not in x for x in lines)

    separator = source.delimiter or next(filter(separates, "\t;,"), SPACES)
    if separator == "\t" and not re.search(r"[^\d\s]", "".join(lines)):
        separator = SPACES
    if colons:
        data = COLON.sub(rb"\1" + separator.encode(), source.data.translate(None, b"[]"))
        source = replace(source, data=data)
    return _filled_rows(source, separator, lambda _: False)
