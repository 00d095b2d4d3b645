"""Time the everyday commands of this commit beside those of another, and print a Markdown table.

    ./run python benchmarks/against.py COMMIT

It clones both into a scratch folder, and runs them in turn. Each row is the median of three such
pairs. It takes about twenty minutes and needs an idle machine.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("LOFA_DATA") or ROOT / "resources").resolve()
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
ENVIRONMENT |= {"LOFA_DATA": str(DATA), "PIP_NO_CACHE_DIR": "1", "UV_NO_CACHE": "1"}
CELL = "results/paper/runs/lofa/k4/T20000/seed0.npz"
SINGLE_PLAYS = """
import time, networkx, lofa
def single(n, k, horizon, rng):
    while True:
        yield lofa.Batch([[0, 33]])
def seconds(horizon):
    start = time.perf_counter()
    lofa.run(networkx.karate_club_graph(), single, k=2, horizon=horizon, probability=0.1)
    return time.perf_counter() - start
seconds(10)
print((seconds(200_010) - seconds(10)) / 200_000 * 1e6)
"""


def call(folder: Path, *command: object) -> str:
    words = list(map(str, command))
    done = subprocess.run(words, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr[-2000:])
    return done.stdout


def timed(folder: Path, *command: object) -> float:
    start = time.perf_counter()
    call(folder, "./run", *command)
    return time.perf_counter() - start


def first_demo(clone: Path) -> float:
    call(clone, "git", "clean", "-dfx")
    return timed(clone, "snakemake", "--cores", 2, "demo")


def paper(clone: Path) -> float:
    for name in ("results/paper", "figures/paper", "logs", ".snakemake"):
        shutil.rmtree(clone / name, ignore_errors=True)
    return timed(clone, "snakemake", "--cores", 2, "figures/")


def paper_cpu(clone: Path) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    paper(clone)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def verify(clone: Path) -> float:
    return timed(clone, "snakemake", "--cores", 2, "verify")


def nothing_to_do(clone: Path) -> float:
    return timed(clone, "snakemake", "--cores", 2, "figures/")


def one_cell(clone: Path) -> float:
    (clone / CELL).unlink()
    return timed(clone, "snakemake", "--cores", 2, CELL)


def large_plan(clone: Path) -> float:
    return timed(clone, "snakemake", "--cores", 2, "--dry-run", "sensitivity")


def single_play(clone: Path) -> float:
    return float(call(clone, ".venv/bin/python", "-c", SINGLE_PLAYS))


def compare(clone: Path) -> float:
    options = ["--probability", "weighted-cascade", "-k", "4,8", "--horizon", "5e4"]
    return timed(clone, "lofa", "compare", next(DATA.glob("wiki-Vote.txt*")), *options)


def row(what: str, unit: str, measure: Callable[[Path], float], clones: list[Path]) -> None:
    pairs = [tuple(map(measure, clones)) for _ in range(3)]
    theirs, ours = (statistics.median(side) for side in zip(*pairs, strict=True))
    low, middle, high = sorted(new / old for old, new in pairs)
    ratio = f"{middle:.2f} ({low:.2f} to {high:.2f})"
    print(f"| {what} | {ours:.3g} {unit} | {theirs:.3g} {unit} | {ratio} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("commit")
    other = parser.parse_args().commit
    if not list(DATA.glob("wiki-Vote.txt*")):
        sys.exit(f"{DATA} has no wiki-Vote.txt. Set LOFA_DATA to a folder that has it.")
    with tempfile.TemporaryDirectory() as scratch:
        clones = [Path(scratch, "theirs"), Path(scratch, "ours")]
        for clone in clones:
            call(ROOT, "git", "clone", ROOT, clone)
        call(clones[0], "git", "checkout", other)
        print(f"| What | This commit | {other} | Ratio |\n| --- | --- | --- | --- |")
        row("A fresh clone, no package cache, to the end of `demo`", "s", first_demo, clones)
        row("`figures/` from no results, on 2 cores", "s", paper, clones)
        row("The same, in CPU time", "s", paper_cpu, clones)
        row("`verify` after it", "s", verify, clones)
        row("`figures/` with nothing to do", "s", nothing_to_do, clones)
        row("One cell", "s", one_cell, clones)
        row("Planning the 4,800 cells of `sensitivity`", "s", large_plan, clones)
        row("A round of a learner that yields single plays, on karate", "µs", single_play, clones)
        row("`lofa compare` on wiki-Vote, weighted, k = 4 and 8, T = 50,000", "s", compare, clones)
        for table in ("results/paper/runs.csv", "lofa-compare/runs.csv"):
            same = len({(clone / table).read_bytes() for clone in clones}) == 1
            print(f"{table}: {'the same bytes' if same else 'DIFFERENT'}")


if __name__ == "__main__":
    main()
