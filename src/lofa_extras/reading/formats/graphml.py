"""GraphML. A node's label is its id, unless the ids are the n0, n1, ... of igraph, yEd or Neo4j.

NetworkX's reader drops some defaults, and stops at any attribute that does not fit its type.
"""

import re
from xml.etree.ElementTree import Element

from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.markup import elements
from lofa_extras.reading.source import Source

DIRECTED = {"directed": True, "true": True, "1": True}
DIRECTED |= {"undirected": False, "false": False, "0": False}


def recognises(source: Source) -> bool:
    return source.starts(rb"\s*+<(?s:.*?)(?<=[<:])graphml[\s>]")


def read(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute)
    keys: dict[str | None, Element] = {}
    directions: list[bool | None] = []
    for element, line in elements(source, ("key", "node", "edge", "hyperedge", "graph")):
        if element.tag == "key":
            if listing.nodes:
                raise source.error(line, "a <key> follows the nodes. Move it above the <graph>.")
            keys[element.get("id")] = element
        elif element.tag == "graph":
            directions.append(_direction(source, element, "edgedefault", line))
        elif element.tag == "node" and element.get("id"):
            listing.node(element.get("id"), _attributes(element, keys, text_only=True))
        elif element.tag == "edge" and element.get("source") and element.get("target"):
            one_way = _direction(source, element, "directed", line)
            ends = element.get("source"), element.get("target")
            listing.edge(*ends, _attributes(element, keys), line, one_way)
        else:
            raise source.error(
                line, f"this <{element.tag}> has no id, or not one source and one target. Add them."
            )
    if len(directions) != 1:
        raise LofaError(
            f"{source.name} has {len(directions)} GraphML graphs, nested ones included. "
            "Save one graph to a file, without groups."
        )
    defaults = {
        _name(key): key.findtext("default")
        for key in keys.values()
        if key.get("for", "all") in ("edge", "all") and key.findtext("default", "").strip()
    }
    numbered = all(re.fullmatch(r"n\d+", node) for node in listing.nodes)
    edges = listing.edges(directions[0], listing.names() if numbered else None, defaults)
    return listing.noting_undeclared(edges)


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _attributes(
    element: Element, keys: dict[str | None, Element], text_only: bool = False
) -> dict[str, str]:
    found = {}
    for data in element.iterfind("data"):
        key = keys.get(data.get("key"))
        if len(data):  # a drawing, as yEd writes it
            if (label := data.findtext("*/NodeLabel")) is not None:
                found["label"] = label
        elif key is None:
            found[data.get("key", "")] = data.text or ""
        elif not text_only or key.get("attr.type", "string") == "string":
            found[_name(key)] = data.text or ""
    return found


def _direction(source: Source, element: Element, attribute: str, line: int) -> bool | None:
    word = element.get(attribute, "").strip().lower()
    if word and word not in DIRECTED:
        raise source.error(line, f"{attribute} is {word!r:.40}, which is no direction. Correct it.")
    return DIRECTED.get(word)
