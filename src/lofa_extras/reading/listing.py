"""Collect nodes and edges as a reader meets them."""

from array import array
from collections import defaultdict
from collections.abc import Hashable, Mapping
from itertools import count
from typing import Any

import numpy as np

from lofa.networks.edges import EdgeList
from lofa_extras.reading import limits
from lofa_extras.reading.edges import WEIGHT_NAMES, by_label, declaring, to_number, weight_key

NAMES = ("label", "name")  # the attributes that may name a node


class Listing:
    """Of an edge's attributes only those that may be its probability are parsed and kept."""

    def __init__(self, name: str, attribute: str | None = None) -> None:
        self.name, self.attribute = name, attribute
        self.nodes: dict[Any, int] = defaultdict(count().__next__)
        self.declared: dict[Any, Mapping[str, Any]] = {}  # the nodes that were listed as such
        self._wanted = [attribute.casefold()] if attribute else WEIGHT_NAMES
        self._sources, self._targets, self._lines = array("i"), array("i"), array("i")
        self._one_way = array("b")
        self._values: dict[Any, tuple[array[int], array[float]] | None] = {}

    def node(self, node: Hashable, attributes: Mapping[str, Any] | None = None) -> None:
        self.nodes[node]
        self.declared[node] = {k: v for k, v in (attributes or {}).items() if k in NAMES}

    def edge(
        self,
        source: Hashable,
        target: Hashable,
        attributes: Mapping[Any, Any] | None = None,
        line: int = 0,
        one_way: bool | None = None,
    ) -> None:
        edge = len(self._sources)
        limits.check(edge + 1, limits.MAX_LINES, "edges", self.name)
        self._sources.append(self.nodes[source])
        self._targets.append(self.nodes[target])
        self._lines.append(line)
        self._one_way.append(-1 if one_way is None else one_way)
        for key, value in (attributes or {}).items():
            if key not in self._values:
                wanted = str(key).casefold() in self._wanted
                self._values[key] = (array("i"), array("d")) if wanted else None
            if kept := self._values[key]:
                kept[0].append(edge)
                kept[1].append(to_number(value))

    def names(self) -> list[str] | None:
        """Return each node's `label` or else `name`, if every node has one of its own."""
        for key in NAMES:
            names = [self.declared.get(node, {}).get(key) for node in self.nodes]
            if len({name for name in names if isinstance(name, str) and name}) == len(names):
                return [str(name) for name in names]
        return None

    def edges(
        self,
        directed: bool | None = None,
        labels: list[str] | None = None,
        defaults: Mapping[str, Any] | None = None,
        default_is_one: bool = False,
    ) -> EdgeList:
        """Finish. `directed` and `defaults` hold for the edges that do not say otherwise."""
        defaults, size = defaults or {}, len(self._sources)
        key, notes = weight_key([*self._values, *defaults], self.attribute, self.name)
        weights = None
        if key and size:
            weights = np.full(size, to_number(defaults.get(key, 1 if default_is_one else None)))
            where, values = self._values.get(key) or (array("i"), array("d"))
            weights[np.asarray(where)] = values
            if default_is_one and key not in defaults and len(where) < size and set(values) != {1}:
                notes += (f"{size - len(where):,} edge(s) have no weight, which here means 1",)
        edges = EdgeList.canonical(
            self.name,
            labels or list(by_label(self.nodes, self.name)),
            self._sources,
            self._targets,
            directed=directed,
            weights=weights,
            column=f"attribute {key!r}",
            lines=np.asarray(self._lines) if size and self._lines[0] else None,
            notes=notes,
            default_is_one=default_is_one,
        )
        one_way = np.asarray(self._one_way)
        if (one_way < 0).all():
            return edges
        return declaring(edges, np.where(one_way < 0, directed is not False, one_way == 1))

    def noting_undeclared(self, edges: EdgeList) -> EdgeList:
        missing = [node for node in self.nodes if node not in self.declared]
        if not missing or not self.declared:
            return edges
        note = f"added {len(missing):,} node(s) that only edges name, such as {missing[0]!r:.60}"
        return edges.noting(note)
