"""Cytoscape's SIF: "source relation target...", or a node alone. The relation is ignored."""

from itertools import islice

from lofa.errors import option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.edges import is_fraction, is_number
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.rows import SPACES
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.header import named_ends

# Those of Cytoscape's manual, and arrows.
RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "->", "-->", "--", "=>", "-"}


def recognises(source: Source) -> bool:
    rows = [list(filter(None, cells)) for _, cells in source.sample]
    if source.columns or not rows or all(named_ends(rows[0])):
        return False
    if source.suffix == ".sif":
        words = [" ".join(cells).split() for cells in rows]
        return any(len(row) > 2 and not all(map(is_fraction, row[2:])) for row in words)
    rows = [cells for cells in rows if len(cells) > 1]
    if source.header or not rows or min(map(len, rows)) < 3:
        return False
    sources, relations = ({cells[c] for cells in rows} for c in (0, 1))
    targets = {cell for cells in rows for cell in cells[2:]}
    if any(map(is_fraction, targets)) or relations & (sources | targets):
        return False
    first, others = set(rows[0]), {cell for cells in rows[1:] for cell in cells}
    # Whole numbers in the third column may be ratings, and unrepeated words on top a header.
    plausible = not any(map(is_number, relations | targets)) and first & others
    return relations <= RELATIONS or bool(plausible and sources & targets)


def read(source: Source) -> EdgeList:
    listing, separator = Listing(source.name), source.separator
    if (source.format == "sif" or source.suffix == ".sif") and (
        separator not in ",;|" or b"\t" in source.head
    ):
        separator = "\t" if b"\t" in source.data else SPACES  # SIF's own rule
    weighted = not any(len(" ".join(cells).split()) > 4 for _, cells in source.sample)
    for line, cells in islice(source.rows(separator), bool(source.header), None):
        node, *rest = filter(None, cells) if any(cells) else [""]
        if len(rest) == 1 or (weighted and len(rest) == 3 and is_fraction(rest[2])):
            raise source.error(
                line,
                "SIF needs 'source relation target' here. Correct the line, or pass "
                f"{option('columns', [1, 3, 4] if rest[1:] else [1, 2])} if those are the edge.",
            )
        listing.node(node)
        for target in rest[1:]:
            listing.edge(node, target, line=line)
    edges = listing.edges()
    if source.format == "sif" or source.suffix == ".sif":
        return edges
    fix = f"pass {option('columns', [1, 2])} if it is the target"
    return edges.noting(f"took column 2 as a relation between nodes, as in SIF ({fix})")
