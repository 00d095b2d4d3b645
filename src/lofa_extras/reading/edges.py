"""Collect nodes and edges as a reader meets them, with their weights, directions and relations."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from lofa.errors import LofaError, offers, option, suggestion
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import to_number
from lofa_extras.reading.headings import KIND, WEIGHTS, folded

OneWay = bool | None  # None where no direction is declared

BOOKKEEPING = ("id", "key", "networkxkey", "label")
NAMES = ("label", "name")  # the attributes that may name a node
# Whether an edge runs one way only, by the word for its kind or by the answer to "directed".
DIRECTIONS = {"directed": True, "undirected": False, "mutual": False}
YES, NO = ("true", "t", "yes", "y", "1", "1.0"), ("false", "f", "no", "n", "0", "0.0")
OPEN = ("", "none", "nan", "mixed")  # which leave the direction to each edge


class Listing:
    """Of an edge's attributes only its kind and those that may be its probability are kept."""

    def __init__(self, name: str, attribute: str | None = None, weight_one: bool = False) -> None:
        """`weight_one` says that the format gives the weight 1 to an edge without one."""
        self.name, self.attribute, self._default_is_one = name, attribute, weight_one
        self.defaults: dict[str, str] = {}  # of the edges' attributes
        self.nodes: dict[Any, int] = defaultdict(count().__next__)
        self.declared: dict[Any, Mapping[str, Any]] = {}  # the nodes that were listed as such
        self.relations: set[str] = set()
        self._ends, self._lines, self._one_way = array("i"), array("i"), list[OneWay]()
        self._others: set[Any] = set()  # the names of the attributes that were passed over
        self._weights: dict[Any, array[float]] = defaultdict(lambda: array("d"))  # edge, value, ...
        self._wanted = [folded(attribute)] if attribute else WEIGHTS

    def node(self, node: Any, attributes: Mapping[str, Any] | None = None) -> None:
        self.nodes[node]
        self.declared[node] = {k: v for k, v in (attributes or {}).items() if k in NAMES}

    def edge(self, ends: Any, attributes: Any = (), line: int = 0, one_way: OneWay = None) -> None:
        """Unless `one_way` gives the edge's direction, one of its attributes may."""
        limits.check(len(self._lines) + 1, limits.MAX_LINES, "edges", self.name)
        self._ends.extend((self.nodes[ends[0]], self.nodes[ends[1]]))
        for key in attributes:
            if (name := folded(str(key))) in self._wanted:
                self._weights[key].extend((len(self._lines), to_number(attributes[key])))
            elif not KIND.fullmatch(name):
                self._others.add(key)
            elif (own := direction(name, attributes[key])) is None:
                self.relations.add(str(attributes[key]))
            elif one_way is None:
                one_way = own
        self._lines.append(line)
        self._one_way.append(one_way)

    def names(self) -> list[str] | None:
        """Return each node's `label` or else `name`, if every node has one of its own."""
        for key in NAMES:
            names: list[Any] = [self.declared.get(node, {}).get(key) for node in self.nodes]
            if len({name for name in names if isinstance(name, str) and name}) == len(names):
                return names
        return None

    def finish(self, directed: OneWay = None, labels: list[str] | None = None) -> EdgeList:
        """`directed` holds for the edges that do not say otherwise."""
        defaults, size, weights = self.defaults, len(self._lines), None
        key, notes = self._weight_key()
        # That is no default for an attribute of another name.
        default_is_one = self._default_is_one and key.lower() in ("weight", "")
        if key and size:
            weights = np.full(size, to_number(defaults.get(key, 1 if default_is_one else None)))
            where, values = np.reshape(self._weights[key], (-1, 2)).T
            weights[where.astype(int)] = values
            if default_is_one and key not in defaults and len(where) < size and set(values) != {1}:
                notes.append(f"{size - len(where):,} edge(s) have no weight, which here means 1")
        if self.declared and (new := [node for node in self.nodes if node not in self.declared]):
            notes.append(f"added {len(new):,} node(s) that only edges name, such as {new[0]!r:.60}")
        if len(kinds := sorted(f"{x!r:.40}" for x in self.relations if x.lower() not in OPEN)) > 1:
            shown = ", ".join(kinds[:5]) + ", ..." * (len(kinds) > 5)
            notes.append(f"merged {len(kinds):,} relations into one graph: {shown}")
        labels, ends = labels or list(by_label(self.nodes, self.name)), np.asarray(self._ends)
        lines = np.asarray(self._lines) if any(self._lines[:1]) else None
        edges = EdgeList.canonical(self.name, labels, ends[::2], ends[1::2], directed=directed)
        edges = replace(edges, weights=weights, column=f"attribute {key!r}", lines=lines)
        edges = replace(edges, default_is_one=default_is_one, notes=tuple(notes))
        return _with_directions(edges, self._one_way)

    def _weight_key(self) -> tuple[str, list[str]]:
        """Return the attribute that holds probabilities, or "" and a note on those passed over."""
        keys = [*self._weights, *self._others, *self.defaults]
        known = {folded(key): key for key in sorted(key for key in keys if isinstance(key, str))}
        if found := [known[name] for name in self._wanted if name in known]:
            return found[0], []
        if asked := self.attribute:
            problem = f"no edge has the attribute {asked!r} that {option('columns')} asks for"
            raise LofaError(f"{self.name}: {problem}.{suggestion(asked, known.values())}")
        unused = [key for name, key in known.items() if name not in BOOKKEEPING]
        fix = "name one 'probability' to use it"
        if offers("columns") and unused:
            fix = f"pass {option('columns', ['source', 'target', unused[0]])} to use the first"
        return "", [f"ignored edge attribute {str(unused[:5])[1:-1]} ({fix})"] if unused else []


def from_networkx(graph: Any) -> EdgeList:
    """Take any NetworkX graph. A node's label is `str(node)`."""
    return from_graph(graph, graph.edges(data=True), graph.is_directed())


def from_graph(nodes: Iterable[Any], edges: Iterable[Any], directed: bool) -> EdgeList:
    """Each edge is its source, its target and its attributes."""
    listing = Listing("the graph")
    for node in nodes:
        listing.node(node)
    for *ends, attributes in edges:
        listing.edge(ends, attributes, one_way=directed)
    return listing.finish(directed)


def numbered(name: str, ids: range, sources: Any, targets: Any, **rest: Any) -> EdgeList:
    """Make the graph of a file that declares its nodes by their number."""
    limits.check_node_count(ids.stop - ids.start, 2 * len(sources), name)
    ends = (np.asarray(end).astype(np.int32) - ids.start for end in (sources, targets))
    return EdgeList(name, list(map(str, ids)), next(ends), next(ends), default_is_one=True, **rest)


def direction(key: str, value: Any) -> OneWay:
    """Tell whether `type: Directed` or `undirected: false` means one way, or else give None."""
    word = str(value).strip().lower()
    if key.endswith("directed") and word in (*YES, *NO):
        return (word in YES) != key.endswith("undirected")
    return DIRECTIONS.get(word)


def declared_direction(value: Any, where: str) -> OneWay:
    """Read a value that can only be a direction, or else be left open."""
    if (found := direction("directed", value)) is None and str(value).lower() not in OPEN:
        raise LofaError(f"{where}: {value!r:.40} is no direction. Make it directed or undirected.")
    return found


def _with_directions(edges: EdgeList, declared: list[OneWay]) -> EdgeList:
    """Take each edge's own direction, or that of the graph where it has none."""
    if declared.count(None) == len(declared):
        return edges
    one_way = np.array([edges.directed is not False if own is None else own for own in declared])
    if one_way.all() or not one_way.any():
        return replace(edges, directed=bool(one_way.all()))
    rows = np.concatenate([np.arange(len(one_way)), np.flatnonzero(~one_way)])
    sources = np.concatenate([edges.sources, edges.targets[~one_way]])
    targets = np.concatenate([edges.targets, edges.sources[~one_way]])
    weights, lines = (None if x is None else x[rows] for x in (edges.weights, edges.lines))
    edges = replace(edges, sources=sources, targets=targets, weights=weights, lines=lines)
    return replace(edges, directed=True).noting("each undirected edge became two arcs")


def noting_count(edges: EdgeList, count: int) -> EdgeList:
    """Compare with the file's own count. Below it, each edge may stand in both directions."""
    if len(edges.sources) in (count, 2 * count):
        return edges
    return edges.noting(f"the file counts {count:,} edges but lists {len(edges.sources):,}")


def by_label(nodes: Iterable[Any], name: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for node in nodes:
        if (other := found.setdefault(str(node), node)) is not node:
            raise LofaError(f"{name}: {other!r} and {node!r} have the same label. Rename one node.")
    return found
