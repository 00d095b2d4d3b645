"""Turn listed edges into a network: settle the direction, and give each arc a probability."""

import numpy as np

from lofa import extras
from lofa.errors import LofaError, option, suggestion
from lofa.networks.edges import EdgeList
from lofa.networks.network import Network

# The options of `build_network`, by the names that users give them everywhere.
DIFFUSION = ("model", "directed", "probability", "trivalency_seed")
SCHEMES = ("weighted-cascade", "trivalency", "column")
DEFAULT_PROBABILITY = 0.1
TRIVALENCY = (0.1, 0.01, 0.001)
NOTES = "\nNote: "


def build_network(
    edges: EdgeList,
    *,
    model: str = "independent-cascade",
    directed: bool | None = None,
    probability: float | str | None = None,
    trivalency_seed: int = 0,
) -> tuple[Network, str]:
    """Return the network, and a summary of how it was read. Any notes follow NOTES in it.

    By default the direction is the one that the file declares, or else directed. The
    probabilities are the file's column, or else those that suit the model.
    """
    n = len(edges.labels)
    if n == 0:
        raise LofaError(f"{edges.name} has no nodes.")
    scheme = _scheme(edges, model, probability)
    directed, direction = _direction(edges, directed)

    # An arc is the one number source * n + target, so sorting arcs is sorting numbers.
    rows = np.flatnonzero(edges.sources != edges.targets)
    sources, targets = edges.sources[rows], edges.targets[rows]
    if not directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    arcs = sources.astype(np.int64) * n + targets
    order = np.argsort(arcs)
    arcs, rows = arcs[order], rows[order]
    first = np.diff(arcs, prepend=-1) != 0
    if scheme == "column":
        column = extras.load("checked_column")(edges, rows, first, asked=probability is not None)
    loops, duplicates = len(edges.sources) - len(rows), len(rows) - int(first.sum())
    arcs, rows = arcs[first], rows[first]
    if not directed:
        arcs = np.concatenate([arcs, arcs % n * n + arcs // n])
        order = np.argsort(arcs)
        arcs, rows = arcs[order], np.tile(rows, 2)[order]
    sources, targets = (arcs // n).astype(np.int32), (arcs % n).astype(np.int32)

    if scheme == "column":
        probabilities, origin = column[rows], f"probabilities from {edges.column}"
    elif scheme == "weighted-cascade":
        probabilities = 1 / np.bincount(targets)[targets]
        origin = "weighted-cascade probabilities (1/in-degree)"
    elif scheme == "trivalency":
        probabilities = np.random.default_rng(trivalency_seed).choice(TRIVALENCY, len(arcs))
        origin = f"trivalency probabilities (seed {trivalency_seed})"
    else:
        probabilities = np.full(len(arcs), scheme, np.float64)
        origin = f"probability {scheme:g} on every arc" + " (the default)" * (probability is None)
    if scheme != "column" and edges.weights is not None:
        origin += f", ignoring {edges.column}"

    summary = (
        f"{edges.name}: {_count(n, 'node')}, {_count(len(arcs), 'arc')}, {direction}; {origin}; "
        f"dropped {_count(loops, 'self-loop')} and {_count(duplicates, 'duplicate')}."
    )
    network = Network(edges.labels, sources, targets, probabilities)
    notes = [*edges.notes, *filter(None, [edges.doubt])]
    if model == "linear-threshold" and scheme == "column":
        threshold = extras.load("threshold")
        network, rounded = threshold.without_rounding(network, edges.name, edges.decimals)
        notes += rounded
    elif model == "linear-threshold":
        extras.load("threshold").refuse_excess(network, edges.name)
    return network, summary + f"{NOTES}{'; '.join(notes)}." * bool(notes)


def _scheme(edges: EdgeList, model: str, probability: float | str | None) -> float | str:
    if probability is None:
        if edges.weights is not None and not (edges.default_is_one and (edges.weights == 1).all()):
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


def _direction(edges: EdgeList, asked: bool | None) -> tuple[bool, str]:
    words = {True: "directed", False: "undirected"}
    if asked is None and edges.directed is None:
        return True, "directed (the default)"
    if asked is None:
        return bool(edges.directed), f"{words[bool(edges.directed)]} (as declared)"
    overridden = f" (though declared {words[not asked]})" if edges.directed == (not asked) else ""
    return asked, words[asked] + overridden


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
