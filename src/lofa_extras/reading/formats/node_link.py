"""JSON with nodes and links, as from NetworkX, d3, Cytoscape, vis.js, graphology and pandas."""

import json
import re
from itertools import accumulate
from typing import Any

from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import are_distinct
from lofa_extras.reading.edges import Listing, declared_direction, direction
from lofa_extras.reading.formats import adjacency_matrix
from lofa_extras.reading.source import Source

NO_BRACKETS = re.compile(rb'(?:"(?:[^"\\]++|\\.)*+"?|[^][{}"]++)++')
ENDS = (("source", "target"), ("from", "to"), ("Source", "Target"), ("src", "dst"))
NO_GRAPH = (
    "this JSON is not nodes and links: it has no list of 'edges' or 'links' with a 'source' and a "
    "'target'. Save the graph as NetworkX's node_link_data does, or as a CSV file of its edges."
)
IDS = ("id", "key", "name", "label")


def read(source: Source) -> EdgeList:
    graph = _parsed(source)
    rows = graph.get("edges")
    if isinstance(rows, list) and _are_lists(rows) and {*map(len, rows)} == {len(rows)}:
        text = "\n".join(" ".join(map(json.dumps, row)) for row in rows)
        if adjacency_matrix.find_shape(table := Source(source.name, text.encode(), "matrix")):
            return adjacency_matrix.read(table)
    nodes, links = _nodes_and_links(graph.get("elements", graph), source.name)  # as in Cytoscape
    listing, ends = Listing(source.name, source.attribute), list(map(_ends, links))
    if () in ends:
        problem = f"link {ends.index(()) + 1:,} has no source or no target. Give it both."
        raise LofaError(f"{source.name}: {problem if any(ends) else NO_GRAPH}")
    used = {end for pair in ends for end in pair}
    # Links name a node by one of its fields or, as d3 and NetworkX 1 write them, by its position.
    fields = list(filter(are_distinct, ([_label(node.get(key)) for node in nodes] for key in IDS)))
    positions = [str(position) for position in range(len(nodes))]
    ids = next((ids for ids in [*fields, positions] if used <= set(ids)), None)
    if ids is None and not fields:
        raise LofaError(f"{source.name}: not every node has an id of its own. Give each one.")
    for label, node in zip(fields[0] if ids is None else ids, nodes, strict=True):
        listing.node(label, node)
    for pair, link in zip(ends, links, strict=True):
        listing.edge(pair, link)

    labels = fields[0] if ids is positions and fields else None
    if "elements" in graph and all(map(str.isdigit, listing.nodes)):
        labels = listing.names()
    # Programs declare the direction at the top, among the graph's attributes, or as an option.
    declared = (_flat(graph.get("graph")) | _flat(dict(graph))).get("directed")
    kind = direction("type", _flat(graph.get("options")).get("type", graph.get("type")))
    directed = kind if declared is None else declared_direction(declared, source.name)
    return listing.finish(directed, labels)


def _parsed(source: Source) -> dict[str, Any]:
    steps = (1 if bracket in b"[{" else -1 for bracket in NO_BRACKETS.sub(b"", source.data))
    limits.check_depth(max(accumulate(steps), default=0), source.name)
    try:
        graph = json.loads(source.data.decode(), strict=False)
    except ValueError as error:
        line, cause = getattr(error, "lineno", 1), getattr(error, "msg", "a number is too long")
        fix = "Get the whole file, as one JSON object"
        raise source.error(line, f"the JSON is cut short or malformed ({cause}). {fix}.") from None
    if not isinstance(graph, dict):
        first = graph[0] if isinstance(graph, list) and graph else None
        return {"elements" if isinstance(first, dict) and "data" in first else "edges": graph}
    wrapped = isinstance(graph.get("graph"), dict) and "nodes" not in graph  # JSON Graph Format
    return dict(graph["graph"] if wrapped and "nodes" in graph["graph"] else graph)


def _nodes_and_links(graph: Any, name: str) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    if not isinstance(graph, dict):  # Cytoscape may have its nodes and links in one list
        items = list(map(_flat, graph)) if isinstance(graph, list) else []
        return [x for x in items if "source" not in x], [x for x in items if "source" in x]
    nodes, rows = graph.get("nodes", []), graph.get("adjacency", ())
    links: Any = graph.get("edges") or graph.get("links")
    if isinstance(nodes, dict):
        nodes = [_flat(node) | {"id": key} for key, node in nodes.items()]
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
        raise LofaError(f"{name}: {NO_GRAPH}")
    return list(map(_flat, nodes)), list(map(_link, links))


def _link(item: Any) -> dict[str, Any]:
    short = isinstance(item, list) and len(item) < 4
    return dict(zip(("source", "target", "weight"), item, strict=False)) if short else _flat(item)


def _are_lists(values: Any) -> bool:
    return all(isinstance(value, list) for value in values)


def _flat(item: Any) -> dict[str, Any]:
    """Return a node's or link's fields, with those that some programs keep one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    for key in ("data", "attributes", "metadata", "properties"):
        if isinstance(item.get(key), dict):
            item = item.pop(key) | item
    return dict(item)


def _ends(link: dict[str, Any]) -> tuple[str, ...]:
    for source, target in ENDS:
        if all(ends := (_label(link.get(source)), _label(link.get(target)))):
            del link[source], link[target]
            return ends
    return ()


def _label(value: Any) -> str:
    if isinstance(value, dict):  # d3 puts the node itself in a link, once it has been drawn
        value = next((value[key] for key in (*IDS, "index") if key in value), None)
    return "" if value is None else str(tuple(value) if isinstance(value, list) else value)
