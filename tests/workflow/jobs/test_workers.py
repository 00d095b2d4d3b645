"""Warm workers run no stale code, keep no state, serve one user, and end with their run."""

import os
import re
import signal
import sys
import time

import psutil
import pytest
from project import ROOT, Project

from lofa.experiment.cell import Cell
from lofa_workflow.jobs.pool import Pool
from lofa_workflow.jobs.worker import PRELOADED
from lofa_workflow.session import WORKERS

STUDY = {"task": "sensors", "algorithms": ["mine.py:mine"], "k": [1], "horizons": [9], "seeds": 3}
WAITING = """import os, pathlib, subprocess, time
from lofa import Batch


def mine(n, k, horizon, rng):
    child = subprocess.Popen(["sleep", "60"])
    pathlib.Path("started").write_text(f"{os.getpid()} {child.pid}")
    while not pathlib.Path("go").exists():
        time.sleep(0.02)
    yield Batch([[0]])
    return [0]
"""


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def imitate_macos(project, monkeypatch, tmp_path):
    if sys.platform != "linux":
        pytest.skip("the imitation of macOS is for Linux")
    project.python_path = [str(ROOT / "tests/machines/macos")]
    monkeypatch.setenv("MACOS_NOTES", str(tmp_path / "notes"))


@pytest.fixture
def running(tmp_path, request, monkeypatch):
    """A run whose first cell has begun, and waits for the file `go`."""
    project = Project.create(tmp_path)
    if getattr(request, "param", None) == "macOS":
        imitate_macos(project, monkeypatch, tmp_path)
    (project / "config/small.yaml").write_text(str(STUDY))
    (project / "mine.py").write_text(WAITING)
    retries = int(getattr(request, "param", None) == "retry")
    options = f"--cores=1 --retries={retries} results/small/runs.csv".split()
    process = project.start("snakemake", *options, start_new_session=True)
    try:
        wait_for(lambda: (project / "started").exists() and (project / "started").read_text())
        yield project, process
    finally:
        (project / "go").touch()
        process.kill()
        process.wait()
        process.stdout.close()


def test_an_edit_during_a_run_never_mixes_two_versions_of_a_learner(running):
    project, process = running
    project.edit("mine.py", "return [0]", "return [1]")
    (project / "go").touch()
    assert "mine.py changed during the run" in process.communicate()[0]
    assert process.returncode == 1
    assert not (project / "results/small/runs.csv").exists()
    project.snakemake("results/small/runs.csv")
    cells = project.root.glob("results/small/runs/**/*.npz")
    assert [Cell.load(path).seed_set for path in cells] == [["site 2"]] * 3


@pytest.mark.parametrize(
    ("number", "word"),
    [(signal.SIGKILL, ""), (signal.SIGTERM, "SIGTERM"), (signal.SIGINT, "Ctrl-C")],
)
@pytest.mark.parametrize("running", ["as it is", "macOS"], indirect=True)
def test_a_run_whose_learner_hangs_ends_on_a_signal_and_leaves_no_process(running, number, word):
    project, process = running
    family = psutil.Process(process.pid).children(recursive=True)
    assert set(map(int, (project / "started").read_text().split())) <= {p.pid for p in family}
    (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)  # as a terminal does
    said = process.communicate(timeout=30)[0]
    wait_for(lambda: all(map(is_gone, family)), 20)
    assert process.returncode
    assert not word or f"the job was stopped by {word}" in said
    assert not {"memory", "Traceback"} & set(said.split())
    logs = "".join(path.read_text() for path in project.root.glob("logs/small/runs/**/*.log"))
    assert not word or re.search(r'mine.py", line \d+ in mine', logs)


@pytest.mark.parametrize("running", ["retry"], indirect=True)
def test_a_killed_worker_takes_its_job_along_and_is_started_again(running):
    project, process = running
    job, child = (psutil.Process(int(each)) for each in (project / "started").read_text().split())
    job.parent().kill()
    wait_for(lambda: is_gone(job) and is_gone(child), 20)
    (project / "go").touch()
    assert "Trying again" in process.communicate(timeout=60)[0]
    assert process.returncode == 0


@pytest.mark.parametrize("running", ["macOS"], indirect=True)
def test_a_run_completes_with_the_sockets_of_macos(running):
    project, process = running
    (project / "go").touch()
    assert "all 3 cells ran" in process.communicate()[0]


def test_each_kind_of_worker_is_named_for_rules_that_exist():
    text = "".join(path.read_text() for path in ROOT.glob("workflow/rules/*.smk"))
    assert set(WORKERS) <= set(re.findall(r"^rule (\w+):", text, re.M))
    assert set(WORKERS.values()) <= set(PRELOADED)


def test_a_worker_has_no_address_at_which_another_user_could_reach_it(running):
    for each in psutil.Process(running[1].pid).children(recursive=True):
        assert not [found for found in each.net_connections("all") if found.laddr]


@pytest.fixture(scope="module")
def pool():
    pool = Pool()
    yield pool
    pool.close()


def run(pool, folder, body):
    """Run a job with this body, and return how it ended and what it printed."""
    (folder / "job.py").write_text(f"import os, signal, sys\ndef job():\n    {body}\n")
    with (folder / "log").open("w+") as log:
        ending = pool.run(f"{folder}/job.py:job", [], {}, log, "prepare")
        log.seek(0)
        return ending, log.read()


def test_a_job_sees_nothing_of_the_one_before(pool, tmp_path):
    for _ in range(2):
        ending, printed = run(
            pool, tmp_path, "sys.calls = getattr(sys, 'calls', 0) + 1; print(sys.calls)"
        )
        assert (ending.status, printed) == (0, "1\n")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("print('step 1'); os.abort()", "step 1\n.*killed by SIGABRT"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "job.py., line 3.*killed by SIGSEGV"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "killed by SIGKILL.*memory"),
        ("os.kill(os.getppid(), signal.SIGKILL); signal.pause()", "the loss of its worker process"),
        ("os._exit(0)", "ended early, with exit status 0"),
        ("os._exit(7)", "ended early, with exit status 7"),
        ("breakpoint()", "breakpoint in .*job.py, line 3, but this job has no terminal"),
        ("import pdb; pdb.set_trace(); pass", "breakpoint"),
        ("sys.exit()", r"called sys.exit\(\)"),
        ("sys.exit('enough')", r"called sys.exit\('enough'\)"),
    ],
)
def test_a_failed_job_says_what_happened(pool, tmp_path, body, expected):
    ending, printed = run(pool, tmp_path, body)
    assert ending.status
    assert re.search(expected, printed + ending.error, re.DOTALL)
    assert ("memory" in ending.error) == ("getpid(), signal.SIGKILL" in body)


def test_an_edit_of_code_that_a_worker_has_loaded_stops_the_run(running):
    project, process = running
    project.edit("src/lofa/experiment/runner.py")
    (project / "go").touch()
    assert "src/lofa/experiment/runner.py changed during the run" in process.communicate()[0]
    assert not list(project.root.glob("results/small/runs/**/*.npz"))


@pytest.mark.parametrize("system", ["as it is", "macOS"])
def test_ctrl_c_in_lofa_compare_leaves_no_cell_running(tmp_path, monkeypatch, system):
    project = Project(tmp_path)
    (project / "mine.py").write_text(WAITING)
    if system == "macOS":
        imitate_macos(project, monkeypatch, tmp_path)
    command = "lofa", "compare", "karate", "--algorithms", "mine.py:mine"
    process = project.start(*command, start_new_session=True)
    try:
        wait_for(lambda: (project / "started").exists())
        family = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        said = process.communicate(timeout=30)[0]
        wait_for(lambda: all(map(is_gone, family)), 20)
    finally:
        (project / "go").touch()
    assert process.returncode in (130, -signal.SIGINT)  # a shell shows both as 130
    assert "Traceback" not in said
