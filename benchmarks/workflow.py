"""Time the whole paper workflow and single cells, and print a Markdown table.

    ./run python benchmarks/workflow.py [--peer-seeds 1]

It works in a scratch folder, takes about five minutes, and needs an idle machine. The peer plays
the very sets that the cells of --peer-seeds random seeds played, and its time is scaled to all ten.
"""

import argparse
import contextlib
import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

CORES = os.cpu_count()
NETWORK = "results/paper/network.npz"
# A child's peak memory starts at its parent's, so this process imports nothing large itself.
ENVIRONMENT = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
ENVIRONMENT.pop("PYTHONDONTWRITEBYTECODE", None)
CELL = """
import sys
from pathlib import Path
from lofa.experiment.cell import write_cell
network, learner, key, trace = sys.argv[1:]
options = {"model": "independent-cascade", "parameters": {}, "trace": trace == "True"}
write_cell(Path(network), Path("cell.npz"), learner=learner, key=key, **options)
"""

# The work that `figures/` cannot avoid, in one process, with no workflow around it.
ALONE = """
from pathlib import Path
from lofa.analysis.figures import draw_figures
from lofa.experiment.cell import write_cell
from lofa.experiment.yardstick import write_yardstick
from lofa_workflow.studies.config import load_study
study = load_study("paper")
(setting,) = study.settings
network, order = setting.network_path, Path("alone/order.npz")
write_yardstick(network, order, model=setting.model, k=study.ks[-1])
for k in study.ks:
    write_yardstick(network, Path("alone/greedy.npz"), order, model=setting.model, k=k)
for key in study.grid():
    write_cell(network, Path("alone/cell.npz"), **study.cell_options(setting, key))
draw_figures(study.folder, Path("alone"))
"""
EMPTY_JOBS = """
rule all:
    input: expand("{job}.txt", job=range(450))
rule empty:
    output: "{job}.txt"
    shell: "touch {output}"
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # at the peak of its largest process
    cpu_seconds: float  # of all its processes


def measure(*arguments: str) -> Cost:
    """Run Python with these arguments."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        start = time.perf_counter()
        command = [sys.executable, *arguments]
        process = subprocess.Popen(command, env=ENVIRONMENT, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            log.seek(0)
            sys.exit(log.read()[-2000:])
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Cost(seconds, megabytes, usage.ru_utime + usage.ru_stime)


def snakemake(*words: str) -> Cost:
    return measure("-m", "snakemake", "--cores", str(CORES), *words)


def floor() -> float:
    """Return the CPU seconds of the paper's cells, greedy and drawing, and of 450 empty jobs."""
    with tempfile.TemporaryDirectory() as bare, contextlib.chdir(bare):
        Path("Snakefile").write_text(EMPTY_JOBS, encoding="utf-8")
        empty = snakemake(
            "--scheduler", "greedy", "--quiet", "all", "--max-jobs-per-timespan", "1000/1s"
        )
    return measure("-c", ALONE).cpu_seconds + empty.cpu_seconds


def cell(algorithm: str, k: int, horizon: int, trace: bool = False) -> list[str]:
    learner = import_path(algorithm)
    return ["-c", CELL, NETWORK, learner, f"{algorithm}/k{k}/T{horizon}/seed0", str(trace)]


def import_path(algorithm: str) -> str:
    package = "lofa" if algorithm in ("lofa", "etcg", "dart") else "lofa_extras"
    return f"{package}.learners.{algorithm}:{algorithm}"


def peer_seconds(algorithm: str, k: int, horizon: int, seed: int) -> float:
    """Return how long the fastest peer takes to simulate what one cell played, and no more."""
    from peers import peers

    from lofa.environments.diffusion import DEFAULT_MODEL, simulator
    from lofa.experiment.runner import Problem, run, streams
    from lofa.networks.network import Network
    from lofa_extras.learners.registry import resolve

    network, calls = Network.load(Path(NETWORK)), []
    environment_seed, learner_seed, _ = streams(seed, algorithm, k, horizon)
    diffusion = simulator(network, DEFAULT_MODEL, environment_seed)

    def play(sets, repeats):
        calls.append((sets.copy(), repeats))
        return diffusion.play(sets, repeats)

    def timed(total, work):
        start = time.perf_counter()
        for sets, repeats in work:
            total(sets, repeats)
        return time.perf_counter() - start

    run(resolve(algorithm)[1], Problem(network.n, k, horizon, (0, network.n)), play, learner_seed)
    trial = [(calls[-1][0][:1], 1000)]
    return timed(min(peers(network).values(), key=lambda total: timed(total, trial)), calls)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-seeds", type=int, default=1, choices=range(1, 11))
    seeds = parser.parse_args().peer_seeds
    downloads = Path(__file__).resolve().parents[1] / "resources"
    ENVIRONMENT["LOFA_DATA"] = str(Path(os.environ.get("LOFA_DATA") or downloads).resolve())
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        measure("-m", "lofa", "workflow", ".")
        report(seeds)


def report(seeds: int) -> None:
    print("| What | Measured | Beside | Ratio |\n| --- | --- | --- | --- |")

    def row(what: str, measured: str, beside: str = "", ratio: float = 0) -> None:
        shown = f"{ratio:.2f}" if ratio else ""
        print(f"| {what} | {measured} | {beside} | {shown} |", flush=True)

    row("`demo`", f"{snakemake('demo')[0]:.0f} s")
    whole, whole_memory, cpu = snakemake("figures/")
    least = floor()
    beside = f"{least:.0f} s: its cells, greedy and drawing alone, and 450 empty jobs"
    row("`figures/`, in CPU time", f"{cpu:.0f} s", beside, cpu / least)
    grid = [
        (algorithm, k, horizon, seed)
        for horizon in range(100_000, 0, -20_000)
        for algorithm in ("lofa", "etcg", "dart")
        for k in (4, 8, 16)
        for seed in range(seeds)
    ]
    with ProcessPoolExecutor(CORES, get_context("spawn")) as pool:
        peer = sum(pool.map(peer_seconds, *zip(*grid, strict=True))) * 10 / seeds / CORES
    beside = f"{peer:.0f} s: the faster peer, only simulating"
    row(f"`figures/` on {CORES} cores", f"{whole:.0f} s", beside, peer / whole)

    Path("config/tenth.yaml").write_text("extends: paper\nseeds: 1\n", encoding="utf-8")
    tenth, tenth_memory, _ = snakemake("tenth")
    row("Ten times the runs: time", f"{whole:.0f} s", f"{tenth:.0f} s", whole / tenth)
    sizes = f"{whole_memory:.0f} MB", f"{tenth_memory:.0f} MB"
    row("Ten times the runs: memory", *sizes, whole_memory / tenth_memory)

    pairs = [(measure(*cell("lofa", 4, 1))[0], measure("-c", "import numpy")[0]) for _ in range(41)]
    ours, bare = (sorted(times)[len(times) // 2] for times in zip(*pairs, strict=True))
    times = f"{1e3 * ours:.0f} ms", f"{1e3 * bare:.0f} ms: `import numpy`"
    row("A cell of one round, in a new Python", *times, ours / bare)

    memory = max(measure(*cell(name, 16, 100_000, True))[1] for name in ("lofa", "etcg", "dart"))
    row("A paper cell with its trace", f"{memory:.0f} MB")
    short, long = (measure(*cell("lofa", 16, horizon)) for horizon in (10**6, 10**7))
    for index, (what, unit) in enumerate([("time", "s"), ("memory", "MB")]):
        sizes = f"{long[index]:.3g} {unit}", f"{short[index]:.3g} {unit}"
        row(f"LOFA at T = 10^7 and 10^6: {what}", *sizes, long[index] / short[index])
    seconds, memory, _ = max(measure(*cell("thompson", k, 100_000, True)) for k in (4, 8, 16))
    row("The slowest Thompson cell at T = 10^5", f"{seconds:.1f} s, {memory:.0f} MB")


if __name__ == "__main__":
    main()
