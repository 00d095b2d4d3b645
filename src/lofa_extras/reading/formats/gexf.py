"""Gephi's GEXF. A node's label is its id, unless the ids are only numbers and the labels differ.

NetworkX's reader knows only some versions, and refuses a graph with both kinds of edges.
"""

import re

from lofa.networks.edges import EdgeList
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.markup import elements
from lofa_extras.reading.source import Source

DIRECTED = {"directed": True, "undirected": False, "mutual": False}


def recognises(source: Source) -> bool:
    return source.starts(rb"\s*+<(?s:.*?)(?<=[<:])gexf[\s>]")


def read(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute)
    titles: dict[str | None, str] = {}
    defaults: dict[str, str | None] = {}
    directed, dynamic = None, False
    for element, line in elements(source, ("attributes", "node", "edge", "graph")):
        kind = element.get("type" if element.tag == "edge" else "defaultedgetype", "").lower()
        if kind and kind not in DIRECTED:
            raise source.error(line, f"{kind!r:.40} is not directed or undirected. Correct it.")
        if element.tag == "attributes":
            for attribute in element if element.get("class") == "edge" else ():
                title = titles[attribute.get("id")] = attribute.get("title", "")
                if attribute.findtext("default"):
                    defaults[title] = attribute.findtext("default")
        elif element.tag == "graph":
            if directed is not None:
                raise source.error(line, "a second graph starts here. Save one graph to a file.")
            directed, dynamic = DIRECTED.get(kind, False), element.get("mode") == "dynamic"
        elif element.tag == "node" and element.get("id"):
            listing.node(element.get("id"), element.attrib)
        elif element.tag == "edge" and element.get("source") and element.get("target"):
            values = {"weight": element.get("weight")} if "weight" in element.attrib else {}
            for value in element.iter("attvalue"):
                key = value.get("for") or value.get("id", "")
                values[titles.get(key) or key] = value.get("value")
            values.pop("networkx_key", None)
            ends = element.get("source"), element.get("target")
            listing.edge(*ends, values, line, DIRECTED.get(kind))
        else:
            raise source.error(line, f"this <{element.tag}> has no id, source or target. Add it.")
    numbered = all(re.fullmatch(r"n?\d+(\.0)?", node) for node in listing.nodes)
    edges = listing.edges(directed, listing.names() if numbered else None, defaults, True)
    edges = listing.noting_undeclared(edges)
    return edges.noting("took every edge, whatever its time") if dynamic else edges
