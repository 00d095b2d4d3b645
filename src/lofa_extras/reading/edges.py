"""Collect nodes and edges as a reader meets them, with their weights, directions and relations."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lofa.errors import LofaError, offers, option, suggestion
from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.cells import to_number
from lofa_extras.reading.headings import KIND, WEIGHTS, folded
from lofa_extras.reading.wording import first_few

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
        self._ends = array("i")  # source, target, source, ...
        self._lines = array("i")
        self._one_way: list[OneWay] = []
        self._others: set[Any] = set()  # the names of the attributes that were passed over
        self._weights: dict[Any, array[float]] = defaultdict(lambda: array("d"))  # edge, value, ...
        self._wanted = [folded(attribute)] if attribute else WEIGHTS

    def node(self, node: Any, attributes: Mapping[str, Any] | None = None) -> None:
        self.nodes[node]  # looking a node up gives it its number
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
        key, notes = self._weight_key()
        # The format's weight of 1 is no default for an attribute of another name.
        default_is_one = self._default_is_one and key.lower() in ("weight", "")
        size = len(self._lines)
        weights = None
        if key and size:
            default = self.defaults.get(key, 1 if default_is_one else None)
            weights = np.full(size, to_number(default))
            weighted, values = np.reshape(self._weights[key], (-1, 2)).T
            weights[weighted.astype(int)] = values
            missing = size - len(weighted)
            if missing > 0 and default_is_one and key not in self.defaults and set(values) != {1}:
                notes.append(f"{missing:,} edge(s) have no weight, which here means 1")
        if self.declared and (new := [node for node in self.nodes if node not in self.declared]):
            notes.append(f"added {len(new):,} node(s) that only edges name, such as {new[0]!r:.60}")
        ends = np.asarray(self._ends)
        has_lines = size > 0 and self._lines[0] > 0
        edges = EdgeList.canonical(
            self.name,
            labels or list(by_label(self.nodes, self.name)),
            sources=ends[::2],
            targets=ends[1::2],
            directed=directed,
            weights=weights,
            column=f"attribute {key!r}",
            lines=np.asarray(self._lines) if has_lines else None,
            notes=tuple(notes),
            default_is_one=default_is_one,
        )
        return _with_directions(_noting_relations(edges, self.relations), self._one_way)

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
        if not unused:
            return "", []
        fix = "name one 'probability' to use it"
        if offers("columns"):
            fix = f"pass {option('columns', ['source', 'target', unused[0]])} to use the first"
        return "", [f"ignored edge attribute {', '.join(map(repr, unused[:5]))} ({fix})"]


def with_kinds(edges: EdgeList, kinds: Mapping[str, Sequence[str]]) -> EdgeList:
    """Apply a table's columns that give each edge's direction or relation, such as Gephi's Type.

    Of several that give a direction, the first counts.
    """
    one_way: list[OneWay] = []
    relations: set[str] = set()
    for heading, cells in kinds.items():
        meanings = {cell: direction(folded(heading), cell) for cell in set(cells)}
        relations |= {cell for cell, meaning in meanings.items() if meaning is None}
        found = list(map(meanings.__getitem__, cells))
        if one_way:
            found = [new if old is None else old for old, new in zip(one_way, found, strict=True)]
        one_way = found
    return _with_directions(_noting_relations(edges, relations), one_way)


def _noting_relations(edges: EdgeList, relations: set[str]) -> EdgeList:
    names = sorted(f"{name!r:.40}" for name in relations if name.lower() not in OPEN)
    if len(names) < 2:
        return edges
    return edges.noting(f"merged {len(names):,} relations into one graph: {first_few(names, 5)}")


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


def numbered(
    name: str, ids: range, sources: ArrayLike, targets: ArrayLike, **rest: Any
) -> EdgeList:
    """Make the graph of a file that declares its nodes by their number."""
    limits.check_node_count(ids.stop - ids.start, 2 * np.size(sources), name)
    source_nodes = np.asarray(sources).astype(np.int32) - ids.start
    target_nodes = np.asarray(targets).astype(np.int32) - ids.start
    labels = list(map(str, ids))
    return EdgeList(name, labels, source_nodes, target_nodes, default_is_one=True, **rest)


def direction(key: str, value: Any) -> OneWay:
    """Tell whether `type: Directed` or `undirected: false` means one way, or else give None."""
    word = str(value).strip().lower()
    if key.endswith("directed") and word in (*YES, *NO):
        return word in (NO if key.endswith("undirected") else YES)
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
    both_ways = np.flatnonzero(~one_way)
    rows = np.concatenate([np.arange(len(one_way)), both_ways])
    return replace(
        edges,
        sources=np.concatenate([edges.sources, edges.targets[both_ways]]),
        targets=np.concatenate([edges.targets, edges.sources[both_ways]]),
        weights=None if edges.weights is None else edges.weights[rows],
        lines=None if edges.lines is None else edges.lines[rows],
        directed=True,
    ).noting("each undirected edge became two arcs")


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
