"""What every reader needs to make an `EdgeList`: numbers, weights, counts and directions."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, offers, option, suggestion
from lofa.networks.edges import INTEGER, EdgeList

# Names of the attribute or column that holds probabilities, the most explicit first.
WEIGHT_NAMES = ("probability", "activation_prob", "prob", "p", "weight")
REAL = rb"-?(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?"


def from_networkx(graph: Any, name: str = "the graph", attribute: str | None = None) -> EdgeList:
    """Take any NetworkX graph. A node's label is `str(node)`.

    The weights are the edge attribute `attribute`, by default the first of `WEIGHT_NAMES`.
    """
    index = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    key, notes = weight_key({key for *_, data in edges for key in data}, attribute, name)
    weights = [to_number(data.get(key)) for *_, data in edges] if key else None
    return EdgeList.canonical(
        name,
        list(by_label(graph, name)),
        [index[source] for source, _, _ in edges],
        [index[target] for _, target, _ in edges],
        directed=graph.is_directed(),
        weights=None if weights is None else np.array(weights),
        column=f"attribute {key!r}",
        notes=notes,
    )


def counted(edges: EdgeList, count: int) -> EdgeList:
    """Compare with the file's own count, which may take each edge in both directions."""
    if len(edges.sources) in (count, 2 * count) or 2 * len(edges.sources) == count:
        return edges
    return edges.noting(f"the file counts {count:,} edges but lists {len(edges.sources):,}")


def declaring(edges: EdgeList, one_way: NDArray[np.bool_]) -> EdgeList:
    """Take a direction for each edge. Among directed edges, an undirected one is two arcs."""
    if one_way.all() or not one_way.any():
        return replace(edges, directed=bool(one_way.all()))
    rows = np.concatenate([np.arange(len(one_way)), np.flatnonzero(~one_way)])
    return replace(
        edges,
        sources=np.concatenate([edges.sources, edges.targets[~one_way]]),
        targets=np.concatenate([edges.targets, edges.sources[~one_way]]),
        directed=True,
        weights=None if edges.weights is None else edges.weights[rows],
        lines=None if edges.lines is None else edges.lines[rows],
    ).noting("each edge that is marked undirected became two arcs")


def typed(edges: EdgeList, types: Sequence[str]) -> EdgeList:
    """Take the directions from Gephi's column of "Directed" and "Undirected", if it is one."""
    words = [kind.lower() for kind in types]
    if {"directed", "undirected", "mutual"}.isdisjoint(words):
        return edges
    return declaring(edges, np.array([word not in ("undirected", "mutual") for word in words]))


def by_label(nodes: Iterable[Any], name: str) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for node in nodes:
        if str(node) in found:
            raise LofaError(
                f"{name}: nodes {found[str(node)]!r} and {node!r} have the same label. Rename one."
            )
        found[str(node)] = node
    return found


def is_number(text: str) -> bool:
    return not text.isalpha() and math.isfinite(to_number(text))


def is_fraction(text: str) -> bool:
    return not INTEGER.fullmatch(text) and is_number(text)


def to_number(value: Any) -> float:
    """Read 0.25, "0.25", "0,25" or "25%". Anything else is NaN."""
    if isinstance(value, str) and "_" in value:  # Python would read "0_1" as 1
        return math.nan
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        text = value.replace(",", ".") if isinstance(value, str) else ""
    try:
        # Moving the exponent rounds once, so that 7% is the very same number as 0.07.
        return float(text[:-1].rstrip() + "e-2" if text.endswith("%") else text)
    except ValueError:
        return math.nan


def weight_key(keys: Iterable[Any], asked: str | None, name: str) -> tuple[str, tuple[str, ...]]:
    """Return the edge attribute that holds probabilities, or "" and a note on those passed over."""
    by_folded = {key.casefold(): key for key in sorted(k for k in keys if isinstance(k, str))}
    for wanted in [asked.casefold()] if asked else WEIGHT_NAMES:
        if wanted in by_folded:
            return by_folded[wanted], ()
    if asked:
        raise LofaError(
            f"{name}: no edge has the attribute {asked!r} that {option('columns')} asks for."
            f"{suggestion(asked, by_folded.values())}"
        )
    unused = [repr(key) for folded, key in by_folded.items() if folded not in ("id", "label")]
    fix = "name one 'probability' to use it"
    if offers("columns"):
        fix = f"to use one, pass {option('columns', ['source', 'target', 'NAME'])}"
    note = f"ignored edge attribute {', '.join(unused[:5])} ({fix})"
    return "", (note,) if unused else ()
