"""Start this run's workers, hand jobs to them, and say how each job ended."""

import atexit
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from lofa_workflow.jobs.trace import INSTALLED, SOURCE
from lofa_workflow.jobs.worker import send

START = "import sys; from lofa_workflow.jobs.worker import main; main(*sys.argv[1:])"
EARLY = (":write_graph", ":write_community", ":write_network", ":write_probe", ":write_yardstick")
ENVIRONMENT = {
    "PYTHONHASHSEED": "0",  # so that a set of strings has the same order in every job
    "PYTHONIOENCODING": "utf-8:backslashreplace",
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # glibc would give each large array back to the system, which has to clear the next one anew.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**28),
}


class Ending(NamedTuple):
    status: int  # 0 if the function succeeded
    cause: str  # of a failure that the job could not explain itself
    trace: dict[str, Any]


def kind_of(function: str) -> str:
    """A fork costs more the more its worker has loaded, so each kind of job has its own."""
    if function == "lofa.experiment.cell:write_cell":
        return "cell"
    return "prepare" if function.endswith(EARLY) else "analyse"


def _proxies() -> dict[str, str]:
    """On macOS a fork must not ask the system for its proxies, as the docs of urllib.request warn.

    Python does not ask if the environment names any, or has no_proxy. So the run asks, for all.
    """
    from urllib.request import getproxies

    return {f"{scheme}_proxy": proxy for scheme, proxy in (getproxies() or {"no": "*"}).items()}


class Pool:
    """Several threads may run jobs at once."""

    def __init__(self, show_status: Callable[[str], object] = str) -> None:
        self._workers: dict[str, tuple[subprocess.Popen[bytes], socket.socket]] = {}
        self._lock, self._folder, self._show_status = threading.Lock(), Path.cwd(), show_status
        self._stopped_by = ""
        atexit.register(self.close)

    def start(self, kind: str) -> socket.socket:
        with self._lock:
            if kind not in self._workers:
                self._workers[kind] = self._launch(kind)
            return self._workers[kind][1]

    def run(self, function: str, paths: Sequence[Any], options: Any, log: IO[Any]) -> Ending:
        """Call `function(*paths, **options)` in a fresh process that prints to `log`."""
        heard: dict[str, Any] = {}
        ours, theirs = socket.socketpair()
        with ours, theirs, suppress(OSError, ValueError):  # the worker was stopped or killed
            if not self._stopped_by:
                worker = self.start(kind_of(function))
                socket.send_fds(worker, [b"j"], [theirs.fileno(), log.fileno()])
            theirs.close()
            send(ours, function=function, paths=list(map(str, paths)), options=options)
            for line in ours.makefile("rb"):
                heard |= json.loads(line)
                if "status" in heard:
                    self._show_status(heard.pop("status"))
                if "exit" in heard:
                    break
        cause = self._cause(heard.get("exit"), finished="trace" in heard)
        return Ending(1 if cause else heard["exit"], cause, heard.get("trace", {}))

    def stop(self, by: str) -> None:
        """End every job now. A signal handler may call this."""
        self._stopped_by = self._stopped_by or by
        for process, _ in list(self._workers.values()):
            process.terminate()

    def close(self) -> None:
        self.stop("the end of the run")
        for process, control in self._workers.values():
            control.close()
            process.wait()

    def _launch(self, kind: str) -> tuple[subprocess.Popen[bytes], socket.socket]:
        search = [os.environ.get("PYTHONPATH")]
        if not f"{SOURCE}/".endswith(INSTALLED):  # jobs must run this very checkout
            search.insert(0, str(SOURCE))
        environment = os.environ | ENVIRONMENT | (_proxies() if sys.platform == "darwin" else {})
        ours, theirs = socket.socketpair()
        with theirs:
            process = subprocess.Popen(
                # -P: a user's own random.py must not shadow Python's.
                [sys.executable, "-P", "-c", START, kind, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                cwd=self._folder,
                env=environment | {"PYTHONPATH": ":".join(filter(None, search))},
                process_group=0,  # to outlive a killed run just long enough to clean up
            )
        return process, ours

    def _cause(self, code: int | None, finished: bool) -> str:
        if code is None:
            return f"the job was stopped by {self._stopped_by or 'the loss of its worker process'}."
        if code < 0:
            name = next((each.name for each in signal.Signals if each == -code), f"signal {-code}")
            hint = " The system does that when memory runs out." * (name == "SIGKILL")
            return f"the job was killed by {name} ({signal.strsignal(-code)}).{hint}"
        return "" if finished else f"the job's process ended early, with exit status {code}."
