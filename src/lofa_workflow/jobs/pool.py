"""Start this run's workers, hand jobs to them, and say how each job ended."""

import atexit
import json
import os
import resource
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, NamedTuple

from lofa.errors import LofaError
from lofa_workflow.jobs.places import SOURCE, is_installed
from lofa_workflow.jobs.worker import kill_job, send

START = "import sys; from lofa_workflow.jobs.worker import main; main(*sys.argv[1:])"
THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
ENVIRONMENT = {
    "PYTHONHASHSEED": "0",  # so that a set of strings has the same order in every job
    "PYTHONIOENCODING": "utf-8:backslashreplace",
    "MPLBACKEND": "agg",  # a job has no screen
    **dict.fromkeys(THREAD_LIMITS, "1"),
    # glibc would give each large array back to the system, which has to clear the next one anew.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
    # macOS would abort a fork that is the first to use one of the system's Objective-C classes.
    "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",
}

# How many files a run holds open: for each running job, and apart from those.
FILES_PER_JOB, OTHER_FILES = 6, 64


class Ending(NamedTuple):
    status: int  # 0 if the function succeeded
    error: str  # what went wrong, unless the job printed a traceback or returned a status
    trace: dict[str, Any]


def allow_open_files(jobs: int) -> None:
    """Raise the limit on open files, which on macOS is 256, as far as `jobs` at once need."""
    needed = jobs * FILES_PER_JOB + OTHER_FILES
    limit, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    if limit == resource.RLIM_INFINITY or limit >= needed:
        return
    try:
        resource.setrlimit(resource.RLIMIT_NOFILE, (needed, most))
    except (OSError, ValueError):
        cores = max(1, (limit - OTHER_FILES) // FILES_PER_JOB)
        if jobs > cores:
            raise LofaError(
                f"{jobs:,} jobs at once need about {needed:,} open files, but the limit is "
                f"{limit:,}. Use --cores {cores}, or raise the limit with `ulimit -n`."
            ) from None


def _proxies() -> dict[str, str]:
    """On macOS a fork must not ask the system for its proxies, as the docs of urllib.request warn.

    Python does not ask if the environment names any, or has no_proxy. So the run asks, for all.
    """
    from urllib.request import getproxies

    return {f"{scheme}_proxy": proxy for scheme, proxy in (getproxies() or {"no": "*"}).items()}


def _environment() -> dict[str, str]:
    environment = os.environ | ENVIRONMENT
    if sys.platform == "darwin":
        environment |= _proxies()
    if not is_installed(f"{SOURCE}/"):  # jobs must run this very checkout
        folders = [str(SOURCE), os.environ.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    return environment


class _Worker:
    """The run's side of one worker process."""

    def __init__(self, kind: str) -> None:
        self.control, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                # -P: a user's own random.py must not shadow Python's.
                [sys.executable, "-P", "-c", START, kind, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env=_environment(),
                process_group=0,  # to outlive a killed run just long enough to clean up
            )
        self.connections: set[socket.socket] = set()  # to its running jobs
        self.has_ended = threading.Event()
        self._handing_over = threading.Lock()
        threading.Thread(target=self._wake_jobs_at_its_end, daemon=True).start()

    def _wake_jobs_at_its_end(self) -> None:
        self.process.wait()
        self.has_ended.set()
        for connection in list(self.connections):
            with suppress(OSError):  # macOS raises this once the other end has closed
                connection.shutdown(socket.SHUT_RD)

    def fork(self, ours: socket.socket, theirs: socket.socket, log: IO[Any]) -> int | None:
        """Have the worker fork a job that holds `theirs`, and return the job's process id."""
        # macOS may empty a socket that only a message holds, so wait for the fork's answer. It
        # also refuses a message with descriptors if its buffer is full, so send one at a time.
        with self._handing_over, theirs:
            self.connections.add(ours)
            if self.has_ended.is_set():
                return None
            socket.send_fds(self.control, [b"j"], [theirs.fileno(), log.fileno()])
            answer = ours.recv(32)
        return int(answer) if answer else None


class Pool:
    """Several threads may run jobs at once. `worker.PRELOADED` has the kinds of worker."""

    def __init__(self, show_status: Callable[[str], object] = str) -> None:
        self._workers: dict[str, _Worker] = {}
        self._lock = threading.Lock()
        self._show_status = show_status
        self._stopped_by = ""
        atexit.register(self.close)

    def start(self, kind: str) -> _Worker:
        """Return the worker of this kind. One that was killed is started again."""
        with self._lock:
            worker = self._workers.get(kind)
            if worker is None or worker.has_ended.is_set():
                worker = self._workers[kind] = _Worker(kind)
            if self._stopped_by:
                worker.process.terminate()
            return worker

    def run(
        self, function: str, paths: Sequence[Any], options: Any, log: IO[Any], kind: str = "analyse"
    ) -> Ending:
        """Call `function(*paths, **options)` in a fresh process that prints to `log`."""
        heard: dict[str, Any] = {}
        if not self._stopped_by:
            request = {"function": function, "paths": list(map(str, paths)), "options": options}
            heard = self._converse(self.start(kind), request, log)
        error = heard.get("error") or self._cause(heard.get("exit"), finished="trace" in heard)
        return Ending(1 if error else heard["exit"], error, heard.get("trace", {}))

    def _converse(self, worker: _Worker, request: dict[str, Any], log: IO[Any]) -> dict[str, Any]:
        heard: dict[str, Any] = {}
        process = None
        ours, theirs = socket.socketpair()
        with ours, suppress(OSError, ValueError):  # the worker was stopped or killed
            process = worker.fork(ours, theirs, log)
            if process:
                send(ours, **request)
                with ours.makefile("rb") as lines:
                    while "exit" not in heard and (line := lines.readline()):
                        heard |= json.loads(line)
                        if "status" in heard:
                            self._show_status(heard.pop("status"))
        worker.connections.discard(ours)
        if "exit" not in heard:
            worker.process.terminate()  # if it has not ended, it is of no more use
            worker.has_ended.wait()
            if process:
                kill_job(process)
        return heard

    def stop(self, by: str) -> None:
        """End every job now. A signal handler may call this."""
        self._stopped_by = self._stopped_by or by
        for worker in list(self._workers.values()):
            worker.process.terminate()

    def close(self) -> None:
        self.stop("the end of the run")
        for worker in list(self._workers.values()):
            worker.control.close()
            worker.has_ended.wait()

    def _cause(self, code: int | None, finished: bool) -> str:
        if code is None:
            return f"the job was stopped by {self._stopped_by or 'the loss of its worker process'}."
        if code == -signal.SIGKILL:
            return "the job was killed by SIGKILL. The system does that when memory runs out."
        if code < 0:
            name = next((each.name for each in signal.Signals if each == -code), f"signal {-code}")
            return f"the job was killed by {name} ({signal.strsignal(-code)})."
        return "" if finished else f"the job's process ended early, with exit status {code}."
