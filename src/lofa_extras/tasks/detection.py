"""The domains of the three examples. In each, a case counts once if any chosen item catches it."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa_extras.tasks.task import Task


def sensors() -> Task:
    """Place sensors on 12 sites. The reward is the share of 40 events that they detect."""
    rng = np.random.default_rng(0)
    sites, places = rng.random((12, 2)), rng.beta(2, 3, (200, 2))
    detects = np.exp(-12 * ((places - sites[:, None]) ** 2).sum(axis=2))
    return _sampled((f"site {i}" for i in range(1, 13)), detects, np.full(200, 1 / 200), 40)


def drug_trial() -> Task:
    """Combine some of 10 invented compounds. The reward is the share of 30 patients who respond."""
    rng = np.random.default_rng(0)
    prevalence = rng.dirichlet(np.full(6, 4))  # of the disease's subtypes
    works = rng.beta(0.6, 1.5, (10, 6))
    return _sampled((f"compound {i}" for i in range(1, 11)), works, prevalence, 30)


def advertising() -> Task:
    """Advertise on some of 12 channels. The reward is the share of all customers who buy."""
    rng = np.random.default_rng(0)
    audiences = rng.integers(50, 200, size=8)
    channels = [f"channel {letter}" for letter in "ABCDEFGHIJKL"]
    buying, customers = _caught(channels, rng.beta(0.4, 2, (12, 8))), int(audiences.sum())

    def reward(chosen: list[str], rng: np.random.Generator, size: int | None = None) -> Any:
        groups = zip(audiences.tolist(), buying(frozenset(chosen)).tolist(), strict=True)
        return sum(rng.binomial(people, chance, size) for people, chance in groups) / customers

    return Task(channels, reward, expected=lambda s: audiences @ buying(frozenset(s)) / customers)


def _caught(names: list[str], catches: NDArray[Any]) -> Callable[[frozenset[str]], NDArray[Any]]:
    """Return a function that gives each kind of case's chance to be caught by a set of items."""

    @lru_cache(2**14)
    def chances(chosen: frozenset[str]) -> Any:
        return 1 - (1 - catches[[name in chosen for name in names]]).prod(axis=0)

    return chances


def _sampled(items: Iterable[str], catches: NDArray[Any], shares: NDArray[Any], cases: int) -> Task:
    """Return the task in which each round brings `cases` cases, of kinds drawn by `shares`."""
    names = list(items)
    caught = _caught(names, catches)

    def expected(chosen: list[str]) -> float:
        return min(1, float(shares @ caught(frozenset(chosen))))

    def reward(chosen: list[str], rng: np.random.Generator, size: int | None = None) -> Any:
        return rng.binomial(cases, expected(chosen), size) / cases

    return Task(names, reward, expected=expected)
