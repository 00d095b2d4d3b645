"""The only place that counts rounds, ends a run at T, enforces k and records rewards."""

import hashlib
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError, whole_number
from lofa.learners.notes import Note, noting
from lofa.learners.protocol import Batch, Exploration, Learner

Sets = NDArray[np.int32]
# An environment: play(sets, repeats) returns one raw reward for each play, in order.
Play = Callable[[Sets, int], NDArray[Any]]

MAX_PLAYS = 2**16  # asked of an environment at once, so that memory does not grow with T
MAX_ROUNDS = 10**11  # hours of the fastest simulation, so more is surely a slip
MAX_TRACED_ROUNDS = 10**9  # where every reward is kept, which takes gigabytes
MAX_ADDED_IN_PYTHON = 160  # numbers. NumPy is faster only for more.


@dataclass(frozen=True)
class Problem:
    """Choose up to k of n arms a round, for `horizon` rounds. Raw rewards lie in `bounds`."""

    n: int
    k: int
    horizon: int
    bounds: tuple[float, float] = (0, 1)

    def __post_init__(self) -> None:
        if not 1 <= self.k <= self.n:
            raise LofaError(f"k is {self.k}, but must be from 1 to n = {self.n}.")
        if self.horizon < 1:
            raise LofaError(f"the horizon is {self.horizon}, but must be at least 1.")


class Played(NamedTuple):
    """Some consecutive rounds: each set in turn, `repeats` times."""

    sets: Sets
    repeats: int
    exploring: bool  # False once the learner has returned its final set
    raw: NDArray[Any]  # one raw reward for each round


class Outcome(NamedTuple):
    total: float  # of the raw rewards
    explore_rounds: int
    committed: bool  # False if the horizon ended while the learner was exploring
    arms: list[int]
    digest: str  # of all raw rewards in order: equal only for runs that agree in every round
    trace: NDArray[Any] | None
    notes: Mapping[str, Note] = {}


def streams(seed: int, algorithm: str, k: int, horizon: int) -> list[np.random.SeedSequence]:
    """Return the random seeds of a run's environment, learner and order of arms.

    They are independent of every other run's.
    """
    identity = hashlib.sha256(repr((seed, algorithm, k, horizon)).encode()).digest()
    return np.random.SeedSequence(int.from_bytes(identity, "big")).spawn(3)


def run(
    learner: Learner,
    problem: Problem,
    play: Play,
    seed: np.random.SeedSequence,
    *,
    keep_trace: bool = False,
    watch: Callable[[Played], object] | None = None,
) -> Outcome:
    """Let a learner play for the whole horizon. `watch` is told of all rounds, in order."""
    whole_number(problem.horizon, "the horizon", 1, MAX_TRACED_ROUNDS if keep_trace else MAX_ROUNDS)
    steps = rounds(learner, problem, seed, keep_trace=keep_trace)
    sets, repeats, exploring = next(steps)
    while True:
        raw = play(sets, repeats)
        if watch:
            watch(Played(sets, repeats, exploring, raw))
        try:
            sets, repeats, exploring = steps.send(raw)
        except StopIteration as end:
            outcome: Outcome = end.value
            return outcome


def rounds(
    learner: Learner, problem: Problem, seed: np.random.SeedSequence, *, keep_trace: bool = False
) -> Generator[tuple[Sets, int, bool], NDArray[Any], Outcome]:
    """Yield exactly `horizon` plays as (sets, repeats, exploring). Receive their raw rewards."""
    low, high = problem.bounds
    record, rng = _Record(keep_trace), np.random.default_rng(seed)
    exploration = noting(record.notes, learner, problem.n, problem.k, problem.horizon, rng)
    if not isinstance(exploration, Generator):
        raise LofaError("a learner must be a generator function that yields lofa.Batch.")
    rewards: Any = None
    while True:
        try:
            batch = noting(record.notes, exploration.send, rewards)
        except StopIteration as end:
            chosen, explored = _one_set(end.value, problem), record.rounds
            for part, times in _pieces(chosen, problem.horizon - explored, problem.horizon):
                record.add((yield part, times, False))
            return record.outcome(explored, True, chosen)

        if not isinstance(batch, Batch):
            raise LofaError(f"a learner must yield lofa.Batch, not {type(batch).__name__}.")
        try:
            sets, repeats = _checked(batch.sets, problem), batch.repeats
        except LofaError as error:
            raise LofaError(f"{error}{_place(exploration)}") from None
        if not len(sets) or not isinstance(repeats, (int, np.integer)) or repeats < 1:
            raise LofaError("a learner's batch needs a set, and whole repeats of at least 1.")
        plays, left = len(sets) * int(repeats), problem.horizon - record.rounds
        if plays <= left and plays <= MAX_PLAYS:
            raw = record.add((yield sets, int(repeats), True))
        else:
            raws = []
            for part, times in _pieces(sets, int(repeats), left):
                raws.append(record.add((yield part, times, True)))
            if plays > left:
                chosen = _one_set(batch.best, problem)
                noting(record.notes, _close, exploration)
                return record.outcome(problem.horizon, False, chosen)
            raw = np.concatenate(raws)
        if plays == 1:  # NumPy's arithmetic would take longer than a small cascade
            rewards = np.array((raw.item() - low) / (high - low), ndmin=2)
        else:
            above_low = raw - low if low else raw
            rewards = above_low.astype(float).reshape(-1, repeats) / (high - low)


def _close(exploration: Exploration) -> None:
    """End a learner that has not returned, so that what it notes in a `finally` still counts."""
    try:
        exploration.close()
    except LofaError:
        raise
    except Exception as error:  # every round has been played, so the run stands
        warnings.warn(f"the learner failed as the horizon ended it: {error!r}", stacklevel=1)


def _place(exploration: object) -> str:
    frame = getattr(exploration, "gi_frame", None)
    return f" See the yield in {frame.f_code.co_filename}, line {frame.f_lineno}." if frame else ""


def _pieces(sets: Sets, repeats: int, limit: int) -> Iterator[tuple[Sets, int]]:
    """Cut the first `limit` plays of a batch into pieces of at most MAX_PLAYS."""
    done, total = 0, min(len(sets) * repeats, limit)
    while done < total:
        row, played = divmod(done, repeats)
        room = min(total - done, MAX_PLAYS)
        if played == 0 and repeats <= room:  # some whole sets, each with all its repeats
            rows, times = room // repeats, repeats
        else:  # some of the repeats of one set
            rows, times = 1, min(repeats - played, room)
        yield sets[row : row + rows], times
        done += rows * times


def _one_set(arms: Any, problem: Problem) -> Sets:
    if not isinstance(arms, Iterable):
        raise LofaError(
            f"a learner must return one set, such as [0, 2], or name it as best. Got {arms!r}."
        )
    parts = arms if isinstance(arms, tuple | list) else [arms]
    if any(isinstance(part, Mapping) for part in parts):
        raise LofaError(
            f"a learner must return only its set, such as [0, 2]. Got {arms!r:.60}. To report "
            "more, call lofa.note(name=value) in the learner: each name is a column of runs.csv."
        )
    return _checked([arms], problem)


def _checked(sets: Any, problem: Problem) -> Sets:
    if isinstance(sets, (list, tuple)):
        sets = [sorted(arms) if isinstance(arms, (set, frozenset)) else arms for arms in sets]
    try:
        array = np.asarray(sets)
    except ValueError:
        raise LofaError("the sets in one batch must have one size. Yield two batches.") from None
    if array.ndim != 2 or (array.size and array.dtype.kind not in "iu"):
        raise LofaError(
            "a learner must yield batches of sets, such as Batch([[0, 1], [0, 2]]), "
            f"and return one set, such as [0, 2]. Got {sets!r:.60}."
        )
    if array.shape[1] > problem.k:
        raise LofaError(f"the learner chose {array.shape[1]} arms, but k is {problem.k}.")
    # On small arrays, argmin takes a third of the time of min.
    if array.size and not 0 <= array.item(array.argmin()) <= array.item(array.argmax()) < problem.n:
        raise LofaError(f"the learner chose an arm outside 0 to {problem.n - 1}.")
    return np.ascontiguousarray(array, np.int32)


class _Record:
    def __init__(self, keep_trace: bool) -> None:
        self.rounds = 0
        self.notes: dict[str, Note] = {}
        self._total: float = 0
        self._digest = hashlib.sha256()
        self._trace: list[NDArray[Any]] | None = [] if keep_trace else None

    def add(self, raw: NDArray[Any]) -> NDArray[Any]:
        self.rounds += len(raw)
        # Counts of nodes add up exactly either way, and Python adds a few faster than NumPy.
        if len(raw) == 1 or (len(raw) <= MAX_ADDED_IN_PYTHON and raw.dtype.kind == "i"):
            self._total += sum(raw.tolist())
        else:
            self._total += raw.sum().item()
        self._digest.update(raw.data)
        if self._trace is not None:
            self._trace.append(raw)
        return raw

    def outcome(self, explore_rounds: int, committed: bool, chosen: Sets) -> Outcome:
        trace = None if self._trace is None else np.concatenate(self._trace)
        arms = list(dict.fromkeys(chosen[0].tolist()))
        digest = self._digest.hexdigest()
        return Outcome(self._total, explore_rounds, committed, arms, digest, trace, self.notes)
