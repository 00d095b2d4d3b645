"""GML. A node's label is its `label` or `name` if every node has its own, and otherwise its id.

NetworkX's reader stops at igraph's Inf, at repeated edges and at the NumPy numbers that it wrote
itself, and it reads 1e-05 as 1.
"""

import re
from collections.abc import Iterator
from typing import Any

from lofa.errors import LofaError
from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.decode import unescape
from lofa_extras.reading.edges import is_number
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.source import Source

# A key and its value, which is a list, a string or a bare word. Or else a list's end, or a fault.
TOKEN = re.compile(
    r'(?:\s|#.*+)*+(?:([^\s\[\]"]++)(?:\s|#.*+)*+(?:(\[)|"([^"]*+)"|([^\s\[\]"#]++))|(\])|(\S)|\Z)'
)
NUMPY = re.compile(r"NP\.\w+\((.*)\)")


def recognises(source: Source) -> bool:
    return source.starts(rb'(?:\s|#.*+|\w++[ \t]++(?:".*+|[\d.]++))*+graph\s*\[')


def read(source: Source) -> EdgeList:
    limits.check_markup_size(len(source.data), source.name)
    listing, directions = Listing(source.name, source.attribute), []
    for key, fields, line in _lists(source):
        if fields.get("directed", "0") not in ("0", "1") and key == "graph":
            raise source.error(line, "this graph's 'directed' is not 0 or 1. Correct it.")
        one_way = {"0": False, "1": True}.get(fields.pop("directed", ""))
        if key == "graph":
            directions.append(bool(one_way))  # GML's default is undirected
        elif key == "node" and "id" in fields and _id(fields["id"]) not in listing.declared:
            listing.node(_id(fields["id"]), fields)
        elif key == "edge" and "source" in fields and "target" in fields:
            fields.pop("key", None)
            ends = _id(fields.pop("source")), _id(fields.pop("target"))
            listing.edge(*ends, fields, line, one_way)
        else:
            lack = "id of its own" if key == "node" else "source or target"
            raise source.error(line, f"this {key} has no {lack}. Give it one.")
    if len(directions) != 1:
        raise LofaError(f"{source.name} has {len(directions)} GML graphs. Save one to a file.")
    names = listing.names()
    edges = listing.noting_undeclared(listing.edges(directions[0], names))
    if not names and any("label" in fields for fields in listing.declared.values()):
        return edges.noting("nodes go by their ids, since not every one has a label of its own")
    return edges


def _id(text: str) -> str:
    return str(int(text)) if INTEGER.fullmatch(text) else text


def _lists(source: Source) -> Iterator[tuple[str, dict[str, Any], int]]:
    """Yield each node, edge and graph once it has ended, with its plain fields and its line."""
    text = source.data.decode()
    inside: list[tuple[str, dict[str, Any], int]] = [("", {}, 1)]
    line, at = 1, 0
    for token in TOKEN.finditer(text):
        key, opens, string, word, closes, fault = token.groups()
        if opens or fault or (closes and len(inside) == 1):
            line, at = line + text.count("\n", at, token.end()), token.end()
            if not opens:
                raise source.error(line, "GML needs a key and its value here. Correct the line.")
            inside.append((key, {}, line))
            limits.check_depth(len(inside) - 1, source.name)
        elif closes:
            path = [name for name, _, _ in inside[1:4]]
            ended = inside.pop()
            if path in (["graph"], ["graph", "node"], ["graph", "edge"]):
                yield ended
        elif string is not None:
            joined = " ".join(map(str.strip, string.split("\n"))) if "\n" in string else string
            inside[-1][1][key] = unescape(joined) if "&" in joined else joined
        elif word and not (key == "name" and is_number(word)):
            inside[-1][1][key] = found[1] if (found := NUMPY.fullmatch(word)) else word
    if len(inside) > 1:
        raise source.error(inside[-1][2], "this GML list is never closed. Get the whole file.")
