"""What a learner reports about its own run."""

import sys
import threading
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any, TypeVar

import numpy as np

from lofa.errors import LofaError

Note = bool | int | float | str
Returned = TypeVar("Returned")

MAX_NAMES = 32  # in one run
MAX_CHARACTERS = 200  # of a name or a text

# The notes of each learner that is computing at this moment, by its thread.
_computing: dict[int, dict[str, Note]] = {}


def note(**values: Note | np.generic) -> None:
    """Record facts about the run, from anywhere in a learner.

    The last value of each name is kept in `Result.notes`, and is a column of a study's runs.csv.
    A note changes no reward and no random draw. Outside a run it does nothing.

    Parameters
    ----------
    **values
        Numbers, truth values, or texts of up to 200 characters. A run can have 32 names.

    Examples
    --------
    >>> import lofa
    >>> def best_single(n, k, horizon, rng):
    ...     rewards = yield lofa.Batch([[arm] for arm in range(n)])
    ...     lofa.note(evaluations=n, highest=rewards.max())
    ...     return [rewards.argmax()]
    >>> lofa.maximize(sum, [0.1, 0.5, 0.3], best_single, k=1, horizon=100).notes
    {'evaluations': 3, 'highest': 0.5}
    """
    notes = _notes_of_this_thread()
    if notes is None:
        return
    for name, value in values.items():
        if name not in notes:
            _refuse_new_name(name, len(notes))
        notes[name] = _plain(name, value)


def noting(notes: dict[str, Note], step: Callable[..., Returned], *arguments: Any) -> Returned:
    """Call a step of a learner, and put what it notes in `notes`.

    Runs may take turns, as campaigns do, or be nested. So each step says anew whose it is.
    """
    thread = threading.get_ident()
    outer = _computing.get(thread)
    _computing[thread] = notes
    try:
        return step(*arguments)
    finally:
        if outer is None:
            del _computing[thread]
        else:
            _computing[thread] = outer


def _notes_of_this_thread() -> dict[str, Note] | None:
    """A side thread without a learner works for the one that is computing, if there is just one."""
    if (own := _computing.get(threading.get_ident())) is not None:
        return own
    others = list(_computing.values())
    is_side_thread = threading.current_thread() is not threading.main_thread()
    return others[0] if is_side_thread and len(others) == 1 else None


def _refuse_new_name(name: str, count: int) -> None:
    if not (name.strip() and name.isprintable() and len(name) <= MAX_CHARACTERS):
        raise LofaError(f"lofa.note cannot name a column {name!r:.60}. Use a short, plain name.")
    if count >= MAX_NAMES:
        raise LofaError(
            f"lofa.note got more than {MAX_NAMES} names in one run, the last being {name!r}. Each "
            "becomes a column, so note a summary, such as a count or a mean, under a fixed name."
        )


def _plain(name: str, value: object) -> Note:
    """Return the value as one of Python's own types, which JSON and CSV can hold."""
    if isinstance(value, np.generic | np.ndarray) and not value.ndim:
        value = value.item() if value.dtype.kind in "biufU" else value.dtype
    if isinstance(value, bool):
        return value
    if isinstance(value, Integral):
        if abs(int(value)) <= sys.float_info.max:
            return int(value)
        raise LofaError(f"lofa.note: {name} is too large a number. Note its logarithm.")
    if isinstance(value, Real):
        return float(value)
    if isinstance(value, str):
        if len(value) > MAX_CHARACTERS:
            problem = f"{name} has {len(value):,} characters"
            raise LofaError(f"lofa.note: {problem}, but a text may have {MAX_CHARACTERS}.")
        # No table can hold a NUL or half of a character, so those are written as their codes.
        return value.replace("\0", r"\x00").encode(errors="backslashreplace").decode()
    raise LofaError(
        f"lofa.note: {name} is {value!r:.60}, but must be one number, truth value or short text. "
        "Note a summary of it, such as its length or its mean."
    )
