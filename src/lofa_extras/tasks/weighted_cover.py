"""The benchmark of Nie, Agarwal, Umrawal, Aggarwal and Quinn (UAI 2022), from their code."""

from typing import Any

import numpy as np

from lofa_extras.tasks.task import Task

CATEGORY = [1] * 6 + [2] * 6 + [3] * 6 + [4] * 2  # of each item


def weighted_cover() -> Task:
    """Twenty items in four categories. A set earns a random weight for each that it touches."""

    def reward(chosen: list[int], rng: np.random.Generator, size: int | None = None) -> Any:
        touched = {CATEGORY[item] for item in chosen}
        start = 0 if size is None else np.zeros(size)
        return sum((0.2 * category * rng.random(size) for category in touched), start) / 4

    def expected(chosen: list[int]) -> float:
        return sum({CATEGORY[item] for item in chosen}) * 0.1 / 4

    def optimum(k: int) -> float:
        return sum([4, 3, 2, 1][:k]) / 40

    return Task(range(len(CATEGORY)), reward, expected=expected, optimum=optimum)
