"""The domains of the three examples. In each, a case counts once if any chosen item catches it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa_extras.tasks.task import Task

Table = NDArray[Any]
Combine = Callable[[Table], Any]


def sensors() -> Task:
    """Place sensors on 12 sites. The reward is the share of 40 events that they detect."""
    rng = np.random.default_rng(0)
    sites, places = rng.random((12, 2)), rng.beta(2, 3, (200, 2))
    detects = np.exp(-12 * ((places - sites[:, None]) ** 2).sum(axis=2))
    return sampled("site", detects, np.full(200, 1 / 200), 40)


def drug_trial() -> Task:
    """Combine some of 10 invented compounds. The reward is the share of 30 patients who respond."""
    rng = np.random.default_rng(0)
    prevalence = rng.dirichlet(np.full(6, 4))  # of the disease's subtypes
    works = rng.beta(0.6, 1.5, (10, 6))
    return sampled("compound", works, prevalence, 30)


def advertising() -> Task:
    """Advertise on some of 12 channels. The reward is the share of all customers who buy."""
    rng = np.random.default_rng(0)
    audiences = rng.integers(50, 200, size=8)
    channels = [f"channel {letter}" for letter in "ABCDEFGHIJKL"]
    buying, customers = _caught(channels, rng.beta(0.4, 2, (12, 8)), _any), int(audiences.sum())

    def reward(chosen: list[str], rng: np.random.Generator, size: int | None = None) -> Any:
        groups = zip(audiences.tolist(), buying(frozenset(chosen)).tolist(), strict=True)
        return sum(rng.binomial(people, chance, size) for people, chance in groups) / customers

    return Task(channels, reward, expected=lambda s: audiences @ buying(frozenset(s)) / customers)


def _any(chances: Table) -> Any:
    return 1 - (1 - chances).prod(axis=0)


def _caught(names: list[str], catches: Table, combine: Combine) -> Callable[[frozenset[str]], Any]:
    """Return a function that gives each kind of case's chance to be caught by a set of items."""
    return lru_cache(2**14)(lambda chosen: combine(catches[[name in chosen for name in names]]))


def sampled(noun: str, catches: Table, shares: Table, cases: int, combine: Combine = _any) -> Task:
    """Return the task in which each round brings `cases` cases, of kinds drawn by `shares`.

    `catches[i, j]` is the chance that item i catches a case of kind j, and `combine` turns the rows
    of a set's items into the row of the set.
    """
    names = [f"{noun} {row + 1}" for row in range(len(catches))]
    caught = _caught(names, catches, combine)

    def expected(chosen: list[str]) -> float:
        return min(1, float(shares @ caught(frozenset(chosen))))

    def reward(chosen: list[str], rng: np.random.Generator, size: int | None = None) -> Any:
        return rng.binomial(cases, expected(chosen), size) / cases

    return Task(names, reward, expected=expected)
