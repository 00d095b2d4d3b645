"""What `frugal` believes about rewards: a Gaussian process over sets.

Sets with m arms in common have the covariance (e^(cm/k) - 1) / (e^c - 1), plus a constant that all
sets share. With c near 0, the worths of arms add up. With a larger c, groups of arms have effects
of their own. c and the noise are fitted from a fixed list of values.
"""

from collections.abc import Mapping
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]
Set = tuple[int, ...]  # in rising order

MAX_SETS = 300  # that the model holds: the most played, and of those the latest
LEVEL = 10.0  # the prior variance of the level that all sets share; a set's own is 1
# The grid of shapes. Their prior is log-normal, with these medians and deviations of the log.
CURVES = np.array([0.03, 0.3, 1.0, 3.0])
NOISES = np.geomspace(1e-3, 100, 16)
USUAL_CURVE, CURVE_DOUBT = 0.5, 1.0
USUAL_NOISE, NOISE_DOUBT = 0.1, 2.0


class Tally(NamedTuple):
    """The rewards of one set."""

    plays: int = 0
    mean: float = 0
    scatter: float = 0  # the sum of squares about the mean

    def plus(self, other: "Tally") -> "Tally":
        plays, step = self.plays + other.plays, other.mean - self.mean
        share = other.plays / plays
        scatter = self.scatter + other.scatter + self.plays * share * step**2
        return Tally(plays, self.mean + share * step, scatter)


class Shape(NamedTuple):
    curve: float  # 0 if the worths of arms add up; the larger, the more their company matters
    noise: float  # the variance of one play


class Data:
    """Tallies as arrays, with rewards shifted and scaled so that their unit does not matter."""

    def __init__(self, n: int, k: int, tallies: Mapping[Set, Tally]) -> None:
        self.k = k
        self.sets = sorted(tallies, key=lambda arms: tallies[arms].plays)[-MAX_SETS:]
        self.plays, means, scatters = np.array([tallies[arms] for arms in self.sets]).T
        means = means - means[0]  # so that equal rewards give exactly 0
        means -= means.mean()
        repeats = self.plays.sum() - len(means)
        unit = np.sqrt(means.var() + scatters.sum() / self.plays.sum())
        self.flat = not unit > 0
        unit = 1 if self.flat else unit
        # Without a floor, exact repeats would suggest that all variances are tiny.
        self.means, self.scatter = means / unit, scatters.sum() / unit**2 + repeats * NOISES[0]
        self.sizes = np.array([len(arms) for arms in self.sets])
        self.arms, rows = np.unique(np.fromiter(chain(*self.sets), int), return_inverse=True)
        self._row = np.full(n, -1)  # arms that were never played share a last row of zeros
        self._row[self.arms] = np.arange(len(self.arms))
        self._members = np.zeros((len(self.arms) + 1, len(self.sets)), np.float32)
        self._members[rows, np.repeat(np.arange(len(self.sets)), self.sizes)] = 1
        self._shared = (self._members.T @ self._members).astype(int)

    def shared_with(self, sets: Indices) -> Indices:
        """Return how many arms each of `sets` has in common with each played set."""
        shared = np.zeros((len(sets), len(self.sets)), np.float32)
        for column in self._row[sets].T:
            shared += self._members[column]
        return shared.astype(int)

    def covariance(self, curve: float, shared: Indices, size: Any, other_size: Any) -> Floats:
        """Return the prior covariance of two sets' values, from how many arms they share."""
        alike: Floats = np.expm1(curve * np.arange(self.k + 2) / self.k) / np.expm1(curve)
        covariance: Floats = (alike + LEVEL)[shared]
        if np.min(size) < self.k:  # each place left empty costs an unknown amount
            covariance += LEVEL / self.k * (self.k - size) * (self.k - other_size)
        return covariance

    def among_sets(self, curve: float) -> Floats:
        return self.covariance(curve, self._shared, self.sizes[:, None], self.sizes)

    def likely_shape(self) -> Shape:
        """Average the shapes of a grid, each weighted by how well it explains the rewards."""
        log_chance = -0.5 * np.add.outer(
            (np.log(CURVES / USUAL_CURVE) / CURVE_DOUBT) ** 2,
            (np.log(NOISES / USUAL_NOISE) / NOISE_DOUBT) ** 2,
        )
        root, plays = np.sqrt(self.plays), self.plays.sum()
        for row, curve in enumerate([] if self.flat else CURVES):
            values, vectors = np.linalg.eigh(self.among_sets(curve) * np.outer(root, root))
            variances = np.maximum(values, 0) + NOISES[:, None]
            misfit = ((root * self.means @ vectors) ** 2 / variances).sum(axis=1)
            volume = np.log(variances).sum(axis=1) + (plays - len(root)) * np.log(NOISES)
            log_chance[row] -= ((plays - 1) * np.log(misfit + self.scatter / NOISES) + volume) / 2
        chance = np.exp(log_chance - log_chance.max())
        chance /= chance.sum()
        return Shape(chance.sum(axis=1) @ CURVES, np.exp(chance.sum(axis=0) @ np.log(NOISES)))


class Belief:
    """The mean and the variance of any set's value, given the data."""

    def __init__(self, data: Data, shape: Shape) -> None:
        self.data, self.shape = data, shape
        noise = np.diag(shape.noise / data.plays)
        self._inverse = np.linalg.inv(data.among_sets(shape.curve) + noise)
        self._weights = self._inverse @ data.means
        self._scale = np.sqrt(data.means @ self._weights / max(len(data.sets) - 1, 1)) or 1

    def of(self, sets: Indices) -> tuple[Floats, Floats]:
        data, size = self.data, sets.shape[1]
        between = data.covariance(self.shape.curve, data.shared_with(sets), size, data.sizes)
        prior = data.covariance(self.shape.curve, np.array(size), size, size)
        variance: Floats = np.maximum(prior - np.vecdot(between @ self._inverse, between), 0)
        return between @ self._weights / self._scale, variance
