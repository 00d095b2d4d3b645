"""A task: items with a noisy reward that is no diffusion on a graph."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError
from lofa.files import checksum
from lofa_extras.learners.importing import load_function
from lofa_extras.tasks.items import Items

ARGUMENTS = {"reward": "chosen, rng", "expected": "chosen", "optimum": "k"}  # of a task's functions


@dataclass(frozen=True)
class Task:
    """A problem for a study that is no network: some items, and a noisy reward for a set of them.

    A config's `task: file.py:function` names a function that returns one. Give `expected` or
    `optimum` if you know it: regret is then measured against an exact value.

    Parameters
    ----------
    items
        Distinct labels.
    reward
        `reward(chosen, rng)` plays a list of items once. All its noise must come from `rng`. If
        it also takes `size`, as NumPy's functions do, it is asked for that many plays of one set
        at once, which is much faster.
    bounds
        The least and the greatest possible reward.
    expected
        `expected(chosen)` is a set's mean reward.
    optimum
        `optimum(k)` is the mean reward of the best set of up to k items.

    Examples
    --------
    >>> import numpy as np, lofa
    >>> buyers = {"tea": 3, "coffee": 4, "juice": 1}
    >>> def sales(chosen, rng):
    ...     return rng.binomial(sum(buyers[name] for name in chosen), 0.5)
    >>> task = lofa.Task(list(buyers), sales, bounds=(0, 8))
    >>> task.reward(["tea", "coffee"], np.random.default_rng(0)) in range(8)
    True
    """

    items: Iterable[Any]
    reward: Callable[..., Any]
    _: KW_ONLY
    bounds: tuple[float, float] = (0, 1)
    expected: Callable[[list[Any]], float] | None = None
    optimum: Callable[[int], float] | None = None


class LoadedTask:
    """The checked task that the function at an import path returns."""

    def __init__(self, import_path: str) -> None:
        function = load_function(import_path)
        try:
            inspect.signature(function).bind()
        except TypeError:
            raise LofaError(f"{import_path} must take no arguments, and return a Task.") from None
        task = function()
        if not isinstance(task, Task):
            raise LofaError(f"{import_path} must return a lofa.Task, not {task!r:.60}.")
        for name, arguments in ARGUMENTS.items():
            given = getattr(task, name)
            try:
                if given is not None or name == "reward":
                    inspect.signature(given).bind(*arguments.split())
            except ValueError:
                pass  # a built-in function, such as max, which has no signature to check
            except TypeError:
                raise LofaError(f"{import_path}: {name} must be a function({arguments}).") from None
        self.task, self.items = task, Items(task.items, task.bounds)
        self.labels = [str(label) for label in self.items.labels]
        self.digest = checksum({"labels": self.labels, "bounds": self.items.bounds}, {})

    def environment(
        self, seed: np.random.SeedSequence
    ) -> Callable[[NDArray[np.int32], int], NDArray[np.float64]]:
        rng, items, reward = np.random.default_rng(seed), self.items, self.task.reward
        takes_size = "size" in inspect.signature(reward).parameters

        def at_once(chosen: list[Any], size: int) -> NDArray[np.float64]:
            rewards = np.asarray(reward(chosen, rng, size=size), np.float64)
            if rewards.shape != (size,):
                raise LofaError(f"the task's reward must return {size} numbers for size={size}.")
            for extreme in (rewards.min(), rewards.max()):
                items.checked(extreme, chosen)
            return rewards

        def play(sets: NDArray[np.int32], repeats: int) -> NDArray[np.float64]:
            if repeats > 1 and takes_size:
                return np.concatenate([at_once(chosen, repeats) for chosen in items.plays(sets, 1)])
            plays = items.plays(sets, repeats)
            return np.array([items.checked(reward(chosen, rng), chosen) for chosen in plays])

        return play
