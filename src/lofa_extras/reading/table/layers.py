"""Refuse a multilayer edge list without a header: its first two columns are no edge."""

from itertools import islice

from lofa.errors import LofaError, option
from lofa_extras.reading.cells import is_fraction
from lofa_extras.reading.source import Source
from lofa_extras.reading.table.layout import Layout

Rows = list[list[str]]
MOST_ROWS = 50_000  # that are looked at, once the first ones raise a suspicion
FEWEST_NODES = 8  # with fewer, a column of ratings could pass for one of nodes


def refuse_layers(source: Source, layout: Layout) -> None:
    """Such a file is often sorted, so its first rows may hold one layer and few sources."""
    width = layout.width
    if source.columns or layout.names or width not in (3, 4, 5):
        return
    top = [cells for cells in layout.body if len(cells) == width]
    if not (_has_layers_beside_nodes(top) or _may_start_with_layers(top)):
        return
    body = (cells for line, cells in source.rows() if line > layout.start and len(cells) == width)
    rows = list(islice(body, MOST_ROWS))
    if _has_layers_beside_nodes(rows):
        form, columns = "source, layer, target, layer", [1, 3, 5]
    elif _starts_with_layers(rows):
        form, columns = "layer, source, target", [2, 3, 4]
    else:
        return
    weights = [cells[-1] for cells in rows] if width >= columns[-1] else []
    if not any(map(is_fraction, weights)):
        columns.pop()
    raise LofaError(
        f"{source.name} looks like a multilayer edge list, whose lines start: {form}. To merge its "
        f"layers into one graph, pass {option('columns', columns)}. If the first two columns are "
        f"the source and the target after all, pass {option('columns', [1, 2])}."
    )


def _has_layers_beside_nodes(rows: Rows) -> bool:
    """Tell whether the rows are `source layer target layer`, and perhaps a weight."""
    if len(rows) < 3 or len(rows[0]) < 4:
        return False
    sources, from_layers, targets, to_layers = ({row[c] for row in rows} for c in range(4))
    nodes, layers = sources | targets, from_layers | to_layers
    if len(targets) < 3 or any(map(is_fraction, nodes | layers)):
        return False
    # Most edges stay in their layer, or else lead from a node to its copy in another.
    staying = sum(row[1] == row[3] and row[0] != row[2] for row in rows)
    copying = sum(row[1] != row[3] and row[0] == row[2] for row in rows)
    if 4 * (staying + copying) >= 3 * len(rows):
        return True
    few_layers = from_layers == to_layers and 3 * len(layers) <= len(nodes)
    return few_layers and 2 * len(sources & targets) >= len(nodes)


def _may_start_with_layers(rows: Rows) -> bool:
    if not rows or len(rows[0]) > 4:
        return False
    layers, sources, targets = ({row[c] for row in rows} for c in range(3))
    varied = len(targets) >= max(2 * len(layers), len(sources) / 2)
    return varied and not any(map(is_fraction, targets))


def _starts_with_layers(rows: Rows) -> bool:
    """Tell whether the rows are `layer source target`, and perhaps a weight."""
    if not _may_start_with_layers(rows):
        return False
    layers, sources, targets = ({row[c] for row in rows} for c in range(3))
    if len(sources | targets) < FEWEST_NODES or 2 * len(layers) > len(sources):
        return False
    shared = len(sources & targets) / max(len(sources), len(targets))
    # Read as edges, the first two columns would repeat one for each of a node's neighbours.
    repeating = 4 * len({(row[0], row[1]) for row in rows}) <= 3 * len(rows)
    return shared >= 1 / 4 if repeating else len(layers) > 1 and shared >= 3 / 4
