"""What a person sees on the screen, through the real Snakemake."""

import logging
import os
import pty
import re
import termios
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
import snakemake
from project import Project
from snakemake_interface_logger_plugins.common import LogEvent

from lofa_workflow.terminal.regret_changes import compare_tables, judge_move
from snakemake_logger_plugin_lofa import LogHandler, messages

CELL = "results/small/runs/mine/k2/T500/seed0.npz"
# With probability 1, a play of `a` reaches all four nodes of the path, and one of `d` only itself.
STUDY = {
    "graph": {"file": "path.txt"},
    "community": None,
    "directed": True,
    "probability": 1,
    "algorithms": ["lofa", "dart", "mine.py:mine"],
    "seeds": 3,
}
LEARNER = """from lofa import Batch


def mine(n, k, horizon, rng):
    yield Batch([[3]], repeats=100)
    return [0]
"""


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), small=STUDY)
    (project / "path.txt").write_text("a b\nb c\nc d\n")
    (project / "mine.py").write_text(LEARNER)
    project.rerun("small")
    return project


def test_a_study_ends_with_its_summary_also_when_nothing_ran(finished):
    again = finished.snakemake("small")
    assert "all 9 cells ran" in finished.said
    assert "no cell had to run" in again
    for said in (finished.said, again):
        assert len(said.splitlines()) <= 30
        assert re.search(r"^  mine +75(\.0+)?( ± +0(\.0*)?)?$", said, re.M)  # 100 rounds at 3/4
        assert "figures/small/" in said
        assert "results/small/overview.html" in said


def test_the_full_log_is_written_and_snakemakes_own_views_are_kept(project):
    assert "rule cell:" in project.snakemake("--dry-run", "--verbose", "--force", CELL)
    said = project.snakemake("--printshellcmds", "--force", CELL)
    assert "rule cell:" in said
    assert "Nothing changed: every reward is the same" in said
    assert "Finished jobid" in project.full_log()


def test_one_cell_and_then_its_study_say_what_an_edit_did(project):
    project.edit("mine.py", "repeats=100)\n    return [0]", "repeats=40)\n    return [0, 1]")
    said = project.snakemake(CELL)
    assert len(said.splitlines()) <= 25
    assert "because mine.py changed" in said
    assert re.search(r"regret against offline greedy +30\.0* +75\.0*\n", said)
    assert re.search(r"exploration rounds +40 +100\n", said)
    assert re.search(r"now: +a, b\n.*before: +a\n", said)

    said = project.snakemake("small")
    assert "2 of mine, because mine.py changed" in said
    assert re.search(r"mine +2 +500 +75\.0* +30\.0* +better, beyond chance", said)


@pytest.mark.parametrize(
    ("differences", "expected"),
    [
        # The mean of 1, 2, 3 is 3.46 standard errors from 0, and Student's limit is 4.30.
        ([1, 2, 3], "within chance"),
        ([2, 3, 4], "worse, beyond chance"),
        ([-2, -3, -4], "better, beyond chance"),
        ([5], "one run cannot tell"),
    ],
)
def test_a_move_is_judged_by_a_paired_t_test(differences, expected):
    assert judge_move(pd.Series(differences), 0.05) == expected


def runs(**regrets):
    same = dict.fromkeys(["k", "horizon", "seed", "explore_rounds", "seed_set_reward"], 1)
    same |= {"variant": "", "seed_set": "[]", "rewards_sha256": "0"}
    return pd.DataFrame(
        same | {"algorithm": name, "regret": value} for name, value in regrets.items()
    )


@pytest.mark.parametrize(
    ("old", "new", "committed", "expected"),
    [
        (runs(a=1), runs(a=1), False, "^Nothing moved: all 1 "),
        (runs(a=1), runs(a=1), True, "^All 1 results match the committed table"),
        (runs(a=1), runs(a=1, b=2), False, r"^New .*1 result, for b \(regret 2"),
        (runs(a=1, b=2), runs(a=1), False, r"^No longer .*1 result, for b \(regret 2"),
        (runs(a=1, b=287), runs(a=1, c=231), False, r"c \(regret 231.*b \(regret 287.*renamed"),
        (runs(a=1), runs(a=1).assign(seed=7), False, "random seed 7.*random seed 1"),
        (runs(a=1), runs(a=1).assign(seed_set="[2]"), False, "^What moved"),
    ],
)
def test_nothing_moved_only_if_every_result_was_compared(old, new, committed, expected):
    said = " ".join(compare_tables(old, new, committed))
    assert re.search(expected, said)
    assert ("Nothing moved" in said) == ("Nothing moved" in expected)


def test_a_retry_is_said_and_is_no_failure(project):
    once = "if not os.path.exists('tried'):\n        open('tried', 'w'); os._exit(3)\n    yield"
    project.edit("mine.py", "yield", f"import os\n    {once}")
    said = project.snakemake("--retries", 1, "--", CELL)
    assert re.search(f"exit status 3.*Trying again: {CELL}.*regret against", said, re.S)


def test_a_run_completes_without_snakemakes_private_parts(project):
    project.edit("src/lofa_workflow/snakemake_parts.py", "= workflow", "= object()")
    project.edit("mine.py", "repeats=100", "repeats=40")
    assert len(project.rerun("results/small/runs.csv", "--force-use-threads")[0]) == 3
    assert set(
        pd.read_csv(project / "results/small/runs.csv").query("algorithm == 'mine'").regret
    ) == {30}


def test_a_failed_job_shows_its_cell_its_traceback_and_its_log(project):
    project.edit("mine.py", "return [0]", "return [1 // 0]")
    said = project.snakemake("small", status=1, traceback=True)
    cell = re.search(r"Error in rule cell: results/(\S+)\.npz", said)[1]
    assert f"Its log: logs/{cell}.log" in said
    assert re.findall(r'File ".*/(.*)", line (\d+)', said) == [("mine.py", "6")]
    assert said.count("ZeroDivisionError") == 1
    assert "Mean regret" not in said
    assert said.endswith(f" lofa replay results/{cell}.npz\n")
    assert len(said.splitlines()) <= 20


def test_keep_going_counts_the_failures_by_cause(project):
    project.configure("small", **STUDY | {"k": [1, 2], "horizons": [400, 500]})
    fail = "raise KeyError('k') if (k, horizon) == (1, 400) else ValueError(f'{horizon} rounds')"
    project.edit("mine.py", "return [0]", fail)
    said = project.snakemake("--keep-going", "small", status=1, traceback=True)
    counts = r"12 jobs failed, with 2 causes:\n  9 with: ValueError: \d+ rounds\n.*\n  3 with: KeyE"
    assert re.search(counts, said)


def test_what_a_learners_file_does_at_its_import_stays_in_its_job(project):
    noise = "import argparse, logging; logging.basicConfig(level=0); print('loaded')"
    project.edit("mine.py", new=f"{noise}; argparse.ArgumentParser().parse_args()\n")
    said = project.snakemake("small", "--dag")
    assert "digraph" in said
    assert "loaded" not in said and "DEBUG" not in said


def test_files_that_were_made_on_request_are_named_once_they_are_stale(project):
    outside = CELL.replace("seed0", "seed7")
    assert "Out of date" not in project.snakemake("results/small/cumulative.csv", outside, "small")
    project.edit("mine.py", "100", "40")
    said = " ".join(project.snakemake("small").split())
    assert "Out of date: results/small/cumulative.csv and 1 cell outside the study's grid" in said


def test_a_pipe_gets_no_bar(project):
    process = project.start("snakemake", "-c1", "--forceall", CELL, text=False)
    shown = process.communicate()[0]
    assert b"regret against" in shown and b"\r" not in shown


def test_a_terminal_gets_one_bar(project):
    project.edit("mine.py", "    yield", "    __import__('time').sleep(0.2)\n    yield")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    process = project.start("snakemake", "-c1", "results/small/runs.csv", stdout=terminal)
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # Linux reports the end of a terminal so
        while more := os.read(screen, 4096):
            shown += more
    os.close(screen)
    assert process.wait() == 0
    assert re.search(r"\r2 of 3 cells \|.*\| about \d+ s left", shown.decode())
    assert shown.count(b"\n") <= 14


def shown_by_the_logger(capsys, *records):
    flags = [
        "quiet",
        "show_failed_logs",
        "debug_dag",
        "verbose",
        "dryrun",
        "printshellcmds",
        "stdout",
        "nocolor",
    ]
    handler = LogHandler(SimpleNamespace(**dict.fromkeys(flags, ())), None)
    for record in [{"event": LogEvent.WORKFLOW_STARTED}, *records]:
        handler.emit(logging.makeLogRecord(record | {"levelno": logging.ERROR}))
    return capsys.readouterr().err


def failed_group(folder, **more):
    """Return the records of nine cells that failed together, of which only one has an error."""
    jobs = []
    for number in range(9):
        (log := folder / f"{number}.log").write_text("ValueError: seven" if number == 7 else "")
        job = {"jobid": number, "rule_name": "cell", "rule_msg": None, "shellcmd": ""}
        jobs.append(job | {"output": [f"{number}.npz"], "log": [str(log)]})
    group = {"event": LogEvent.GROUP_ERROR, "job_error_info": jobs, "aux_logs": []} | more
    return [group, *(job | {"event": LogEvent.JOB_ERROR} for job in jobs)]


def test_a_failed_group_on_a_cluster_shows_the_cell_that_failed(tmp_path, capsys):
    slurm = tmp_path / "slurm.log"
    slurm.write_text("slurmstepd: error: *** JOB 3 ON a CANCELLED AT 9 DUE TO TIME LIMIT ***\nend")
    said = shown_by_the_logger(capsys, *failed_group(tmp_path, aux_logs=[slurm]))
    assert re.findall("Error in rule cell: (.*)\n  (.*)", said) == [("7.npz", "ValueError: seven")]
    assert "slurm.log" in said
    assert "DUE TO TIME LIMIT" in said


def test_a_group_that_sbatch_refuses_shows_why(project, monkeypatch):
    (project / "bin").mkdir()
    scripts = dict.fromkeys(
        ["sacct", "squeue", "scontrol", "sacctmgr", "scancel", "srun", "sshare"], ""
    )
    scripts |= {"sinfo": "echo 'main*'", "sbatch": "echo 'over the time limit' >&2; exit 1"}
    for name, script in scripts.items():
        version = 'case "$*" in *--version*) echo slurm 23.11.5; exit 0;; esac'
        (project / "bin" / name).write_text(f"#!/bin/sh\n{version}\n{script}\n")
        (project / "bin" / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{project / 'bin'}:{os.environ['PATH']}")
    project.edit("mine.py", "100", "40")
    options = "--profile profiles/slurm --slurm-no-account --seconds-between-status-checks 1"
    options += " --slurm-init-seconds-before-status-checks 1"
    said = project.run("snakemake", *options.split(), "--", "small", status=1)
    assert said.count("over the time limit") == 1


def test_a_full_disk_gets_one_line_in_place_of_snakemakes_tracebacks(capsys):
    error = {"msg": 'Traceback:\n  File "x.py"\nOSError: [Errno 28] No space left on device'}
    (line,) = shown_by_the_logger(capsys, error, error).splitlines()
    assert line.startswith("lofa: No space left on device. Make room")


def test_the_messages_that_the_logger_knows_are_still_snakemakes():
    folder = Path(snakemake.__file__).parent
    source = "".join(path.read_text("utf-8") for path in folder.rglob("*.py"))
    known = [messages.NOTHING_TO_DO, messages.FULL_LOG, messages.JOBS_ENDED, messages.PREAMBLE]
    known += [messages.REASONS]
    known += [*messages.STOPPING, *messages.ECHOES[1:], "Trying to restart job"]
    assert [text for text in known if text not in source] == []
