"""A worker imports the slow libraries once, and then forks a fresh process for each job.

It never runs a job itself, so no job sees what another left behind. Its only way in is one end of
a socket pair, whose other end the run holds. When that closes, for whatever reason, it kills its
jobs and ends. It imports nothing of `lofa` before the trace has begun.
"""

import faulthandler
import gc
import json
import os
import select
import signal
import socket
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from lofa_workflow.jobs.trace import OURS, SOURCE, Trace, compiled

BAD_INPUT = 2
YOUNG_OBJECTS = 50_000  # before Python looks for garbage. Its default wastes a tenth of the time.
# What each kind of worker has ready. Whatever is named here enters the recipe of all its jobs.
BASICS = ["lofa.extras", "lofa.files", "numpy.random", "decimal", "zipfile", "encodings.cp437"]
KINDS = {
    "prepare": BASICS,
    "cell": [*BASICS, "heapq", "numpy.ma", "lofa.experiment.cell", "lofa.environments._kernel"],
    "analyse": [
        *(*BASICS, "pandas", "scipy.special", "seaborn", "fontTools.subset", "jinja2", "yaml"),
        *("matplotlib.backends.backend_agg", "matplotlib.backends.backend_pdf"),
    ],
}
# These are only compiled. Each job imports those that it needs, and only they enter its recipe.
COMPILED = {
    "cell": ["lofa*/learners/*.py"],
    "analyse": ["lofa/**/*.py", "lofa_workflow/**/*.py"],
}
# Seaborn loads these if it can, which takes seconds. Our figures need none of them.
UNUSED = ["ipywidgets", "scipy.stats", "scipy.cluster"]
_to_run: list[socket.socket] = []  # in a job: its connection to the run


def show_status(text: str) -> None:
    """Put a job's own progress, as of a download, on the run's screen."""
    for connection in _to_run:
        send(connection, status=text)


def send(connection: socket.socket, **message: Any) -> None:
    with suppress(OSError):  # the other side has been stopped
        connection.sendall(json.dumps(message).encode() + b"\n")


def main(kind: str, control: str) -> None:
    gc.set_threshold(YOUNG_OBJECTS)
    for file in (file for pattern in COMPILED.get(kind, []) for file in SOURCE.glob(pattern)):
        with suppress(OSError, SyntaxError, ValueError):
            compiled(file.read_bytes(), str(file))
    trace = Trace()
    with suppress(Exception):  # the job that needs a broken module will report it
        _warm_up(kind)
    gc.freeze()  # or each job would copy all these pages, just to look for garbage
    connection = _serve(socket.socket(fileno=int(control)))
    _to_run.append(connection)
    faulthandler.enable()
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    status = _call(**json.loads(connection.makefile("rb").readline()))
    send(connection, trace=trace.report())
    if trace.user_packages:  # that code may have files to flush
        sys.exit(status)
    sys.stdout.flush()
    os._exit(status)  # tearing the libraries down would take longer than a small cell


def _warm_up(kind: str) -> None:
    if kind == "cell":
        resolve_name("lofa.environments.compiled:ensure_current")()
    sys.modules.update(dict.fromkeys(UNUSED))  # type: ignore[arg-type]
    try:
        for module in KINDS[kind]:
            resolve_name(f"{module}:")
    finally:
        for module in UNUSED:  # a user's learner may need them
            del sys.modules[module]


def _serve(control: socket.socket) -> socket.socket:
    """Fork for each job that comes. Only the forks return, each with its job's connection."""
    jobs: dict[int, socket.socket] = {}
    woken, wake = socket.socketpair()
    wake.setblocking(False)
    signal.set_wakeup_fd(wake.fileno())
    signal.signal(signal.SIGCHLD, lambda *_: None)
    signal.signal(signal.SIGTERM, lambda *_: control.shutdown(socket.SHUT_RD))
    while True:
        if woken in select.select([control, woken], [], [])[0]:
            woken.recv(4096)
            _report_ended(jobs)
            continue
        if not (sent := socket.recv_fds(control, 1, 2)[1]):
            break
        connection, log = socket.socket(fileno=sent[0]), sent[1]
        if not (process := os.fork()):
            os.setpgid(0, 0)  # so that whatever a learner starts can be killed with it
            signal.set_wakeup_fd(-1)
            for handled in (signal.SIGTERM, signal.SIGCHLD):
                signal.signal(handled, signal.SIG_DFL)
            for held in (control, woken, wake, *jobs.values()):
                held.close()
            for stream in (1, 2):
                os.dup2(log, stream)
            return connection
        jobs[process] = connection
        os.close(log)
        with suppress(OSError):  # as the fork does, since either may come first
            os.setpgid(process, process)
    for process in jobs:
        _kill(process)
        os.waitpid(process, 0)
    os._exit(0)


def _report_ended(jobs: dict[int, socket.socket]) -> None:
    while jobs and (ended := os.waitpid(-1, os.WNOHANG))[0]:
        _kill(ended[0])  # what it started and left running
        with jobs.pop(ended[0]) as connection:
            send(connection, exit=os.waitstatus_to_exitcode(ended[1]))


def _kill(process: int) -> None:
    with suppress(OSError):
        os.killpg(process, signal.SIGKILL)


def _call(function: str, paths: list[str], options: dict[str, Any]) -> int:
    """Call a job's function, and return its exit status."""
    from lofa.errors import LofaError, as_key, spelling
    from lofa.extras import load_function

    try:
        with spelling(as_key):
            return int(load_function(function)(*map(Path, paths), **options) or 0)
    except LofaError as error:
        print(f"lofa: {error}", file=sys.stderr)
        return BAD_INPUT
    except BaseException as error:
        print_traceback(error)
        return 1


def print_traceback(error: BaseException) -> None:
    """Leave out our own frames above the user's code, if the error came from there."""
    start = error.__traceback__
    while start and start.tb_frame.f_code.co_filename.startswith(OURS):
        start = start.tb_next
    traceback.print_exception(type(error), error, start or error.__traceback__)
    if isinstance(error, SystemExit):
        called = f"sys.exit({'' if error.code is None else repr(error.code)})"
        print(f"lofa: the code called {called}. End with `return` instead.", file=sys.stderr)
