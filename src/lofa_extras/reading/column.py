"""Check that a file's column of weights holds probabilities."""

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, offers, option
from lofa.networks.edges import EdgeList


def checked_column(
    edges: EdgeList, rows: NDArray[np.intp], first: NDArray[np.bool_], asked: bool
) -> NDArray[np.float64]:
    """Return the weights if they are probabilities. `rows` lists equal arcs side by side."""
    schemes = f"{option('probability')} with a number, weighted-cascade or trivalency"
    ignore = f"{schemes} to ignore {edges.column}"
    # A matrix has no columns to choose among, and `columns` would read its rows as edges.
    choose = offers("columns") and not edges.default_is_one
    if edges.weights is None:
        name_one = f"Name one with {option('columns')}, or pass" if choose else "Pass"
        raise LofaError(f"{edges.name} has no column of probabilities. {name_one} {schemes}.")
    instead = ""  # ignoring the column would misread a file that is no edge list
    if edges.doubt:
        plain = f"If each line is one edge, pass {option('columns', [1, 2])}." * choose
        instead = f"I{edges.doubt[1:]}. {plain or f'Otherwise pass {ignore}.'}"
    name, weights, values = edges.name, edges.weights, edges.weights[rows]
    if (bad := rows[~((values >= 0) & (values <= 1))]).size:
        value, where = weights[bad.min()], f"{name}, {edges.where(bad.min())}"
        outside = f"{value:.15g}, which is outside [0, 1] (a rating, count or timestamp?)"
        cause = f"{edges.column} holds {'no number' if np.isnan(value) else outside}"
        other = f" choose other {option('columns')}," * choose
        raise LofaError(f"{where}: {cause}. {instead or f'Correct it,{other} or pass {ignore}.'}")
    if not asked and values.size and (values.min() == 1 or values.max() == 0):
        cause = f"is {values[0]:g} on every edge, which may be a placeholder and not a probability"
        fix = instead or f"Pass {option('probability', 'column')} to use it, or {ignore}."
        raise LofaError(f"{name}: {edges.column} {cause}. {fix}")
    if (clashes := np.flatnonzero(~first[1:] & (values[1:] != values[:-1]))).size:
        one, two = sorted(rows[clashes[0] : clashes[0] + 2])
        opposite = bool(edges.sources[one] != edges.sources[two])
        keep = f"{option('directed', True)} to keep both, or " * opposite
        cause = f"are duplicates with different probabilities, {weights[one]} and {weights[two]}"
        fix = instead or f"Remove one, or pass {keep}{ignore}."
        raise LofaError(f"{name}: {edges.where(one)} and {edges.where(two)} {cause}. {fix}")
    return np.abs(edges.weights)
