"""A cell: one run of one learner on one network or task, and its file.

Every cell is a process of its own, so nothing heavier than NumPy may be imported from here.
"""

import random
import zlib
from collections.abc import Callable, Mapping
from contextlib import chdir
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa import extras
from lofa.environments.diffusion import simulator
from lofa.experiment.runner import Play, Played, Problem, run, streams
from lofa.files import load_record, save_record
from lofa.learners.notes import Note
from lofa.learners.protocol import Learner
from lofa.networks.network import Network

# Version 2 added tasks, and 3 notes. A cell is written in the oldest version that can hold it.
FORMAT = ("lofa-cell", 3)
TASK = "task"  # in place of a diffusion model
EVALUATION_PLAYS = 4096
TAG = "@"  # what follows it only tells apart the folders of two learners that have one name

# Told of a run's rounds as they are played, with the label of each arm.
Watch = Callable[[list[str], Played], object]


class Key(NamedTuple):
    algorithm: str
    k: int
    horizon: int
    seed: int

    def __str__(self) -> str:
        return f"{self.algorithm}/k{self.k}/T{self.horizon}/seed{self.seed}"

    @classmethod
    def parse(cls, text: str) -> "Key":
        algorithm, k, horizon, seed = text.split("/")
        return cls(algorithm, int(k[1:]), int(horizon[1:]), int(seed[4:]))

    def without_tag(self) -> "Key":
        """Return the key that seeds the run: the one it would have in a study of its own."""
        return self._replace(algorithm=self.algorithm.partition(TAG)[0])

    def streams(self) -> list[np.random.SeedSequence]:
        return streams(self.seed, self.without_tag().algorithm, self.k, self.horizon)


def reward_unit(model: str, n: int) -> int:
    """Return what to divide by for a reward: on a network, a reward is a fraction of the nodes."""
    return 1 if model == TASK else n


class Cell(NamedTuple):
    key: Key
    network: str  # its digest
    model: str
    n: int
    activated: float  # nodes, over all rounds; for a task, the sum of its rewards
    explore_rounds: int
    committed: bool
    seed_set: list[str]
    seed_set_reward: float  # its mean over fresh plays that the learner never sees
    rewards_sha256: str
    trace: NDArray[Any] | None  # nodes activated in each round
    notes: Mapping[str, Note] = {}  # what the learner reported

    @property
    def unit(self) -> int:
        return reward_unit(self.model, self.n)

    @property
    def cumulative_reward(self) -> float:
        return self.activated / self.unit

    def save(self, path: Path) -> None:
        meta = self._asdict()
        meta.update(meta.pop("key")._asdict())
        trace = meta.pop("trace")
        version = FORMAT[1]
        if not self.notes:
            del meta["notes"]
            version = 2 if self.model == TASK else 1
        save_record(path, FORMAT[0], version, meta, {} if trace is None else {"trace": trace})

    @classmethod
    def load(cls, path: Path) -> "Cell":
        meta, arrays = load_record(path, *FORMAT)
        key = Key(*(meta.pop(name) for name in Key._fields))
        return cls(key, **meta, trace=arrays.get("trace"))


class Arena(NamedTuple):
    """What a cell needs to know of a network or a task."""

    digest: str
    model: str
    labels: list[str]
    bounds: tuple[float, float]
    environment: Callable[[np.random.SeedSequence], Play]

    @classmethod
    def of(cls, network: Network, model: str) -> "Arena":
        def environment(seed: np.random.SeedSequence) -> Play:
            return simulator(network, model, seed).play

        return cls(network.digest(), model, network.labels, (0, network.n), environment)


def run_cell(
    arena: Arena,
    learner: Learner,
    key: Key,
    *,
    trace: bool = False,
    shuffle: bool = False,
    watch: Watch | None = None,
) -> Cell:
    """With `shuffle`, the learner sees the arms in a random order of this run's own."""
    environment_seed, learner_seed, order_seed = key.streams()
    play, labels, n = arena.environment(environment_seed), arena.labels, len(arena.labels)
    if shuffle:
        play, labels = _shuffled(play, labels, order_seed)
    problem = Problem(n, key.k, key.horizon, arena.bounds)
    with_labels = partial(watch, labels) if watch else None
    outcome = run(learner, problem, play, learner_seed, keep_trace=trace, watch=with_labels)
    evaluation = play(np.array([outcome.arms], np.int32), EVALUATION_PLAYS)
    compact = np.dtype("float32") if arena.model == TASK else np.min_scalar_type(n)
    return Cell(
        key=key,
        network=arena.digest,
        model=arena.model,
        n=n,
        activated=outcome.total,
        explore_rounds=outcome.explore_rounds,
        committed=outcome.committed,
        seed_set=[labels[arm] for arm in outcome.arms],
        seed_set_reward=evaluation.sum().item() / (EVALUATION_PLAYS * reward_unit(arena.model, n)),
        rewards_sha256=outcome.digest,
        trace=None if outcome.trace is None else outcome.trace.astype(compact),
        notes=outcome.notes,
    )


def _shuffled(
    play: Play, labels: list[str], seed: np.random.SeedSequence
) -> tuple[Play, list[str]]:
    order = np.random.default_rng(seed).permutation(len(labels)).astype(np.int32)
    return lambda sets, repeats: play(order.take(sets), repeats), [labels[arm] for arm in order]


def simulate(network: Network, model: str, learner: Learner, key: Key, **options: Any) -> Cell:
    return run_cell(Arena.of(network, model), learner, key, **options)


def seed_globals(seed: int) -> None:
    """Seed the generators that a user's code may draw from in place of its `rng`."""
    random.seed(seed)
    np.random.seed(seed)  # noqa: NPY002


def make_cell(
    problem_file: Path, *, model: str, learner: str, parameters: Any, key: str, **run_options: Any
) -> Cell:
    """Run one learner on the network or task in a file, for the workflow or for `lofa replay`.

    `learner` is an import path, and `run_options` are those of `run_cell`.
    """
    cell_key = Key.parse(key)
    with chdir(Path.cwd()):  # and back there afterwards, since the learner may change the folder
        if model == TASK:
            arena = extras.load("tasks").load_arena(problem_file)
        else:
            arena = Arena.of(Network.load(problem_file), model)
        seed_globals(zlib.crc32(str(cell_key.without_tag()).encode()))
        configured = partial(extras.load_function(learner), **parameters)
        return run_cell(arena, configured, cell_key, **run_options)


def write_cell(problem: Path, output: Path, **options: Any) -> None:
    """Save the cell that `make_cell` gives for the file `problem` and these options."""
    make_cell(problem, **options).save(output)
