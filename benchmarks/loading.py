"""Time and memory to load a large edge list beside a bare pandas.read_csv, in every format,
or beside another commit.

    ./run python benchmarks/loading.py [--arcs 10000000] [--nodes 1000000] [--delimiter tab]
    ./run python benchmarks/loading.py --formats [--arcs 10000]
    ./run python benchmarks/loading.py --against COMMIT [--arcs 1000000]

A table is read fastest if its labels have at most 24 ASCII characters, and its rows have no quotes,
comments or gaps. Of the formats, JSON takes the most memory: 92 MB for 100,000 edges.

Ends are drawn uniformly, the worst case for looking labels up. Each step has a process of its own.
"""

import argparse
import gc
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
import zipfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np

from lofa.networks.build import build_network
from lofa_extras.reading.read import read_edges

DELIMITERS = {"space": " ", "tab": "\t", "comma": ","}
ROOT = Path(__file__).resolve().parents[1]

# Prints the CPU seconds of one read, with whichever lofa PYTHONPATH leads to. Releases differ in
# the package that reads.
TIME_ONE_READ = """
import importlib, importlib.util, pathlib, sys, time
import pandas
package = "lofa" if importlib.util.find_spec("lofa.reading") else "lofa_extras"
read_edges = importlib.import_module(f"{package}.reading.read").read_edges
edges_of = importlib.import_module(f"{package}.reading.objects").edges_of
path, in_memory = pathlib.Path(sys.argv[1]), sys.argv[2] == "True"
read, graph = (edges_of, pandas.read_csv(path)) if in_memory else (read_edges, path)
start = time.process_time()
read(graph)
print(time.process_time() - start)
"""
# A table's header, its rows, and whether pandas reads it before the clock starts
TABLES = {
    "numbered nodes": ("source,target", "{0},{1}", False),
    "named nodes": ("source,target", "u{0},u{1}", False),
    "named nodes, weighted": ("source,target,weight", "user_{0},user_{1},0.25", False),
    "long names": (
        "source,target",
        "{0}@mail.department.example,{1}@mail.department.example",
        False,
    ),
    "quoted CSV": ('"source","target"', '"u {0}","u {1}"', False),
    "quoted CSV, weighted": ('"source","target","weight"', '"u {0}","u {1}",0.25', False),
    "Gephi's CSV": ("Source,Target,Type,Weight", "{0},{1},Directed,0.25", False),
    "pandas, numbered nodes": ("source,target", "{0},{1}", True),
    "pandas, named, weighted": ("source,target,weight", "u{0},u{1},0.25", True),
    "pandas, with Type": ("Source,Target,Type", "{0},{1},Directed", True),
}


def write(path: Path, delimiter: str, nodes: int, arcs: int) -> str:
    rng = np.random.default_rng(0)
    with path.open("w", encoding="utf-8") as file:
        for start in range(0, arcs, 100_000):
            pairs = rng.integers(nodes, size=(min(100_000, arcs - start), 2)).tolist()
            file.writelines(f"{source}{delimiter}{target}\n" for source, target in pairs)
    return f"{arcs:,} lines, {path.stat().st_size / 1e6:.0f} MB"


def load(path: Path) -> str:
    network, _ = build_network(read_edges(path))
    return f"{network.n:,} nodes, {len(network.sources):,} arcs"


def read_csv(path: Path, delimiter: str) -> str:
    import pandas as pd

    return f"{len(pd.read_csv(path, sep=delimiter, header=None)):,} rows of integers"


def measure(step: Callable[..., str], *arguments: Any) -> tuple[str, float, float, float]:
    start, cpu_start = time.perf_counter(), time.process_time()
    result = step(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gigabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e9
    return result, time.perf_counter() - start, time.process_time() - cpu_start, gigabytes


def report(step: Callable[..., str], *arguments: Any) -> float:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        result, seconds, cpu, gigabytes = pool.submit(measure, step, *arguments).result()
    print(f"{step.__name__:9}{seconds:6.1f} s ({cpu:4.1f} s of CPU) {gigabytes:5.2f} GB  {result}")
    return cpu


def writers() -> dict[str, Callable[[Any, Path], object]]:
    import networkx as nx
    import scipy.io

    def lines(path: Path, rows: Any) -> None:
        path.write_text("".join(f"{row}\n" for row in rows), encoding="utf-8")

    def row(*cells: Any) -> str:
        return " ".join(map(str, cells))

    def archive(graph: Any, path: Path) -> None:
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
            file.writestr(
                "edges.csv",
                "# source, target\n" + "\n".join(nx.generate_edgelist(graph, ",", False)),
            )
            file.writestr("nodes.csv", "# index\n" + "\n".join(map(str, graph)))

    def matrix(graph: Any, path: Path) -> None:
        nodes = list(graph)[: int((10 * graph.size()) ** 0.5)]  # ten cells in place of an edge
        nx.to_pandas_adjacency(graph, nodes).to_csv(path)

    def metis(graph: Any, path: Path) -> None:
        lines(
            path, [row(len(graph), graph.size()), *(row(*(v + 1 for v in graph[u])) for u in graph)]
        )

    return {
        "txt": nx.write_edgelist,
        "csv": lambda g, path: nx.to_pandas_edgelist(g).to_csv(path),
        "xlsx": lambda g, path: nx.to_pandas_edgelist(g).to_excel(path),
        "zip": archive,
        "adjlist": nx.write_adjlist,
        "multiline": nx.write_multiline_adjlist,
        "matrix": matrix,
        "mtx": lambda g, path: scipy.io.mmwrite(path, nx.to_scipy_sparse_array(g)),
        "graphml": nx.write_graphml,
        "gexf": nx.write_gexf,
        "gml": nx.write_gml,
        "net": nx.write_pajek,
        "json": lambda g, path: path.write_text(json.dumps(nx.node_link_data(g)), "utf-8"),
        "metis": metis,
        "sif": lambda g, path: lines(path, (row(u, "pp", v) for u, v in g.edges)),
        "lgl": lambda g, path: lines(path, ("\n".join([f"# {u}", *map(str, g[u])]) for u in g)),
    }


def cost(path: Path) -> tuple[float, float, float]:
    """Return the file's MB, the median CPU seconds of three loads, and a load's peak MB."""
    seconds = statistics.median(measure(load, path)[2] for _ in range(3))
    tracemalloc.start()
    load(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return path.stat().st_size / 1e6, seconds, peak / 1e6


def compare_formats(folder: Path, edges: int) -> None:
    import networkx as nx

    graphs = [nx.gnm_random_graph(m // 5, m, seed=0) for m in (edges, 10 * edges)]
    for graph in graphs:
        nx.set_edge_attributes(graph, 0.25, "weight")
    gc.freeze()  # so that collecting garbage does not walk these graphs
    print(f"{10 * edges:,} edges, and in brackets the ratio to {edges:,} edges")
    print(f"{'':10}{'file, MB':>16}{'CPU, s':>16}{'memory, MB':>16}")
    for suffix, writer in writers().items():
        costs, path = [], folder / f"graph.{suffix}"
        for graph in graphs:
            writer(graph, path)
            costs.append(cost(path))
        cells = (
            f"{large:9.2f} ({large / small:4.1f})" for small, large in zip(*costs, strict=True)
        )
        print(f"{suffix:10}{''.join(cells)}", flush=True)


def time_one_read(source: Path, path: Path, in_memory: bool) -> float:
    command = [sys.executable, "-c", TIME_ONE_READ, path, str(in_memory)]
    return float(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(source)}))


def compare_commits(folder: Path, commit: str, arcs: int) -> None:
    """Read each kind of table with both commits in turn, five times."""
    archive = subprocess.check_output(["git", "archive", commit, "src"], cwd=ROOT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    pairs = np.random.default_rng(0).integers(arcs // 10, size=(arcs, 2)).tolist()
    path = folder / "table.csv"
    print(f"Median CPU seconds to read {arcs:,} arcs among {arcs // 10:,} nodes")
    print(f"{'':26}{'this tree':>10}{commit:>10}{'ratio':>8}")
    for name, (header, row, in_memory) in TABLES.items():
        path.write_text("\n".join([header, *(row.format(*pair) for pair in pairs)]), "utf-8")
        ours, theirs = [], []
        for _ in range(5):
            ours.append(time_one_read(ROOT / "src", path, in_memory))
            theirs.append(time_one_read(folder / "src", path, in_memory))
        new, old = statistics.median(ours), statistics.median(theirs)
        ratio = np.median(np.divide(ours, theirs))  # of each pair, since a machine's speed drifts
        print(f"{name:26}{new:10.2f}{old:10.2f}{ratio:8.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n\n")[0])
    parser.add_argument("--arcs", type=int)
    parser.add_argument("--formats", action="store_true", help="each at two sizes, ten times apart")
    parser.add_argument("--against", metavar="COMMIT", help="time tables beside that commit")
    parser.add_argument("--nodes", type=int, default=1_000_000)
    parser.add_argument("--delimiter", choices=DELIMITERS, default="space")
    options = parser.parse_args()
    delimiter = DELIMITERS[options.delimiter]
    with tempfile.TemporaryDirectory() as folder:
        if options.against:
            return compare_commits(Path(folder), options.against, options.arcs or 1_000_000)
        if options.formats:
            return compare_formats(Path(folder), options.arcs or 10_000)
        path = Path(folder) / "arcs.txt"
        report(write, path, delimiter, options.nodes, options.arcs or 10_000_000)
        ratio = report(load, path) / report(read_csv, path, delimiter)
    print(f"Loading takes {ratio:.1f} times the CPU time of a bare pandas.read_csv.")


if __name__ == "__main__":
    main()
