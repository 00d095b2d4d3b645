"""A campaign's file: JSON Lines, with a header and then one line for each round."""

import fcntl
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lofa.errors import LofaError
from lofa.files import sync, unwritable, write_text
from lofa_extras.library.rounds import Round

FORMAT, VERSION = "lofa-campaign", 2
SETTINGS = ("algorithm", "k", "horizon", "seed", "bounds", "items")
ADDED = ("earlier", "asked", "undone")  # by version 2


class Log(NamedTuple):
    settings: dict[str, Any]
    rounds: list[Round]
    # Version 2 added the rest. A log that needs none of it is still written as version 1.
    earlier: int = 0  # how many of the rounds were given as history
    asked: Sequence[list[Any]] | None = None  # awaiting rewards; None if a replay finds them
    undone: Sequence[tuple[int, Round]] = ()  # each with the number that it had

    def facts(self, undone: bool = False) -> set[tuple[int, frozenset[Any], float]]:
        """Return each round with its place in the log."""
        placed = list(enumerate(self.rounds, 1))
        if undone:
            placed += [(number + self.earlier, each) for number, each in self.undone]
        return {(place, frozenset(each.items), each.reward) for place, each in placed}


def write_log(path: Path, log: Log) -> Path | None:
    """If the file holds anything that `log` lacks, keep it under a new name, and return that."""
    text = "".join(f"{_encode(record)}\n" for record in _records(log))
    try:
        path = Path(os.path.realpath(path)) if path.is_symlink() else path
        path.parent.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            # One save at a time looks and writes. The lock ends with its process, and leaves no
            # file. A file system that cannot lock a folder must still take the log.
            with suppress(OSError):
                folder = os.open(path.parent, os.O_RDONLY)
                stack.callback(_release, folder)
                fcntl.flock(folder, fcntl.LOCK_EX)
            kept = _keep(path) if _holds_more(path, log) else None
            write_text(path, text)
    except OSError as error:
        raise unwritable(path, error) from None
    return kept


def _release(folder: int) -> None:
    with suppress(OSError):
        sync(folder)  # so that the new names outlast a power cut
    os.close(folder)


def _records(log: Log) -> Iterator[dict[str, Any]]:
    header = {"format": FORMAT, "version": 1, "rounds": len(log.rounds), **log.settings}
    if log.asked is not None or log.undone:
        undone = [[number, each.items, each.reward] for number, each in log.undone]
        header |= {"version": 2, "earlier": log.earlier, "asked": log.asked, "undone": undone}
    yield header
    for number, each in enumerate(log.rounds, 1 - log.earlier):
        asked = {"asked": each.asked} if each.asked else {}
        yield {"round": number, "set": each.items, "reward": each.reward, **asked}


def _holds_more(path: Path, log: Log) -> bool:
    if not path.is_file() or not path.stat().st_size:
        return False
    try:
        return not read_log(path)[0].facts() <= log.facts(undone=True)
    except (LofaError, TypeError):  # damaged, or no log at all
        return True


def _keep(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    try:
        os.link(path, kept)  # the log never lacks its own name, even if the process is killed
    except FileExistsError:
        return _keep(path)
    except OSError:  # a file system without hard links
        path.rename(kept)
    return kept


def read_log(path: Path) -> tuple[Log, list[int]]:
    """Return a log, and the line of each of its rounds."""
    lines = _lines(path, "strict")
    if not lines or FORMAT not in lines[0][1]:
        raise LofaError(f"{path} is not a campaign log: its first line does not name {FORMAT}.")
    first, *rest = lines
    with _parsed(path, *first, ["version"]) as header:
        version = header["version"]
    if version not in (1, VERSION):
        raise LofaError(f"{path} has format version {version!r}, not 1 or 2. Upgrade lofa.")
    rounds = [_round(path, *line) for line in rest]
    if len(rounds) != (n := header.get("rounds")):
        fix = 'Restore the file, or correct "rounds" to go on from what is there'
        raise LofaError(f"{path} has {len(rounds)} rounds, but its first line says {n!r}. {fix}.")
    with _parsed(path, *first, [*SETTINGS, *(ADDED if version == 2 else ())]):
        log = Log({name: _as_label(header[name]) for name in SETTINGS}, rounds)
        if version == 2:
            earlier, asked, undone = (header[name] for name in ADDED)
            if earlier not in range(len(rounds) + 1):
                raise ValueError
            log = log._replace(
                earlier=int(earlier),
                asked=None if asked is None else list(map(_set, asked)),
                undone=[(int(at), Round(_set(items), float(r))) for at, items, r in undone],
            )
    return log, [number for number, _ in rest]


def salvage(path: Path) -> tuple[list[Round], list[int]]:
    """Return every round that a file still holds, and the lines that should but do not."""
    lines = _lines(path, "replace")
    rounds, damaged = [], []
    for number, line in lines:
        try:
            rounds.append(_round(path, number, line))
        except LofaError:
            if number != lines[0][0] or FORMAT not in line:
                damaged.append(number)
    if not rounds and len(damaged) == len(lines):
        raise LofaError(f"{path} is not a campaign log: no line has a set and a reward.")
    return rounds, damaged


def rescue_advice(path: Path) -> str:
    with suppress(LofaError):
        if rounds := salvage(path)[0]:
            use = 'from which Campaign(..., "frugal", history=...) can start'
            return f" Campaign.read(path) still gives its {len(rounds)} rounds, {use}."
    return ""


def refuse_unwritable(items: Iterable[Any]) -> None:
    for item in items:
        with suppress(TypeError, ValueError):
            if _as_label(json.loads(_encode(item).encode())) == item:
                continue
        raise LofaError(f"a log cannot hold the item {item!r}. Use strings, numbers or tuples.")


def _encode(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, default=np.generic.item)


def _lines(path: Path, errors: str) -> list[tuple[int, str]]:
    try:
        raw = path.read_bytes()
        text = raw.decode(json.detect_encoding(raw), errors)
    except OSError as error:
        raise LofaError(f"cannot read {path}: {error.strerror}.") from None
    except UnicodeError:
        raise LofaError(f"{path} is not a campaign log in UTF-8.") from None
    lines = text.split("\n" if "\n" in text else "\r")  # an item may hold other line separators
    return [(number, line) for number, line in enumerate(lines, 1) if line.strip()]


def _round(path: Path, number: int, line: str) -> Round:
    with _parsed(path, number, line, ["set", "reward"]) as record:
        asked = list(map(_set, record.get("asked", ())))
        return Round(_set(record["set"]), record["reward"], asked)


@contextmanager
def _parsed(path: Path, number: int, line: str, names: list[str]) -> Iterator[dict[str, Any]]:
    """Give a line's object. Any fault in it, or in the block that reads it, names the line."""
    try:
        yield {**json.loads(line)}
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        problem = f"{path}, line {number}: expected a JSON object with {', '.join(names)}"
        raise LofaError(f"{problem}. Correct the line, or restore the file.") from None


def _set(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError
    return list(map(_as_label, value))


def _as_label(value: Any) -> Any:
    """JSON has no tuples, and a label is never a list."""
    return tuple(map(_as_label, value)) if isinstance(value, list) else value
