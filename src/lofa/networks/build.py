"""Turn listed edges into a network: settle the direction, and give each arc a probability."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lofa import extras
from lofa.errors import LofaError, option, suggestion
from lofa.networks.edges import EdgeList
from lofa.networks.network import Network

# The options of `build_network`, by the names that users give them everywhere.
DIFFUSION = ("model", "directed", "probability", "trivalency_seed")
SCHEMES = ("weighted-cascade", "trivalency", "column")
DEFAULT_PROBABILITY = 0.1
TRIVALENCY = (0.1, 0.01, 0.001)
DIRECTIONS = {True: "directed", False: "undirected"}


class Summary(str):
    """The text that says how a graph was read. `notes` has what was assumed or skipped."""

    notes: Sequence[str] = ()


def build_network(
    edges: EdgeList,
    *,
    model: str = "independent-cascade",
    directed: bool | None = None,
    probability: float | str | None = None,
    trivalency_seed: int = 0,
) -> tuple[Network, Summary]:
    """Return the network, and a summary of how it was read.

    By default the direction is the one that the file declares, or else directed. The
    probabilities are the file's column, or else those that suit the model.
    """
    n = len(edges.labels)
    if n == 0:
        raise LofaError(f"{edges.name} has no nodes.")
    scheme = _scheme(edges, model, probability)
    directed, direction = _direction(edges, directed)

    # An arc is the one number source * n + target. Its row is its place among the listed edges.
    arcs, rows = _sorted_arcs(edges, directed)
    is_new = np.diff(arcs, prepend=-1) != 0
    loops = len(edges.sources) - len(arcs)
    duplicates = len(arcs) - int(is_new.sum())
    if scheme == "column":
        column = extras.load("checked_column")(edges, rows, is_new, asked=probability is not None)
    arcs, rows = arcs[is_new], rows[is_new]
    if not directed:
        arcs, rows = _both_ways(arcs, rows, n)
    sources = (arcs // n).astype(np.int32)
    targets = (arcs % n).astype(np.int32)

    if scheme == "column":
        probabilities = column[rows]
        origin = f"probabilities from {edges.column}"
    elif scheme == "weighted-cascade":
        in_degrees = np.bincount(targets)
        probabilities = 1 / in_degrees[targets]
        origin = "weighted-cascade probabilities (1/in-degree)"
    elif scheme == "trivalency":
        probabilities = np.random.default_rng(trivalency_seed).choice(TRIVALENCY, len(arcs))
        origin = f"trivalency probabilities (seed {trivalency_seed})"
    else:
        probabilities = np.full(len(arcs), scheme, np.float64)
        origin = f"probability {scheme:g} on every arc"
        if probability is None:
            origin += " (the default)"
    if scheme != "column" and edges.weights is not None:
        origin += f", ignoring {edges.column}"

    network = Network(edges.labels, sources, targets, probabilities)
    notes = list(edges.notes)
    if edges.doubt:
        notes.append(edges.doubt)
    if model == "linear-threshold" and scheme == "column":
        threshold = extras.load("threshold")
        network, rounded = threshold.without_rounding(network, edges.name, edges.decimals)
        notes += rounded
    elif model == "linear-threshold":
        extras.load("threshold").refuse_excess(network, edges.name)
    text = (
        f"{edges.name}: {_count(n, 'node')}, {_count(len(arcs), 'arc')}, {direction}; {origin}; "
        f"dropped {_count(loops, 'self-loop')} and {_count(duplicates, 'duplicate')}."
    )
    if notes:
        text += f"\nNote: {'; '.join(notes)}."
    summary = Summary(text)
    summary.notes = notes
    return network, summary


def _sorted_arcs(edges: EdgeList, directed: bool) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Return the arcs that are no loops, and their rows. An undirected edge runs upwards."""
    rows = np.flatnonzero(edges.sources != edges.targets)
    sources, targets = edges.sources[rows], edges.targets[rows]
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    arcs = sources.astype(np.int64) * len(edges.labels) + targets
    order = np.argsort(arcs)
    return arcs[order], rows[order]


def _both_ways(
    arcs: NDArray[np.int64], rows: NDArray[np.intp], n: int
) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Add each arc's reverse, with the same row, and sort them again."""
    sources, targets = np.divmod(arcs, n)
    arcs = np.concatenate([arcs, targets * n + sources])
    rows = np.concatenate([rows, rows])
    order = np.argsort(arcs)
    return arcs[order], rows[order]


def _scheme(edges: EdgeList, model: str, probability: float | str | None) -> float | str:
    if probability is None:
        if _has_own_weights(edges):
            return "column"
        # Under linear threshold a constant would sum to more than 1 at most hubs.
        return "weighted-cascade" if model == "linear-threshold" else DEFAULT_PROBABILITY
    if isinstance(probability, str) and probability in SCHEMES:
        return probability
    try:
        if not isinstance(probability, bool) and 0 <= float(probability) <= 1:
            return abs(float(probability))  # never -0.0, whose bytes differ
    except (TypeError, ValueError):
        pass
    raise LofaError(
        f"{option('probability')} must be a number in [0, 1] or one of {', '.join(SCHEMES)}, "
        f"not {probability!r}.{suggestion(str(probability), SCHEMES)}"
    )


def _has_own_weights(edges: EdgeList) -> bool:
    """Some formats write 1 for an edge without a weight."""
    if edges.weights is None:
        return False
    return not edges.default_is_one or bool((edges.weights != 1).any())


def _direction(edges: EdgeList, asked: bool | None) -> tuple[bool, str]:
    """Return whether the edges are directed, and the words that say so."""
    declared = edges.directed
    if asked is None:
        if declared is None:
            return True, "directed (the default)"
        return declared, f"{DIRECTIONS[declared]} (as declared)"
    if declared is None or declared == asked:
        return asked, DIRECTIONS[asked]
    return asked, f"{DIRECTIONS[asked]} (though declared {DIRECTIONS[declared]})"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
