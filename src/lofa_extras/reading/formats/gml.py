"""GML. A node's label is its `label` or `name` if every node has its own, and otherwise its id.

NetworkX's reader stops at igraph's Inf, at repeated edges and at the NumPy numbers that it wrote
itself, and it reads 1e-05 as 1.
"""

import re
from collections.abc import Iterator
from typing import Any

from lofa.networks.edges import INTEGER, EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import is_number
from lofa_extras.reading.decode import unescape
from lofa_extras.reading.edges import Listing, declared_direction
from lofa_extras.reading.source import Source

# A key and its value, which is a list, a string or a bare word. Or else a list's end, or a fault.
TOKEN = re.compile(
    r'(?:\s|#.*+)*+(?:([^\s\[\]"]++)(?:\s|#.*+)*+(?:(\[)|"([^"]*+)"|([^\s\[\]"#]++))|(\])|(\S)|\Z)'
)
NUMPY = re.compile(r"NP\.\w+\((.*)\)")


def read(source: Source) -> EdgeList:
    listing, directed = Listing(source.name, source.attribute), None
    for key, fields, line in _lists(source):
        if key == "graph":  # whose default is undirected
            directed = declared_direction(fields.get("directed", 0), f"{source.name}, line {line}")
        elif key == "node" and "id" in fields and _id(fields["id"]) not in listing.declared:
            listing.node(_id(fields["id"]), fields)
        elif key == "edge" and "source" in fields and "target" in fields:
            listing.edge((_id(fields.pop("source")), _id(fields.pop("target"))), fields, line)
        else:
            lack = "id of its own" if key == "node" else "source or target"
            raise source.error(line, f"this {key} has no {lack}. Give it one.")
    if not (names := listing.names()) and any("label" in x for x in listing.declared.values()):
        source.notes.append("nodes go by their ids, since not every one has a label of its own")
    return listing.finish(directed, names)


def _id(text: str) -> str:
    return str(int(text)) if INTEGER.fullmatch(text) else text


def _lists(source: Source) -> Iterator[tuple[str, dict[str, Any], int]]:
    """Yield each node, edge and graph once it has ended, with its plain fields and its line."""
    text = source.data.decode()
    inside: list[tuple[str, dict[str, Any], int]] = [("", {}, 1)]
    line, at, graphs = 1, 0, 0
    for token in TOKEN.finditer(text):
        key, opens, string, word, closes, fault = token.groups()
        if opens or fault or (closes and len(inside) == 1):
            line, at = line + text.count("\n", at, token.end()), token.end()
            if not opens:
                raise source.error(line, "GML needs a key and its value here. Correct the line.")
            if key == "graph" and len(inside) == 1:
                graphs += 1
            if graphs > 1:
                raise source.error(line, "a second graph starts here. Save one graph to a file.")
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
