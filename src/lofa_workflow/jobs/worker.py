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
import time
import traceback
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from lofa_workflow import job_status
from lofa_workflow.jobs.from_source import compiled
from lofa_workflow.jobs.places import SOURCE, is_ours
from lofa_workflow.jobs.trace import Trace

YOUNG_OBJECTS = 50_000  # before Python looks for garbage. Its default wastes a tenth of the time.
# What each kind of worker has ready. A fork costs more the more its worker has loaded, and whatever
# is named here enters the recipe of all its jobs.
BASICS = ["lofa.extras", "lofa.files", "numpy.random", "decimal", "zipfile", "encodings.cp437"]
TABLES = ["pandas", "scipy.special", "jinja2", "yaml"]
FIGURES = [
    "seaborn",
    "fontTools.subset",
    "matplotlib.backends.backend_agg",
    "matplotlib.backends.backend_pdf",
]
PRELOADED = {
    "prepare": BASICS,
    "cell": [*BASICS, "heapq", "numpy.ma", "lofa.experiment.cell", "lofa.environments._kernel"],
    "analyse": BASICS + TABLES + FIGURES,
}
# These are only compiled. Each job imports those that it needs, and only they enter its recipe.
COMPILED = {
    "cell": ["lofa*/learners/*.py"],
    "analyse": ["lofa/**/*.py", "lofa_workflow/**/*.py"],
}
# Seaborn loads these if it can, which takes seconds. Our figures need none of them.
UNUSED = ["ipywidgets", "scipy.stats", "scipy.cluster"]

SAY_WHERE = signal.SIGUSR2  # a job that gets it writes to its log where it is, and ends
SECONDS_TO_SAY = 1.0


class Breakpoint(BaseException):
    """A job has no terminal at which a debugger could wait."""


def send(connection: socket.socket, **message: Any) -> None:
    with suppress(OSError):  # the other side has been stopped
        connection.sendall(json.dumps(message, default=_for_json).encode() + b"\n")


def _for_json(value: Any) -> Any:
    return sorted(value, key=repr) if isinstance(value, set | frozenset) else os.fspath(value)


def kill_job(process: int) -> None:
    """Kill a job with all that it has started."""
    with suppress(OSError):
        os.killpg(process, signal.SIGKILL)


def main(kind: str, control: str) -> None:
    gc.set_threshold(YOUNG_OBJECTS)
    del sys.argv[1:]  # a user's code may parse its arguments
    for pattern in COMPILED.get(kind, []):
        for file in SOURCE.glob(pattern):
            with suppress(OSError, SyntaxError, ValueError):
                compiled(file.read_bytes(), str(file))
    trace = Trace()
    with suppress(Exception):  # the job that needs a broken module will report it
        _warm_up(kind)
    gc.freeze()  # or each job would copy all these pages, just to look for garbage
    connection = _serve(socket.socket(fileno=int(control)))
    _be_a_job(connection, trace)


def _warm_up(kind: str) -> None:
    if kind == "cell":
        resolve_name("lofa.environments.compiled:ensure_current")()
    if kind == "analyse":
        resolve_name("lofa.analysis.plain_matplotlib:import_plain_matplotlib")()
    sys.modules.update(dict.fromkeys(UNUSED))  # type: ignore[arg-type]
    try:
        for module in PRELOADED[kind]:
            resolve_name(f"{module}:")
    finally:
        for module in UNUSED:  # a user's learner may need them
            del sys.modules[module]


def _serve(control: socket.socket) -> socket.socket:
    """Fork for each job that comes. Only the forks return, each with its job's connection."""
    jobs: dict[int, socket.socket] = {}
    # Python writes the number of each signal that it handles to `wake`.
    woken, wake = socket.socketpair()
    wake.setblocking(False)
    signal.set_wakeup_fd(wake.fileno())
    for handled in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(handled, lambda *_: None)
    while True:
        if woken in select.select([control, woken], [], [])[0]:
            if signal.SIGTERM in woken.recv(4096):
                break
            _report_ended(jobs)
            continue
        descriptors = socket.recv_fds(control, 1, 2)[1]
        if len(descriptors) < 2:  # the run has ended
            break
        connection, log = socket.socket(fileno=descriptors[0]), descriptors[1]
        process = os.fork()
        if not process:
            _leave_the_worker([control, woken, wake, *jobs.values()], log)
            return connection
        jobs[process] = connection
        os.close(log)
        with suppress(OSError):  # as the fork does, since either may come first
            os.setpgid(process, process)
    _end(list(jobs))
    os._exit(0)


def _end(jobs: list[int]) -> None:
    for process in jobs:
        os.kill(process, SAY_WHERE)
    deadline = time.monotonic() + SECONDS_TO_SAY
    for process in jobs:
        while not os.waitpid(process, os.WNOHANG)[0]:
            if time.monotonic() > deadline:
                kill_job(process)
            time.sleep(0.01)
        kill_job(process)  # what it started


def _leave_the_worker(sockets: list[socket.socket], log: int) -> None:
    os.setpgid(0, 0)  # so that whatever a learner starts can be killed with it
    signal.set_wakeup_fd(-1)
    for handled in (signal.SIGTERM, signal.SIGCHLD):
        signal.signal(handled, signal.SIG_DFL)
    for held in sockets:
        held.close()
    for stream in (1, 2):
        os.dup2(log, stream)


def _report_ended(jobs: dict[int, socket.socket]) -> None:
    while jobs:
        process, status = os.waitpid(-1, os.WNOHANG)
        if not process:
            return
        kill_job(process)  # what it started and left running
        with jobs.pop(process) as connection:
            send(connection, exit=os.waitstatus_to_exitcode(status))


def _be_a_job(connection: socket.socket, trace: Trace) -> None:
    process = os.getpid()
    connection.set_inheritable(False)
    connection.sendall(str(process).encode())
    request = json.loads(connection.makefile("rb").readline())
    job_status.show = lambda text: send(connection, status=text)
    if os.environ.get("PYTHONBREAKPOINT") != "0":
        sys.breakpointhook = _refuse_breakpoint
    faulthandler.enable()
    faulthandler.register(SAY_WHERE, all_threads=False, chain=True)
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]

    status, error = _call(**request)
    if os.getpid() == process:  # and not a fork of the user's own
        send(connection, trace=trace.report(), error=error)
    if trace.user_packages:  # that code may have files to flush
        sys.exit(status)
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(status)  # tearing the libraries down would take longer than a small cell


def _refuse_breakpoint(*_: Any, **__: Any) -> None:
    caller = sys._getframe(1)
    raise Breakpoint(f"{caller.f_code.co_filename}, line {caller.f_lineno}")


def _call(function: str, paths: list[str], options: dict[str, Any]) -> tuple[int, str]:
    """Call a job's function. Return its exit status, and the message of a known kind of error."""
    from lofa.errors import LofaError, as_key, spelling
    from lofa.extras import load_function

    try:
        with spelling(as_key):
            return int(load_function(function)(*map(Path, paths), **options) or 0), ""
    except LofaError as error:
        return 1, str(error)
    except Breakpoint as place:
        return 1, f"the code reached a breakpoint in {place}, but this job has no terminal."
    except BaseException as error:
        raised_in = traceback.extract_tb(error.__traceback__)[-1].filename
        if Path(raised_in).name in ("pdb.py", "bdb.py"):  # after pdb.set_trace(), it quits
            return 1, "the code reached a breakpoint, but this job has no terminal."
        with suppress(OSError):  # the disk is full
            print_traceback(error)
        if isinstance(error, SystemExit):
            code = "" if error.code is None else repr(error.code)
            return 1, f"the code called sys.exit({code}). End with `return` instead."
        return 1, ""


def print_traceback(error: BaseException) -> None:
    """Leave out our own frames above the user's code, if the error came from there."""
    start = error.__traceback__
    while start and is_ours(os.path.realpath(start.tb_frame.f_code.co_filename)):
        start = start.tb_next
    traceback.print_exception(type(error), error, start or error.__traceback__)
