"""Build a setting's network from the raw data, leaving no file behind."""

import tempfile
from pathlib import Path

from lofa.networks.build import build_network
from lofa.networks.edges import EdgeList
from lofa.networks.network import Network
from lofa_workflow.studies.source import write_community, write_graph
from lofa_workflow.studies.study import Setting


class Networks:
    """Settings that differ only in their arcs share one reading of the data, and one Louvain."""

    def __init__(self) -> None:
        self._edges: dict[str, EdgeList] = {}

    def reuse_edges_of(self, setting: Setting) -> None:
        """Take the edges that the rules have made from the raw data. They must be up to date."""
        name = "community.npz" if setting.community else "graph.npz"
        self._edges[_source(setting)] = EdgeList.load(setting.folder / name)

    def of(self, setting: Setting) -> Network:
        if _source(setting) not in self._edges:
            self._edges[_source(setting)] = _read_edges(setting)
        network, _ = build_network(self._edges[_source(setting)], **setting.diffusion)
        return network


def _source(setting: Setting) -> str:
    return repr((setting.graph, setting.community))


def _read_edges(setting: Setting) -> EdgeList:
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch:
        edges = Path(scratch, "edges.npz")
        write_graph(edges, **setting.graph)
        if setting.community:
            write_community(edges, edges, **setting.community)
        return EdgeList.load(edges)
