"""From whatever a user passes as `graph` to a network."""

import logging
import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypedDict

from lofa.errors import LofaError, as_argument, refuse_unknown, spelling, whole_number
from lofa.networks.build import DIFFUSION, build_network
from lofa.networks.network import Network
from lofa_extras.reading.objects import edges_of, is_table
from lofa_extras.reading.read import READING, read_edges
from lofa_extras.reading.sources import file_or_dataset


class FileOptions(TypedDict, total=False):
    """How to read a graph file, where its content does not tell. A pandas table takes `columns`."""

    format: str
    encoding: str
    header: bool
    columns: Sequence[str | int]
    member: str


def network_of(
    graph: Any,
    model: str,
    directed: bool | None,
    probability: float | str | None,
    trivalency_seed: int,
    reading: FileOptions,
) -> tuple[Network, Sequence[Any]]:
    """Return the network, and the user's own object for each of its nodes."""
    is_path = isinstance(graph, str | os.PathLike)
    is_file = is_path or (hasattr(graph, "read") and not is_table(graph))
    offered: Sequence[str] = ()
    if is_file:
        offered = READING
    elif is_table(graph):
        offered = ("columns",)
    if directed not in (None, True, False):
        raise LofaError(f"directed is {directed!r}, but must be True, False or None.")
    for name in reading:
        refuse_unknown(name, [*DIFFUSION, *offered], "option")
    seed = whole_number(trivalency_seed, "trivalency_seed", 0)
    with spelling(as_argument, lacking=set(READING) - set(offered)):
        if is_file:
            edges = read_edges(file_or_dataset(Path(graph)) if is_path else graph, **reading)
            nodes = edges.labels
        else:
            edges, nodes = edges_of(graph, reading.get("columns"))
        network, summary = build_network(
            edges, model=model, directed=directed, probability=probability, trivalency_seed=seed
        )
    logging.getLogger("lofa").info(summary)
    if summary.notes:
        warnings.warn(f"{edges.name}: {'; '.join(summary.notes)}.", stacklevel=3)
    return network, nodes
