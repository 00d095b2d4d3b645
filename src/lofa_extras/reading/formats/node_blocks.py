"""A line for a node, and below it a line for each of its neighbours.

LGL, as igraph writes it, has "# a" and then "b [weight]". NetworkX's multiline adjacency list has
"a 2", with the number of neighbours, and then "b {attributes}".
"""

import re
from collections.abc import Iterator
from itertools import islice

from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import are_integers, is_number
from lofa_extras.reading.edges import Listing
from lofa_extras.reading.source import COMMENT, Source
from lofa_extras.reading.table.read import attributes_in

MULTILINE_START = rb"(?:#.*+\n)*+(?:[^{\n]+[ \t,;]\d++\n)++[^{\n]+[ \t,;]\{(['\"].*)?\}\n"
NODE = re.compile(r"(.+)[ \t,;]([0-9]{1,9})")
NEIGHBOUR = re.compile(r"([^{]+)[ \t,;]\{(.*)\}")
LGL_LINE = re.compile(r"#\s*(\S+)|([^\s#]\S*+)\s*(\S*)")


def read_multiline(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute)
    node, line = "", 0
    left = 0  # neighbours that are still to come
    for line, text in source.filled_lines():
        if COMMENT.match(text):
            continue
        if left and (found := NEIGHBOUR.fullmatch(text)):
            listing.edge((node, found[1]), attributes_in(found[2]), line)
            left -= 1
        elif not left and (found := NODE.fullmatch(text)):
            node, left = found[1], int(found[2])
            listing.node(node)
        else:
            wanted = "a neighbour and its {attributes}" if left else "a node and its degree"
            raise source.error(line, f"expected {wanted}. Correct the line.")
    if left:
        raise source.error(line, f"{left:,} neighbour(s) are missing. Get the whole file.")
    return listing.finish()


def is_lgl(source: Source) -> bool:
    """An edge list with comments of one word looks the same, so the words have to fit."""
    if not source.starts(rb"\s*+#[ \t]*+\S++[ \t]*+\n") or source.separator in ",;|":
        return False
    rows = list(islice(_lgl_lines(source), 20_000))
    pairs = [(node, neighbour) for _, node, neighbour, _ in rows if neighbour]
    weights = [weight for *_, weight in rows if weight]
    if source.has_suffix("lgl") or not pairs or not all(map(is_number, weights)):
        return source.has_suffix("lgl") and all(map(is_number, weights))
    if not weights or not all(weight.removesuffix(".0").isdigit() for weight in weights):
        return not weights or not are_integers(weights)
    starts, ends = map(set, zip(*pairs, strict=True))
    linked = not any(map(is_number, ends)) or any(node in ends for _, node, _, _ in rows)
    return len(starts) > 1 and linked and all(start != end for start, end in pairs)


def read_lgl(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute, weight_one=True)
    for line, node, neighbour, weight in _lgl_lines(source):
        listing.nodes[node]
        if neighbour:
            listing.edge((node, neighbour), {"weight": weight} if weight else {}, line)
    if not (source.format or source.has_suffix("lgl")):
        pairs = all(re.fullmatch(r"\S+\s+\d+", line) for line in source.top_lines)
        source.note_guess(
            "read as LGL", "format", "edgelist", "# starts a comment" if pairs else ""
        )
    return listing.finish()


def _lgl_lines(source: Source) -> Iterator[tuple[int, str, str | None, str | None]]:
    """Yield each line's number, the node that it is about, and any neighbour and weight."""
    node = ""
    for line, text in source.filled_lines():
        if not (found := LGL_LINE.fullmatch(text)) or not (node := found[1] or node):
            raise source.error(line, "LGL needs '# node' or 'neighbour weight' here. Correct it.")
        yield line, node, found[2], found[3]
