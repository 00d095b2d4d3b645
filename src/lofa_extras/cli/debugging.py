"""What `lofa replay` does for a debugger, and for the prints of a user's code."""

import ctypes
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from itertools import pairwise
from types import FrameType, TracebackType
from typing import Any

from lofa.experiment import runner

STDOUT, STDERR = 1, 2


def is_debugged() -> bool:
    """Tell whether a debugger started this program. After `continue`, pdb may not be tracing."""
    return sys.gettrace() is not None or any(name in sys.modules for name in ("bdb", "pydevd"))


def restart_arguments() -> list[str] | None:
    """Return Python's arguments for getting here again, or None if a debugger would be lost."""
    arguments = sys.orig_argv[1:]
    if not is_debugged():
        return arguments
    if arguments[:2] != ["-m", "pdb"]:
        return None
    if any(("-c", word) in pairwise(arguments) for word in ("c", "cont", "continue")):
        return arguments  # they say all that pdb has been told
    if not sys.stdin.isatty():  # Python has read ahead, so the next commands would be lost
        return None
    commands = [*_commands_for_breakpoints(), "continue"]
    return ["-m", "pdb", *(word for each in commands for word in ("-c", each)), *arguments[2:]]


def _commands_for_breakpoints() -> Iterator[str]:
    from bdb import Breakpoint

    for point in Breakpoint.bpbynumber:
        if point and point.enabled:
            command = "tbreak" if point.temporary else "break"
            condition = f", {point.cond}" if point.cond else ""
            yield f"{command} {point.file}:{point.line}{condition}"


@contextmanager
def printing_to_stderr() -> Iterator[None]:
    """Send there all that is printed, also by C code and by other processes.

    pdb offers line editing and history only if it prints through the descriptor STDOUT.
    """
    original = os.dup(STDOUT)
    os.dup2(STDERR, STDOUT)
    try:
        with (
            open(STDOUT, "w", 1, sys.stderr.encoding, "backslashreplace", closefd=False) as screen,
            redirect_stdout(screen if sys.stderr.isatty() else sys.stderr),
        ):
            yield
    finally:
        if sys.__stdout__:
            sys.__stdout__.flush()
        ctypes.CDLL(None).fflush(None)
        os.dup2(original, STDOUT)
        os.close(original)


def came_from_the_run(error: BaseException) -> bool:
    """Tell a fault of a learner or task from bad input, at which there is nothing to look at."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return any(frame.f_code is runner.run.__code__ for frame in frames)


def post_mortem(error: BaseException) -> None:
    """Open pdb where the error was raised, or at the `yield` of a batch that we refused."""
    import pdb

    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    start = _at_the_yield(frames) or error.__traceback__
    with printing_to_stderr():
        pdb.post_mortem(start)


def _at_the_yield(frames: list[FrameType]) -> TracebackType | None:
    """A learner that waits at a `yield` is on no stack, so a traceback has to be made for it."""
    for frame in frames:
        if frame.f_code is runner.rounds.__code__:
            generator: Any = frame.f_locals.get("exploration")
            while hasattr(getattr(generator, "gi_yieldfrom", None), "gi_frame"):
                generator = generator.gi_yieldfrom
            if waiting := getattr(generator, "gi_frame", None):
                return TracebackType(None, waiting, waiting.f_lasti, waiting.f_lineno)
    return None
