"""The commands that take a graph and print a few facts."""

from argparse import Namespace

import numpy as np

from lofa.environments.diffusion import MODELS, simulator
from lofa.errors import refuse_unknown
from lofa.experiment.cell import Key, simulate
from lofa.experiment.runner import MAX_PLAYS, Played
from lofa.experiment.yardstick import Yardstick
from lofa.learners.traits import cut_short, short_horizon_warning
from lofa.networks.build import DIFFUSION, build_network
from lofa.networks.network import Network
from lofa_extras.cli.output import facts_of, progress, remark, show
from lofa_extras.learners.registry import resolve
from lofa_extras.reading.read import READING, read_edges
from lofa_extras.reading.sources import file_or_dataset
from lofa_extras.reading.unpack import shown_name


def load_graph(options: Namespace) -> Network:
    refuse_unknown(options.model, MODELS, "--model")
    values = vars(options)
    file = file_or_dataset(options.graph)
    with progress(f"Reading {shown_name(file)}"):
        edges = read_edges(file, **{name: values[name] for name in READING})
        network, summary = build_network(edges, **{name: values[name] for name in DIFFUSION})
    remark(summary)
    return network


def info(options: Namespace) -> None:
    network = load_graph(options)
    out_degrees = np.bincount(network.sources, minlength=network.n)
    in_degrees = np.bincount(network.targets, minlength=network.n)
    facts = {
        "nodes": network.n,
        "arcs": len(network.sources),
        "isolated_nodes": int((out_degrees + in_degrees == 0).sum()),
        "max_out_degree": int(out_degrees.max()),
        "max_in_degree": int(in_degrees.max()),
        "mean_probability": float(network.probabilities.mean()) if len(network.sources) else None,
        "sha256": network.digest(),
    }
    show(options, facts)


def spread(options: Namespace) -> None:
    network, labels = load_graph(options), list(dict.fromkeys(options.seeds))
    sets, samples = np.array([network.indices(labels)], np.int32), options.samples
    play = simulator(network, options.model, np.random.SeedSequence(options.seed)).play
    sizes, counts = np.arange(network.n + 1), np.zeros(network.n + 1, np.int64)
    with progress("Sampling", samples, " samples") as bar:
        for done in range(0, samples, MAX_PLAYS):
            spreads = play(sets, min(MAX_PLAYS, samples - done))
            counts += np.bincount(spreads, minlength=len(counts))
            bar.update(len(spreads))
    mean = float(np.average(sizes, weights=counts))
    variance = float(np.average((sizes - mean) ** 2, weights=counts))
    stderr = (variance / (samples - 1)) ** 0.5 if samples > 1 else None
    show(options, {"seed_set": labels, "samples": samples, "mean": mean, "stderr": stderr})


def run(options: Namespace) -> None:
    name, learner = resolve(options.algorithm)
    network, key = load_graph(options), Key(name, options.k, options.horizon, options.seed)
    with progress(name, key.horizon) as bar:

        def advance(labels: list[str], played: Played) -> None:
            bar.update(len(played.raw))

        cell = simulate(network, options.model, learner, key, watch=advance)
    if cut_short(learner, network.n, key.k, key.horizon, cell.explore_rounds):
        remark(f"lofa: warning: {short_horizon_warning(name, key.k, key.horizon)}")
    show(options, facts_of(cell))


def greedy(options: Namespace) -> None:
    network = load_graph(options)
    with progress("Running offline greedy"):
        found = Yardstick.measure(network, options.model, options.k, options.seed)
    facts = {"seed_set": found.seed_set, "samples": found.samples}
    show(options, facts | {"mean": found.value * network.n, "stderr": found.stderr * network.n})
