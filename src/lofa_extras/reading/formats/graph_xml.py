"""GraphML and Gephi's GEXF, which say the same things in other words.

A node's label is its id, unless the ids only number the nodes and each has a label of its own.
NetworkX's readers drop some defaults, know only some versions, and stop at a graph with both kinds
of edges or at any attribute that does not fit its type.
"""

import re
from xml.etree.ElementTree import Element

from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import Listing, declared_direction
from lofa_extras.reading.markup import elements
from lofa_extras.reading.source import Source

TAGS = ("key", "attribute", "node", "edge", "hyperedge", "graph")
Keys = dict[str | None, Element]  # the declarations of attributes, by their ids


def read(source: Source, gexf: bool) -> EdgeList:
    listing, keys, graphs = Listing(source.name, source.attribute, weight_one=gexf), Keys(), []
    for element, parent, line in elements(source, TAGS):
        get, tag, where = element.get, element.tag, f"{source.name}, line {line}"
        if tag == "key" and listing.nodes:
            raise source.error(line, "a <key> follows the nodes. Move it above the <graph>.")
        if tag in ("key", "attribute"):
            if tag == "key" or parent.get("class") == "edge":
                keys[get("id")] = element
                if get("for", "all") in ("edge", "all") and element.findtext("default", "").strip():
                    listing.defaults[_name(element)] = element.findtext("default", "")
        elif tag == "graph":
            word = (get("defaultedgetype") or "undirected") if gexf else get("edgedefault")
            if parent.tag not in ("node", "edge"):  # where it would be a group, as in yEd
                graphs.append(declared_direction(word, where))
            if len(graphs) > 1:
                raise source.error(line, "a second graph starts here. Save one graph to a file.")
            if get("mode") == "dynamic":
                source.notes.append("took every edge, whatever its time")
        elif tag == "node" and get("id"):
            listing.node(get("id"), element.attrib if gexf else _values(element, keys))
        elif tag == "edge" and get("source") and get("target"):
            word = get("type") if gexf else (get("directed") or parent.get("edgedefault"))
            ends = get("source"), get("target")
            listing.edge(ends, _values(element, keys), line, declared_direction(word, where))
        else:
            problem = f"this <{tag}> has no id, or not one source and one target"
            raise source.error(line, f"{problem}. Add them.")
    numbering = r"n?\d+(\.0)?" if gexf else r"n\d+(::n\d+)*"  # as by igraph, yEd and Neo4j
    labels = listing.names() if all(re.fullmatch(numbering, x) for x in listing.nodes) else None
    return listing.finish(graphs[0] if graphs else None, labels)


def _name(key: Element) -> str:
    return key.get("attr.name") or key.get("title") or key.get("id", "")


def _values(element: Element, keys: Keys) -> dict[str, str]:
    """Return the attributes, which are GraphML's <data> and GEXF's <attvalue>, by their names."""
    found = {name: text for name, text in element.items() if name in ("weight", "kind")}
    for data in [*element.iterfind("data"), *element.iterfind("*/attvalue")]:
        key = keys.get(code := data.get("key") or data.get("for") or data.get("id", ""))
        if len(data):  # a drawing, as yEd writes it
            if (label := data.findtext(".//NodeLabel")) is not None:
                found["label"] = label
        elif key is None or element.tag == "edge" or key.get("attr.type", "string") == "string":
            found[code if key is None else _name(key)] = data.get("value", data.text or "")
    return found
