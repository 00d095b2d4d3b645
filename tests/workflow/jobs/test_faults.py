"""Interruptions, damaged files, full disks and bad configs, through the real Snakemake."""

import json
import os
import random
import resource
import shutil
import signal
import time
from functools import partial

import numpy as np
import pytest
from project import Project

from lofa.errors import LofaError
from lofa.files import write_text
from lofa_workflow.studies.collect import collect
from lofa_workflow.studies.config import load_study

INTERRUPTS = int(os.environ.get("LOFA_TEST_INTERRUPTS", 3))
TABLE = "results/small/runs.csv"
CELL = "results/small/runs/lofa/k2/T500/seed{}.npz"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), small={})
    project.snakemake(TABLE)
    return project


def test_interrupted_runs_resume_to_the_same_bytes_and_keep_finished_cells(tmp_path_factory):
    clean, troubled = (
        Project.create(tmp_path_factory.mktemp("run"), small={"seeds": 3 * INTERRUPTS})
        for _ in range(2)
    )
    clean.run("snakemake", "--cores", 3, "small")
    rng, kept = random.Random(0), {}
    for attempt in range(INTERRUPTS):
        process = troubled.start("snakemake", "-pc2", "small", start_new_session=True)
        log, jobs = "", rng.randrange(1, 6) if attempt else 0
        for line in process.stdout:
            log += line
            if log.count("Finished jobid") >= jobs and "Execute" in log:
                time.sleep(rng.random() / 4)
                os.killpg(process.pid, signal.SIGKILL if attempt % 2 else signal.SIGINT)
                break
        log += process.communicate()[0]
        troubled.snakemake("--unlock")
        kept |= _finished_cells(troubled, log)
    troubled.snakemake("small")
    assert troubled.contents() == clean.contents()
    assert kept
    assert kept.items() <= troubled.cell_times().items()


def _finished_cells(project, log):
    times, finished = project.cell_times(), {}
    for job in log.split("rule cell:")[1:]:
        cell = job.split("/runs/")[1].split(".npz")[0] if "jobid: " in job else None
        if cell and f"Finished jobid: {job.split('jobid: ')[1].split()[0]} " in log:
            finished[cell] = times[cell]
    return finished


def _truncate(path):
    path.write_bytes(path.read_bytes()[:-40])


def _alter(path):
    """Change a number in a file that NumPy still opens."""
    arrays = dict(np.load(path))
    meta = json.loads(arrays["meta"].item())
    meta["activated"] += 1
    np.savez(path, **arrays | {"meta": np.array(json.dumps(meta).encode())})


def _misplace(path):
    shutil.copy(CELL.format(0), path)


@pytest.mark.parametrize("damage", [_truncate, _alter, _misplace, lambda path: path.write_text("")])
def test_a_damaged_cell_is_named_and_never_averaged(project, damage):
    damage(project / CELL.format(1))
    with pytest.raises(LofaError, match=CELL.format(1)):
        collect(load_study("small"))


def test_snakemake_names_a_damaged_cell_and_runs_it_again(project):
    before = project.contents()
    _truncate(project / CELL.format(1))
    assert f"because {CELL.format(1)} was replaced" in project.snakemake(TABLE)
    assert project.contents() == before


def test_a_cell_of_another_network_is_named(project):
    stale = (project / CELL.format(1)).read_bytes()
    project.configure("small", probability=0.3)
    project.snakemake(TABLE)
    (project / CELL.format(1)).write_bytes(stale)
    with pytest.raises(
        LofaError, match=f"{CELL.format(1)} is misplaced: it ran on another network"
    ):
        collect(load_study("small"))


def test_a_write_that_runs_out_of_space_keeps_the_old_file(tmp_path):
    write_text(tmp_path / "table.csv", "old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(LofaError, match=r"cannot write .*table\.csv.*free space"):
            write_text(tmp_path / "table.csv", "new" * 10_000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"table.csv": "old"}


@pytest.mark.parametrize(("most", "status"), [(100, 1), (1000, 0)])
def test_too_few_open_files_are_raised_or_else_named(project, most, status):
    project.configure("small", seeds=20)
    limit = partial(resource.setrlimit, resource.RLIMIT_NOFILE, (100, most))
    said = project.run("snakemake", "--cores", 40, "--", TABLE, status=status, preexec_fn=limit)
    assert ("Use --cores 6, or raise the limit" in said) == bool(status)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"algorithms": ["lfoa"]}, "Did you mean 'lofa'"),
        ({"k": [2, 100]}, "k lists 100"),
        ({"k": [2, 100], "probability": 0.5, "community": None}, "k lists 100"),
    ],
)
def test_a_bad_config_is_refused_before_any_simulation(project, change, message):
    before = project.cell_times()
    project.configure("small", seeds=3, **change)
    assert message in project.snakemake("small", status=1)
    assert project.cell_times() == before


def test_k_is_checked_on_a_study_that_never_ran(project):
    project.configure("fresh", k=[100])
    assert "k lists 100" in project.snakemake("fresh", status=1)
    assert not list(project.root.glob("results/fresh/runs/**/*.npz"))
