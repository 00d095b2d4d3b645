"""Each round's set and reward, written to a CSV file as the run goes, or kept in memory."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from lofa.errors import LofaError
from lofa.experiment.cell import reward_unit
from lofa.experiment.runner import Played
from lofa.files import atomic_write, unwritable

HEADER = b"round,set,reward,exploring\n"


def _by_set(
    labels: list[str], played: Played, model: str
) -> Iterator[tuple[list[str], NDArray[np.float64]]]:
    """Yield each set by its labels, with the rewards of its repeats."""
    rewards = played.raw.reshape(-1, played.repeats) / reward_unit(model, len(labels))
    for arms, own_rewards in zip(played.sets.tolist(), rewards, strict=True):
        yield [labels[arm] for arm in dict.fromkeys(arms)], own_rewards


class KeptRounds:
    def __init__(self, model: str, horizon: int) -> None:
        self.sets: list[list[str]] = []  # the repeats of a set share one list
        self.rewards = np.empty(horizon)
        self._model = model

    def add(self, labels: list[str], played: Played) -> None:
        for names, rewards in _by_set(labels, played, self._model):
            start = len(self.sets)
            self.rewards[start : start + len(rewards)] = rewards
            self.sets += [names] * len(rewards)


class WrittenRounds:
    def __init__(self, path: Path, file: BinaryIO, model: str) -> None:
        self.count = 0
        self._path, self._file, self._model = path, file, model
        file.write(HEADER)

    def add(self, labels: list[str], played: Played) -> None:
        for names, rewards in _by_set(labels, played, self._model):
            # A JSON list, as in runs.csv: no spreadsheet takes it for a number or a formula.
            as_json = json.dumps(names, ensure_ascii=False, separators=(",", ":"))
            quoted = '"{}"'.format(as_json.replace('"', '""'))
            numbered = enumerate(rewards.tolist(), self.count + 1)
            rows = [f"{t},{quoted},{reward},{played.exploring}\n" for t, reward in numbered]
            try:
                self._file.write("".join(rows).encode(errors="backslashreplace"))
            except OSError as error:
                raise unwritable(self._path, error) from None
            self.count += len(rows)


@contextmanager
def writing_rounds(path: Path, model: str) -> Iterator[WrittenRounds]:
    """If the run fails, the file has the rounds that were played until then."""
    failure: BaseException | None = None
    with atomic_write(path.resolve()) as file:
        rounds = WrittenRounds(path, file, model)
        try:
            yield rounds
        except BaseException as error:
            if isinstance(error, LofaError) and not rounds.count:  # bad input replaces no file
                raise
            failure = error
    if failure:
        raise failure


def refuse_as_rounds_file(path: Path, results: Path) -> None:
    """Refuse what is no file, and what would replace a result."""
    if path.exists() and not path.is_file():
        raise LofaError(f"--rounds needs a file's name, such as rounds.csv, but {path} is no file.")
    if not path.resolve().is_relative_to(results.resolve()):
        return
    if path.suffix == ".npz" or (path.exists() and not _holds_rounds(path)):
        raise LofaError(f"--rounds would replace the result {path}. Name another file.")


def _holds_rounds(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(HEADER)) == HEADER
