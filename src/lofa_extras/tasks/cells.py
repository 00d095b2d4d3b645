"""Cells and yardsticks for a task, as `cell.py` and `yardstick.py` make them for a network."""

import math
from contextlib import chdir
from functools import partial
from itertools import chain, combinations
from pathlib import Path

import numpy as np

from lofa.experiment.cell import TASK, Arena
from lofa.experiment.runner import Play, Sets
from lofa.experiment.yardstick import Yardstick
from lofa.learners.protocol import Rewards
from lofa_extras.tasks.probe import build_probed
from lofa_extras.tasks.task import LoadedTask

MAX_ENUMERATED = 300_000  # sets, which takes a few seconds
CHOICE_PLAYS = 4096  # of each candidate, where greedy knows no expected reward
VALUE_PLAYS = 2**20  # of its final set; its standard error is then a thousandth of a reward's


def task_arena(task: LoadedTask) -> Arena:
    return Arena(task.digest, TASK, task.labels, task.items.bounds, task.environment)


def load_arena(probe: Path) -> Arena:
    """A task that changes the working folder is played in that one. Its learner is not."""
    start = Path.cwd()
    with chdir(start):
        task = build_probed(probe)
        folder = Path.cwd()
    if folder == start:
        return task_arena(task)
    return task_arena(task)._replace(environment=partial(_played_in, folder, task))


def _played_in(folder: Path, task: LoadedTask, seed: np.random.SeedSequence) -> Play:
    play = task.environment(seed)

    def play_there(sets: Sets, repeats: int) -> Rewards:
        with chdir(folder):
            return play(sets, repeats)

    return play_there


def load_yardstick(probe: Path, k: int) -> Yardstick:
    return measure_task(build_probed(probe), k)


def measure_task(loaded: LoadedTask, k: int) -> Yardstick:
    """Return the exact optimum if the task gives it or it can be enumerated, else greedy."""
    task, items, n = loaded.task, loaded.items, len(loaded.labels)
    found = partial(Yardstick, loaded.digest, TASK, n, k)
    play, sizes = loaded.environment(np.random.SeedSequence(0)), range(1, k + 1)

    def mean(arms: list[int]) -> float:
        if task.expected is None:
            return float(play(np.array([arms], np.int32), CHOICE_PLAYS).mean())
        chosen = [items.labels[arm] for arm in arms]
        return items.checked(task.expected(chosen), chosen)

    if task.optimum:
        return found([], items.checked(task.optimum(k), f"the best set of {k}"), 0, 0, "optimum")
    if task.expected and sum(math.comb(n, size) for size in sizes) <= MAX_ENUMERATED:
        every_set = chain.from_iterable(combinations(range(n), size) for size in sizes)
        arms, kind = max(map(list, every_set), key=mean), "optimum"
    else:
        arms, kind = [], "greedy"
        for _ in sizes:
            arms = max(([*arms, arm] for arm in range(n) if arm not in arms), key=mean)
    labels = [loaded.labels[arm] for arm in arms]
    if task.expected:
        return found(labels, mean(arms), 0, 0, kind)
    rewards = play(np.array([arms], np.int32), VALUE_PLAYS)
    stderr = rewards.std(ddof=1) / math.sqrt(VALUE_PLAYS)
    return found(labels, float(rewards.mean()), float(stderr), VALUE_PLAYS, kind)
