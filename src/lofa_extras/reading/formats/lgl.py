"""LGL, as igraph writes it: "# node", then a line "neighbour [weight]" for each of its edges."""

from collections.abc import Iterator

from lofa.errors import option
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading.edges import is_number
from lofa_extras.reading.limits import MAX_EDGE_BYTES, check_lengths
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.rows import text_lines
from lofa_extras.reading.source import Source


def recognises(source: Source) -> bool:
    """An edge list with comments of one word looks the same, so the words have to fit."""
    if not source.starts(rb"\s*+#[ \t]*+\S++[ \t]*+\n") or source.separator in ",;|":
        return False
    nodes, pairs, weights = [], [], []
    for _, starts, words in _lines(source.head):
        if not 0 < len(words) <= 2 - starts or not all(map(is_number, words[1:])):
            return False
        if starts:
            nodes.append(words[0])
        else:
            pairs.append((nodes[-1], words[0]))
            weights += words[1:]
    if source.suffix == ".lgl" or not pairs:
        return source.suffix == ".lgl"
    if not weights or not all(weight.removesuffix(".0").isdigit() for weight in weights):
        return not weights or not all(map(INTEGER.fullmatch, weights))
    neighbours, several = {end for _, end in pairs}, len({start for start, _ in pairs}) > 1
    named = not any(map(is_number, neighbours))
    loops = any(start == end for start, end in pairs)
    return several and not loops and (named or not neighbours.isdisjoint(nodes))


def read(source: Source) -> EdgeList:
    check_lengths(source.data, source.name, MAX_EDGE_BYTES)
    listing, node = Listing(source.name, source.attribute), None
    for line, starts, words in _lines(source.data):
        if not 0 < len(words) <= 2 - starts or not (starts or node):
            raise source.error(line, "LGL needs '# node' or 'neighbour weight' here. Correct it.")
        if starts:
            listing.node(node := words[0])
        else:
            listing.edge(node, words[0], {"weight": words[1]} if words[1:] else None, line)
    edges = listing.edges(default_is_one=True)
    if source.format or source.suffix == ".lgl":
        return edges
    return edges.noting(f"read as LGL (pass {option('format', 'edgelist')} if # starts a comment)")


def _lines(data: bytes) -> Iterator[tuple[int, bool, list[str]]]:
    for line, text in enumerate(map(str.strip, text_lines(data)), 1):
        if text:
            yield line, text[0] == "#", text.removeprefix("#").split()
