"""On each line a node, then the nodes that it has arcs to. SIF has a relation between them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import (
    COUNT,
    ENCLOSED,
    SPACES,
    are_distinct,
    are_integers,
    is_fraction,
    is_number,
)
from lofa_extras.reading.edges import Listing
from lofa_extras.reading.headings import has_edge_header
from lofa_extras.reading.source import Row, Source

NETWORKX = rb"#.*+\n# GMT .*+\n#"
COLON = re.compile(rb"(?m)^([^:\n]++):[ \t]*+")
SPACED_COLON = re.compile(r"[^\s:,;]++ ?:(\t|( [^\t]*)?$)")  # "a: b c"
ONE_COLON = re.compile(r"([^\s:,;]++)[ \t]*+:([^:]*+)")  # also "a:b,c"
# A node's number, a mark that is no separator here, and another number: "0->4" or "4:0.5"
JOINED = re.compile(r"\(?(\d+) ?(?:[-=]+>|[:=|;,(\s]) ?[\[(]?\.?\d.*")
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
    sample = source.first(_rows(source))
    if sample and source.header is None and _has_colons(source):
        _refuse_line_above_colons(source, sample[0])
    has_degrees = _has_degrees([cells for _, cells in sample])
    if has_degrees:
        source.notes.append("took the second number on each line as the count of neighbours")
    listing = Listing(source.name)
    rows = 0
    for line, (node, *neighbours) in _rows(source):
        listing.node(node)
        rows += 1
        for neighbour in neighbours[1:] if has_degrees else neighbours:
            listing.edge((node, neighbour), line=line)
    if source.starts(NETWORKX):  # which gives each node a line, so a missing one is noted
        return listing.finish()
    _refuse_joined_numbers(source, listing)
    if sample and source.header is None:
        _check_first_line(source, sample, list(listing.declared), rows)
    named = source.format == "adjlist" or _is_marked(source)
    return _finish(source, listing, "" if named else "read each line as a node and its neighbours")


def _has_degrees(rows: list[list[str]]) -> bool:
    if len(rows) < 4 or len(set(map(len, rows))) == 1:
        return False
    return all(row[1:2] == [str(len(row) - 2)] for row in rows[1:])


def _refuse_line_above_colons(source: Source, first_row: Row) -> None:
    """A first line without a colon may be a count or a title."""
    line, _ = first_row
    if ":" in source.top_lines[0] or line != next(_cut(source))[0]:  # or it was a known header
        return
    raise source.header_error(line, "unlike the others, this line has no colon")


def _refuse_joined_numbers(source: Source, listing: Listing) -> None:
    """Such a label shows that a line was cut in the wrong places."""
    for label in listing.nodes:
        if (joined := JOINED.fullmatch(label)) and joined[1] in listing.nodes:
            line = next(line for line, cells in _rows(source) if label in cells)
            fix = (
                "Write each line as 'node: neighbour, neighbour' with no weights, or give each "
                "edge a line of its own"
            )
            raise source.error(line, f"{label!r:.40} would be read as one node. {fix}.")


def _check_first_line(source: Source, sample: list[Row], heads: list[str], rows: int) -> None:
    """It may be a count or a header. `heads` are the distinct nodes that start the `rows`."""
    line, first = sample[0]
    others = {cell for _, cells in sample[1:] for cell in cells}
    if first[0] == str(rows - 1) and len(first) < 3 and first[-1].isdigit():
        numbered = heads[1:] == [str(node) for node in range(rows - 1)]
        if len(heads) < rows or (numbered and (len(first) == 1 or first[1] not in heads)):
            raise source.header_error(line, COUNT)
    elif len(first) > 1 and others.isdisjoint(first):
        source.note_guess(f"read line {line} as edges", "header", True, "it is a header")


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
    for line, (node, *rest) in islice(_sif_rows(source), 1 if source.header else 0, None):
        if len(rest) == 1 or (weighted and len(rest) == 3 and is_fraction(rest[2])):
            fix = "Correct the line"
            if source.format != "sif" and {*map(len, source.top_rows)} == {4}:
                fix += f", or pass {option('columns', [1, 3, 4])} if those are the edge"
            raise source.error(line, f"SIF needs 'source relation target' here. {fix}.")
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
    """Tell whether the lines read "a: b c" or "a:b,c", perhaps below a count or a title.

    In "Part 1: Intro<tab>b", "user:1 user:2" and "Category:A,b" the colons belong to names.
    """
    lines = source.top_lines
    if len(lines) > 2 and ":" not in lines[0]:
        lines = lines[1:]
    if all(map(SPACED_COLON.match, lines)):
        return True
    # A node without neighbours may also go without its colon.
    listed = [line for line in lines if ":" in line or not PACKED.fullmatch(line)]
    matches = [match for line in listed if (match := ONE_COLON.fullmatch(line))]
    if not matches or len(matches) < len(listed):
        return False
    nodes = [match[1] for match in matches]
    lists = [PACKED.findall(match[2]) for match in matches]
    lengths = set(map(len, lists))
    if max(lengths) < 2:  # without the colon, no line would have an edge
        return True
    neighbours = [name for names in lists for name in names]
    if not are_distinct(nodes):
        return False
    known = len(set(nodes) & set(neighbours))
    uneven = len(lengths) > 1 and (min(lengths) < 2 or are_integers([*nodes, *neighbours]))
    return uneven or 2 * known > len(nodes) or source.format == "adjlist"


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
    has_header = source.header
    if has_header is None and top:
        has_header = bool(HEADER.fullmatch(" ".join(top[0]))) or has_edge_header(top)
    return islice(_cut(source), 1 if has_header else 0, None)


def _cut(source: Source) -> Iterator[Row]:
    """Rows of any length are cut at a separator that most of them have, or else at spaces."""
    colons = _has_colons(source)
    if not colons and _are_packed(source):
        return ((n, cells[:1] + PACKED.findall(" ".join(cells[1:]))) for n, cells in source.rows())
    lines = [ENCLOSED.sub("_", line) for line in source.top_lines]
    if colons:
        lines = [line.partition(":")[2].strip() for line in lines]

    def separates(mark: str) -> bool:
        return sum(mark in x for x in lines) > sum(" " in x and mark not in x for x in lines)

    separator = source.delimiter or next(filter(separates, "\t;,"), SPACES)
    if separator == "\t" and not re.search(r"[^\d\s]", "".join(lines)):
        separator = SPACES
    if colons:
        data = COLON.sub(rb"\1" + separator.encode(), source.data.translate(None, b"[]"))
        source = replace(source, data=data)
    return _filled_rows(source, separator, lambda _: False)
