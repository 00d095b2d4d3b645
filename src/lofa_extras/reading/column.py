"""Check that a file's column of weights holds probabilities."""

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, offers, option
from lofa.networks.edges import EdgeList
from lofa_extras.reading.wording import sentence


def checked_column(
    edges: EdgeList, rows: NDArray[np.intp], is_new: NDArray[np.bool_], asked: bool
) -> NDArray[np.float64]:
    """Return the weights if they are probabilities.

    `rows` lists the edges with equal arcs side by side, and `is_new` marks the first of each.
    `asked` says that the user chose the column.
    """
    if edges.weights is None:
        fix = f"Pass {_schemes()}"
        if _has_choice(edges):
            fix = f"Name one with {option('columns')}, or pass {_schemes()}"
        raise LofaError(f"{edges.name} has no column of probabilities. {fix}.")
    _check_range(edges, edges.weights, rows)
    if not asked:
        _check_not_constant(edges, edges.weights[rows])
    _check_duplicates(edges, edges.weights, rows, is_new)
    return np.abs(edges.weights)  # never -0.0, whose bytes differ


def _check_range(edges: EdgeList, weights: NDArray[np.float64], rows: NDArray[np.intp]) -> None:
    values = weights[rows]
    bad = rows[~((values >= 0) & (values <= 1))]
    if not bad.size:
        return
    value = weights[bad.min()]
    found = f"{value:.15g}, which is outside [0, 1] (a rating, count or timestamp?)"
    if np.isnan(value):
        found = "no number"
    fix = f"Correct it, or pass {_ignoring(edges)}."
    if _has_choice(edges):
        fix = f"Correct it, choose other {option('columns')}, or pass {_ignoring(edges)}."
    where = f"{edges.name}, {edges.where(bad.min())}"
    raise LofaError(f"{where}: {edges.column} holds {found}. {_other_reading(edges) or fix}")


def _check_not_constant(edges: EdgeList, values: NDArray[np.float64]) -> None:
    if values.size and (values.min() == 1 or values.max() == 0):
        cause = f"is {values[0]:g} on every edge, which may be a placeholder and not a probability"
        fix = f"Pass {option('probability', 'column')} to use it, or {_ignoring(edges)}."
        raise LofaError(f"{edges.name}: {edges.column} {cause}. {_other_reading(edges) or fix}")


def _check_duplicates(
    edges: EdgeList, weights: NDArray[np.float64], rows: NDArray[np.intp], is_new: NDArray[np.bool_]
) -> None:
    values = weights[rows]
    clashes = np.flatnonzero(~is_new[1:] & (values[1:] != values[:-1]))
    if not clashes.size:
        return
    one, two = sorted(rows[clashes[0] : clashes[0] + 2])
    options = _ignoring(edges)
    if edges.sources[one] != edges.sources[two]:  # they run opposite ways
        options = f"{option('directed', True)} to keep both, or {options}"
    cause = f"are duplicates with different probabilities, {weights[one]} and {weights[two]}"
    fix = _other_reading(edges) or f"Remove one, or pass {options}."
    raise LofaError(f"{edges.name}: {edges.where(one)} and {edges.where(two)} {cause}. {fix}")


def _other_reading(edges: EdgeList) -> str:
    """If the file may be no list of edges, advise that: to ignore the column would misread it."""
    if not edges.doubt:
        return ""
    otherwise = f"Otherwise pass {_ignoring(edges)}."
    if _has_choice(edges):
        otherwise = f"If each line is one edge, pass {option('columns', [1, 2])}."
    return f"{sentence(edges.doubt)} {otherwise}"


def _has_choice(edges: EdgeList) -> bool:
    """A matrix has no columns to choose among, and `columns` would read its rows as edges."""
    return offers("columns") and not edges.default_is_one


def _schemes() -> str:
    return f"{option('probability')} with a number, weighted-cascade or trivalency"


def _ignoring(edges: EdgeList) -> str:
    return f"{_schemes()} to ignore {edges.column}"
