"""NetworkX's multiline adjacency list: "a 2", then a line such as "b {}" for each neighbour."""

import re

from lofa.networks.edges import EdgeList
from lofa_extras.reading.limits import MAX_EDGE_BYTES, check_lengths
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.rows import is_comment, text_lines
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.attributes import attributes_in

NODE = re.compile(r"(.+)[ \t,;]([0-9]{1,9})")
NEIGHBOUR = re.compile(r"([^{]+)[ \t,;]\{(.*)\}")


def recognises(source: Source) -> bool:
    return source.starts(rb"(?:#.*+\n)*+(?:[^{\n]+[ \t,;]\d++\n)++[^{\n]+[ \t,;]\{(['\"].*)?\}\n")


def read(source: Source) -> EdgeList:
    check_lengths(source.data, source.name, MAX_EDGE_BYTES)
    listing, node, left, line = Listing(source.name, source.attribute), "", 0, 0
    for line, text in enumerate(map(str.strip, text_lines(source.data)), 1):
        if not text or is_comment(text):
            continue
        if not (found := (NEIGHBOUR if left else NODE).fullmatch(text)):
            wanted = "a neighbour and its {attributes}" if left else "a node and its degree"
            raise source.error(line, f"expected {wanted}. Correct the line.")
        if left:
            listing.edge(node, found[1], attributes_in(found[2]), line)
            left -= 1
        else:
            node, left = found[1], int(found[2])
            listing.node(node)
    if left:
        raise source.error(line, f"{left:,} neighbour(s) are missing. Get the whole file.")
    return listing.edges()
