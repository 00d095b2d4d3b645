"""The steps that give a study its network: read the graph, cut out a community, add the arcs."""

import sys
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.errors import LofaError
from lofa.networks.edges import EdgeList
from lofa_workflow import job_status

DOWNLOADS = Path("resources")

# Each step imports what only it needs, so that an edit there reruns no earlier step.


def write_graph(output: Path, **graph: Any) -> None:
    """Find or download the file that a config's key `graph` names, and save its edges."""
    from lofa.networks.download import REPORT

    REPORT.set(job_status.show)  # for this job's process alone
    if set(graph) == {"dataset"}:
        from lofa.networks.datasets import fetch, read_dataset

        read_dataset(fetch(graph["dataset"], DOWNLOADS)).save(output)
    else:
        extras.load("sources").read_source(graph, DOWNLOADS).save(output)


def write_community(graph: Path, output: Path, edges: int | None = None, **community: Any) -> None:
    from lofa.networks.community import extract_community

    extract_community(EdgeList.load(graph), edge_count=edges, **community).save(output)


def write_network(graph: Path, output: Path, *, k: int, **diffusion: Any) -> None:
    from lofa.networks.build import build_network

    network, summary = build_network(EdgeList.load(graph), **diffusion)
    print(summary, file=sys.stderr)
    refuse_large_k(k, network.n, "the config's k")
    network.save(output)


def refuse_large_k(k: int, n: int, key: str = "k") -> None:
    if k > n:
        raise LofaError(f"{key} lists {k}, but the graph has {n} nodes. Lower k.")
