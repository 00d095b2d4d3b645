"""JSON with nodes and links, as from NetworkX, d3, Cytoscape, vis.js, graphology and pandas."""

import json
import re
from typing import Any

from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.formats import adjacency_matrix
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.source import Source

STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')
ENDS = (("source", "target"), ("from", "to"), ("Source", "Target"), ("src", "dst"))
IDS = ("id", "key", "name", "label")


def recognises(source: Source) -> bool:
    return source.starts(rb'\s*+(\{\s*+["}]|\[\s*+[\[{])')


def read(source: Source) -> EdgeList:
    graph = _parsed(source)
    if matrix := _as_matrix(graph.get("edges"), source):
        return adjacency_matrix.read(matrix)
    inner = graph.get("elements", graph)  # Cytoscape's wrapper
    if isinstance(inner, list):
        items = list(map(_flat, inner))
        inner = {"edges": [x for x in items if "source" in x]}
        inner["nodes"] = [x for x in items if "source" not in x]
    nodes, links = _nodes_and_links(inner, source.name)

    listing = Listing(source.name, source.attribute)
    ends = [_ends(link, number, source.name) for number, link in enumerate(links, 1)]
    used = {end for pair in ends for end in pair}
    # Links name a node by one of its fields or, as d3 and NetworkX 1 write them, by its position.
    fields = [[_label(node.get(key)) for node in nodes] for key in IDS]
    fields = [ids for ids in fields if all(ids) and len(set(ids)) == len(ids)]
    positions = [str(position) for position in range(len(nodes))]
    ids = next((ids for ids in [*fields, positions] if used <= set(ids)), None)
    if ids is None and not fields:
        raise LofaError(f"{source.name}: not every node has an id of its own. Give each one.")
    for label, node in zip(fields[0] if ids is None else ids, nodes, strict=True):
        listing.node(label, node)
    for pair, link in zip(ends, links, strict=True):
        link.pop("key", None)
        both_ways = link.pop("undirected", None) is True or link.pop("directed", None) is False
        listing.edge(*pair, link, one_way=False if both_ways else None)

    labels = fields[0] if ids is positions and fields else None
    if "elements" in graph and all(map(str.isdigit, listing.nodes)):
        labels = listing.names()
    return listing.noting_undeclared(listing.edges(_directed(graph, source.name), labels))


def _parsed(source: Source) -> dict[str, Any]:
    limits.check_markup_size(len(source.data), source.name)
    limits.check_brackets(STRING.sub(b"", source.data), source.name)
    try:
        graph = json.loads(source.data.decode(), strict=False)
    except ValueError as error:
        raise source.error(
            getattr(error, "lineno", 1),
            f"the JSON is cut short or malformed ({getattr(error, 'msg', 'a number is too long')})."
            " Get the whole file, as one JSON object.",
        ) from None
    if not isinstance(graph, dict):
        cytoscape = isinstance(graph, list) and graph and "data" in _flat(graph[0], unwrap=False)
        return {"elements" if cytoscape else "edges": graph}
    wrapped = isinstance(graph.get("graph"), dict) and "nodes" not in graph  # JSON Graph Format
    return dict(graph["graph"] if wrapped and "nodes" in graph["graph"] else graph)


def _as_matrix(rows: Any, source: Source) -> Source | None:
    """Return a square list of lists as a table, if its rows are no edges."""
    if not isinstance(rows, list) or not _are_lists(rows) or {*map(len, rows)} != {len(rows)}:
        return None
    text = "\n".join(" ".join(map(json.dumps, row)) for row in rows)
    table = Source(source.name, text.encode(), format="matrix")
    return table if adjacency_matrix.recognises(table) else None


def _nodes_and_links(graph: Any, name: str) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    graph = graph if isinstance(graph, dict) else {}
    nodes, links = graph.get("nodes", []), graph.get("edges") or graph.get("links")
    if isinstance(nodes, dict):
        nodes = [_flat(node) | {"id": key} for key, node in nodes.items()]
    rows = graph.get("adjacency")
    if _are_lists([nodes, rows]) and _are_lists(rows) and len(rows) == len(nodes):
        links = [
            {"source": _flat(node).get("id"), "target": link.pop("id", None)} | link
            for node, row in zip(nodes, rows, strict=True)
            for link in map(_flat, row)
        ]
    elif links is None and graph and _are_lists(list(graph.values())):  # each node's neighbours
        pairs = [[node, other] for node, row in graph.items() for other in row]
        if pairs and all(_label(other) in graph for _, other in pairs):
            nodes, links = list(graph), pairs
    if not links and nodes and not {"edges", "links"}.isdisjoint(graph):
        links = []
    if not _are_lists([nodes, links]):
        raise LofaError(
            f"{name}: this JSON has no list of 'edges' or 'links'. Save the graph as NetworkX's "
            "node_link_data does, or as a list of edges."
        )
    named = ("source", "target", "weight")
    return list(map(_flat, nodes)), [
        dict(zip(named, x, strict=False)) if isinstance(x, list) and len(x) < 4 else _flat(x)
        for x in links
    ]


def _are_lists(values: Any) -> bool:
    return all(isinstance(value, list) for value in values)


def _flat(item: Any, unwrap: bool = True) -> dict[str, Any]:
    """Return a node's or link's fields, with those that some programs keep one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    for key in ("data", "attributes", "metadata", "properties") if unwrap else ():
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return dict(item)


def _ends(link: dict[str, Any], number: int, name: str) -> tuple[str, str]:
    for source, target in ENDS:
        if all(ends := (_label(link.get(source)), _label(link.get(target)))):
            del link[source], link[target]
            return ends
    raise LofaError(f"{name}: link {number:,} has no 'source' or no 'target'. Give it both.")


def _label(value: Any) -> str:
    if isinstance(value, dict):  # d3 puts the node itself in a link, once it has been drawn
        value = next((value[key] for key in (*IDS, "index") if key in value), None)
    return "" if value is None else str(tuple(value) if isinstance(value, list) else value)


def _directed(graph: dict[str, Any], name: str) -> bool | None:
    declared = graph.get("directed", _flat(graph.get("options")).get("type"))
    words = {"true": True, "1": True, "directed": True, "none": None, "mixed": None}
    words |= dict.fromkeys(["false", "0", "undirected"], False)
    if "directed" in graph and str(declared).lower() not in words:
        raise LofaError(f"{name}: 'directed' is {declared!r:.40}. Make it true or false.")
    return words.get(str(declared).lower())
