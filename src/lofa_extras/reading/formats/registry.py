"""The formats that we read, and how a file's format is told."""

from typing import Protocol

from lofa.errors import LofaError, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.formats import (
    adjacency_list,
    adjacency_matrix,
    gexf,
    gml,
    graphml,
    lgl,
    matrix_market,
    metis,
    multiline,
    netzschleuder,
    node_link,
    pajek,
    sif,
)
from lofa_extras.reading.source import Source
from lofa_extras.reading.table import read as table


class Reader(Protocol):
    """A module with these two functions."""

    def recognises(self, source: Source) -> bool: ...
    def read(self, source: Source) -> EdgeList: ...


# The first that recognises a file reads it. Formats that name themselves come before those that
# are told by the shape of their lines, and an edge list is whatever remains.
READERS: dict[str, Reader] = {
    "mtx": matrix_market,
    "graphml": graphml,
    "gexf": gexf,
    "gml": gml,
    "pajek": pajek,
    "json": node_link,
    "netzschleuder": netzschleuder,
    "multiline-adjlist": multiline,
    "lgl": lgl,
    "metis": metis,
    "matrix": adjacency_matrix,
    "adjlist": adjacency_list,
    "sif": sif,
    "edgelist": table,
    "csv": table,
    "tsv": table,
}
TABULAR = ("matrix", "adjlist", "sif")  # which a CSV or TSV file may hold in place of edges

# How other files start, which would otherwise pass for edge lists.
WEB_PAGE = (
    rb"(?is)\s*+(?:<\?xml[^>]*+>\s*+|<!--.*?-->\s*+){0,3}+"
    rb"<(!doctype html|html|head|body|meta|title|script|div|form|h1|p)[\s>]"
)
UNREAD = {
    "a web page": WEB_PAGE,
    "XML other than GraphML and GEXF": rb"\s*<(\?xml|graph\s)",
    "a Graphviz file": rb"(?s:\s|/\*.*?\*/|//[^\n]*+)*+(strict\s+)?(di)?graph\b[^\n{]*+\s*"
    rb"""\{(?!["'}])""",
    "a DIMACS file": rb"(?:c\b.*+\n|\n)*+p [a-z]+ +\d+ +\d+",
    "a UCINET DL file": rb"(?i)\s*dl[\s,]+n[rm]? *= *\d",
    "a GDF, LEDA, VNA or Tulip file": rb"(?i)\s*(nodedef>|LEDA\.GRAPH|\*node data|\(tlp )",
    "a Git LFS pointer to a file that was not fetched": rb"version https://git-lfs",
}


def tell_format(source: Source) -> str:
    if source.format in ("csv", "tsv"):
        return next((name for name in TABULAR if READERS[name].recognises(source)), source.format)
    if source.format:
        return source.format
    unread = next((kind for kind, start in UNREAD.items() if source.starts(start)), None)
    for name in ("graphml", "gexf") if unread else READERS:
        if unread != "a web page" and READERS[name].recognises(source):
            return name
    raise LofaError(
        f"{source.name} looks like {unread}, which cannot be read. Get the graph as an edge list, "
        f"CSV, GraphML or GML, or pass {option('format')} if the file is one of these."
    )
