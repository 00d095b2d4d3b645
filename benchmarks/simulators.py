"""Time the simulator beside CyNetDiff and PyNetIM, and print Markdown tables.

    ./run python benchmarks/simulators.py [--only REGEX] [--seconds 0.05]

Everything runs on one thread and is timed in that thread's CPU time. Contenders take turns over
several rounds, and a whole run takes about five minutes.
The exit status is 1 if a peer's mean spread disagrees with ours. Each peer gets its fastest public
interface. PyNetIM needs `./run pip install pynetim==0.5.5`.

The generated networks have power-law degrees and six arcs a node. From 10^5 to 10^6 nodes, our time
grows over 30 times for ten times the activations, probably because the graph outgrows the cache.
Single nodes gain less than sets, because most of their cascades die at once.
"""

import argparse
import math
import os
import platform
import re
import resource
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib.metadata import version
from itertools import cycle
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from graphs import load
from peers import peers

from lofa.environments import compiled
from lofa.environments.diffusion import DEFAULT_MODEL, Diffusion, simulator
from lofa.experiment.greedy import greedy
from lofa.networks.network import Network

WEIGHTED, THRESHOLD = "weighted-cascade", "linear-threshold"
ROUNDS = 4
TOLERANCE = 5  # standard errors between two means
PAPER_TARGETS = {"avx512": 50, "avx2": 20, "portable": 8}

Calls = list[tuple[np.ndarray, int]]


class Case(NamedTuple):
    graph: str
    directed: bool
    probability: float | str
    model: str = DEFAULT_MODEL

    def __str__(self) -> str:
        direction = "directed" if self.directed else "undirected"
        setting = self.probability if self.model == DEFAULT_MODEL else self.model
        return f"{self.graph}, {direction}, {setting}"


PAPER = Case("paper", True, 0.1)
GRAPHS = [("paper", True), ("paper", False), ("facebook", False), ("wiki-vote", True)]
GRAPHS += [("1e5", False), ("1e6", False)]
CASES = [
    Case(graph, directed, *setting)
    for graph, directed in GRAPHS
    for setting in [(0.1,), (0.01,), (WEIGHTED,), (WEIGHTED, THRESHOLD)]
    if (graph, setting) != ("paper", (0.01,))
]

SHAPES = """\
- one set: the 4 nodes of highest out-degree, many times in one call.
- many sets: 3 of those with each of many random nodes, 4 plays a set, in one call.
- single nodes: many random nodes alone, 4 plays each, in one call. These cascades are the sparsest,
  so in the paper's setting too their target is that of the other settings.
- handful: the sets of "many sets", in one call each of 2 to 9 plays, call overhead included."""


@dataclass
class Contender:
    """One simulator on one shape of work, which it carries on with in every round."""

    play: Callable[[np.ndarray, int], object]
    calls: Iterator[Calls]
    seconds: float = 0
    plays: int = 0
    nodes: float = 0

    def take_turn(self, seconds: float) -> None:
        play, until = self.play, self.seconds + seconds
        while self.seconds < until:
            calls = next(self.calls)
            start = time.thread_time()
            results = [play(sets, repeats) for sets, repeats in calls]
            self.seconds += time.thread_time() - start
            self.plays += sum(len(sets) * repeats for sets, repeats in calls)
            self.nodes += np.hstack(results).sum()

    @property
    def microseconds(self) -> float:
        return 1e6 * self.seconds / self.plays


def work(network: Network, shape: str, plays: int) -> Iterator[Calls]:
    """Yield without end the calls of one shape, about `plays` plays at a time."""
    hubs = np.argsort(-np.bincount(network.sources), kind="stable")[:4].astype(np.int32)
    rng, handfuls = np.random.default_rng(0), cycle(range(2, 10))
    while True:
        nodes = rng.integers(network.n, size=(max(1, plays // 4), 1), dtype=np.int32)
        sets = np.hstack([np.tile(hubs[:3], (len(nodes), 1)), nodes])
        if shape == "handful":
            yield [(row[None], next(handfuls)) for row in sets]
        else:
            yield [{"one set": (hubs[None], plays), "many sets": (sets, 4)}.get(shape, (nodes, 4))]


def instruction_sets() -> tuple[str, ...]:
    compiled.ensure_current()
    from lofa.environments._kernel import INSTRUCTION_SETS

    return INSTRUCTION_SETS


def ours(network: Network, model: str, instructions: str) -> Diffusion:
    with patch.dict(os.environ, LOFA_INSTRUCTIONS=instructions):
        return simulator(network, model, np.random.SeedSequence(0))


def target(case: Case, shape: str, instructions: str) -> int:
    if case.model == THRESHOLD:
        return 1
    if shape == "handful":
        return 5 if case == PAPER else 1
    return PAPER_TARGETS[instructions] if case == PAPER and shape != "single nodes" else 3


def compare(case: Case, seconds: float) -> tuple[list[list[str]], list[str]]:
    """Return the case's rows of the table of speeds, and its row of the table of means."""
    network = load(case.graph, case.directed, case.probability)
    names = instruction_sets() if case == PAPER else instruction_sets()[:1]
    own = {name: ours(network, case.model, name).play for name in names}
    others = peers(network, case.model)
    large = int(np.clip(2**28 // len(network.sources), 512, 2**14)) // 512 * 512
    rows = []
    for shape in ("one set", "many sets", "single nodes", "handful"):
        # A peer gains nothing from more plays at once than hide its call overhead.
        small = max(4, large // (8 if shape == "single nodes" else 128))
        sizes = dict.fromkeys(others, small)
        sizes |= dict.fromkeys(own, small if shape == "handful" else large)
        field = {
            name: Contender(play, work(network, shape, sizes[name]))
            for name, play in (own | others).items()
        }
        for _ in range(ROUNDS):
            for contender in field.values():
                if contender.seconds < 20 * ROUNDS * seconds:  # a slow turn counts for several
                    contender.take_turn(seconds)
        fastest = {}
        for name in sorted(others, key=lambda name: field[name].microseconds):
            fastest.setdefault(name.split()[0], field[name].microseconds)
        for name in own:
            ratio = min(fastest.values()) / field[name].microseconds
            times = field[name].microseconds, fastest.get("CyNetDiff"), fastest.get("PyNetIM")
            goal = target(case, shape, name)
            verdict = "met" if ratio >= goal else "**missed**"
            rows.append([case, shape, name, *map(figure, (*times, ratio)), goal, verdict])
        if shape == "one set":
            sample = own[names[0]](*next(work(network, shape, large))[0])
            means = agreement(sample, field.values())
    return rows, [case, f"{network.n:,}", f"{len(network.sources):,}", *means]


def agreement(sample: np.ndarray, contenders: Iterable[Contender]) -> list[str]:
    """Hold each contender's mean against a separate sample of ours."""
    mean, spread = sample.mean(), max(sample.std(ddof=1), 1e-9)
    gap = max(
        abs(each.nodes / each.plays - mean) / spread / math.sqrt(1 / each.plays + 1 / len(sample))
        for each in contenders
    )
    return [f"{mean:,.1f}", f"{gap:.1f}", "yes" if gap < TOLERANCE else "**no**"]


def time_greedy(case: Case, k: int) -> list[str]:
    network = load(case.graph, case.directed, case.probability)
    start = time.thread_time()
    result = greedy(network, case.model, k)
    seconds = time.thread_time() - start
    verdict = ["", ""]
    if case.graph == "wiki-vote":
        verdict = ["60", "met" if seconds < 60 else "**missed**"]
    return [case, k, f"{result.value * network.n:,.1f}", figure(seconds), *verdict]


def measure_size(case: Case) -> tuple[float, ...]:
    """Return arcs, set-up seconds, nodes and milliseconds a play, and the process's peak in MB."""
    network = load(case.graph, case.directed, case.probability)
    start = time.thread_time()
    play = simulator(network, case.model, np.random.SeedSequence(0)).play
    ready = time.thread_time()
    spreads = play(*next(work(network, "one set", 512))[0])
    milliseconds = 1e3 * (time.thread_time() - ready) / len(spreads)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    return len(network.sources), ready - start, spreads.mean(), milliseconds, megabytes


def scaling(probability: float | str) -> list[list[str]]:
    cases = [Case(graph, False, probability) for graph in ("1e5", "1e6")]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        small, large = np.array(list(pool.map(measure_size, cases)))
    rows = zip([*cases, "growth, times"], [small, large, large / small], strict=True)
    return [[name, *map(figure, values)] for name, values in rows]


def figure(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def table(title: str, header: str, rows: Iterable[list[str]]) -> None:
    for number, row in enumerate(rows):
        if number == 0:
            print(f"\n### {title}\n\n| {header} |\n|{' --- |' * len(row)}")
        print("|", " | ".join(map(str, row)), "|", flush=True)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(
        r"model name\s*: (.*)", info.read_text(encoding="utf-8") if info.exists() else ""
    )
    packages = {way.split()[0] for way in peers(load("10"))}
    if not packages:
        sys.exit("no peer is installed: pip install '.[benchmark]'")
    return (
        f"{name[1] if name else platform.machine()} ({', '.join(instruction_sets())}), one thread "
        f"of {os.cpu_count()}; {platform.system()}, Python {platform.python_version()}; "
        + ", ".join(f"{package} {version(package)}" for package in sorted(packages))
    )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "--only",
        type=re.compile,
        default="",
        metavar="REGEX",
        help='run only the cases that match, such as "^paper, directed", "greedy" or "scaling"',
    )
    parser.add_argument("--seconds", type=float, default=0.05, help="the length of a turn")
    options = parser.parse_args()
    wanted = options.only.search
    print(f"{hardware()}.\n\n{SHAPES}")

    # First, because a child's peak memory starts at its parent's.
    table(
        "Ten times the graph",
        "Network | Arcs | Set-up, s | Nodes a play | ms a play | Peak MB, graph included",
        (row for p in (0.1, WEIGHTED) if wanted(f"scaling, {p}") for row in scaling(p)),
    )
    means = []

    def speeds(model: str) -> Iterator[list[str]]:
        for case in CASES:
            if case.model == model and wanted(str(case)):
                rows, mean = compare(case, options.seconds)
                means.append(mean)
                yield from rows

    header = "Network | Shape | Instructions | lofa | CyNetDiff | PyNetIM | Speed-up | Target | Met"
    table("Independent cascade, µs a play", header, speeds(DEFAULT_MODEL))
    table("Linear threshold, µs a play", header, speeds(THRESHOLD))
    table(
        "Mean spread of one set",
        "Network | Nodes | Arcs | Mean | Largest gap, in standard errors | All agree",
        means,
    )
    table(
        "Offline greedy",
        "Network | k | Spread | Seconds | Target | Met",
        (
            time_greedy(case, 16)
            for case in (PAPER, Case("wiki-vote", True, 0.1), Case("wiki-vote", True, WEIGHTED))
            if wanted(f"greedy, {case}")
        ),
    )
    return int(any(row[-1] != "yes" for row in means))


if __name__ == "__main__":
    sys.exit(main())
