"""Run a learner on a graph, or on a function of the user's."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Unpack

import numpy as np

from lofa.environments.diffusion import DEFAULT_MODEL, simulator
from lofa.errors import LofaError, whole_number
from lofa.experiment import greedy as offline
from lofa.experiment import runner
from lofa.experiment.cell import Key
from lofa.learners.protocol import Learner, Rewards
from lofa.learners.traits import cut_short, short_horizon_warning
from lofa_extras.learners.registry import resolve
from lofa_extras.library.graphs import FileOptions, network_of
from lofa_extras.library.result import Result, result_of
from lofa_extras.library.rounds import attach_rounds
from lofa_extras.tasks.items import Item, Items


class GreedySet(NamedTuple):
    seed_set: list[Any]  # in the order chosen
    value: float  # its mean reward, a fraction of the nodes
    stderr: float  # of `value`


def run(
    graph: Any,
    algorithm: str | Learner = "lofa",
    *,
    k: int,
    horizon: float,
    seed: int = 0,
    directed: bool | None = None,
    probability: float | str | None = None,
    model: str = DEFAULT_MODEL,
    trivalency_seed: int = 0,
    **reading: Unpack[FileOptions],
) -> Result:
    """Learn which k nodes of a graph spread the furthest, and return a `Result`.

    In each round the learner picks seed nodes, and sees only the fraction of all nodes that one
    simulated cascade from them activates. It warns if the horizon ended its exploration.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, a pandas table of edges, a matrix, a graph file, or a
        dataset's name such as "karate". See docs/networks.md.
    algorithm
        A learner's name, such as "lofa", "etcg", "dart", "thompson" or "frugal", or a learner of
        your own (see `Batch`). The default needs thousands of rounds, and "frugal" only tens.
    k
        The most seed nodes in a round.
    horizon
        The number of rounds.
    seed
        The random seed. The same one gives the same result.
    directed
        Whether an edge is one arc or two. By default as the graph declares, or else one.
    probability
        Each arc's chance to pass the cascade on: a number, "weighted-cascade", "trivalency" or
        "column". By default the edges' `probability` or `weight`, or else 0.1.
    model
        "independent-cascade" or "linear-threshold".
    trivalency_seed
        The random seed from which "trivalency" draws its probabilities.
    **reading
        `format`, `encoding`, `header`, `columns` and `member`, for a file whose content does not
        tell them.

    Examples
    --------
    >>> import networkx as nx, lofa
    >>> star = nx.star_graph(["hub", "a", "b", "c", "d"])
    >>> lofa.run(star, "lofa", k=1, horizon=10_000, probability=0.5).seed_set
    ['hub']
    """
    key, learner = identify(algorithm, k, horizon, seed)
    network, nodes = network_of(graph, model, directed, probability, trivalency_seed, reading)
    play = simulator(network, model, key.streams()[0]).play
    return _run(key, learner, play, nodes, (0, network.n), unit=network.n)


def maximize(
    reward: Callable[[list[Item]], float],
    items: Iterable[Item],
    algorithm: str | Learner = "lofa",
    *,
    k: int,
    horizon: float,
    seed: int = 0,
    bounds: tuple[float, float] = (0, 1),
) -> Result:
    """Learn which k items give a noisy function its highest value, and return a `Result`.

    If the function fails, or Ctrl-C stops the run, the exception's `rounds` is a DataFrame of the
    sets and rewards so far.

    Parameters
    ----------
    reward
        Called once a round with a list of up to k items. It returns a number within `bounds`.
    items
        Distinct, hashable labels.
    algorithm
        A learner's name, such as "lofa", "etcg", "dart", "thompson" or "frugal", or a learner of
        your own (see `Batch`). The default needs thousands of rounds, and "frugal" only tens.
    k
        The most items in a round.
    horizon
        The number of rounds.
    seed
        The learner's random seed.
    bounds
        The least and the greatest possible reward.

    Examples
    --------
    >>> import lofa
    >>> clicks = {"news": 30, "sport": 20, "travel": 10, "games": 5}
    >>> def total(chosen):
    ...     return sum(clicks[name] for name in chosen)
    >>> lofa.maximize(total, clicks, k=2, horizon=1_000, bounds=(0, 50)).seed_set
    ['news', 'sport']
    """
    if not callable(reward):
        raise LofaError(f"reward is {reward!r:.60}, but must be a function of a list of items.")
    key, learner = identify(algorithm, k, horizon, seed)
    arms = Items(items, bounds)
    batches, rewards = list[tuple[runner.Sets, int]](), list[float]()

    def play(sets: runner.Sets, repeats: int) -> Rewards:
        batches.append((sets.copy(), repeats))
        for chosen in arms.plays(sets, repeats):
            rewards.append(arms.checked(reward(chosen), chosen))
        return np.array(rewards[-len(sets) * repeats :])

    try:
        return _run(key, learner, play, arms.labels, arms.bounds)
    except BaseException as error:
        attach_rounds(error, (items for each in batches for items in arms.plays(*each)), rewards)
        raise


def greedy(
    graph: Any,
    *,
    k: int,
    seed: int = 0,
    directed: bool | None = None,
    probability: float | str | None = None,
    model: str = DEFAULT_MODEL,
    trivalency_seed: int = 0,
    **reading: Unpack[FileOptions],
) -> GreedySet:
    """Choose k nodes by offline greedy, which sees the whole graph.

    It returns the `seed_set`, its mean reward `value` as a fraction of the nodes, and the `stderr`
    of that. A run's regret is `horizon * value - cumulative_reward`.

    Parameters
    ----------
    graph
        A NetworkX or igraph graph, a pandas table of edges, a matrix, a graph file, or a
        dataset's name such as "karate". See docs/networks.md.
    k
        How many nodes to choose.
    seed
        The random seed of the samples that choose and value the set.
    directed
        Whether an edge is one arc or two. By default as the graph declares, or else one.
    probability
        Each arc's chance to pass the cascade on: a number, "weighted-cascade", "trivalency" or
        "column". By default the edges' `probability` or `weight`, or else 0.1.
    model
        "independent-cascade" or "linear-threshold".
    trivalency_seed
        The random seed from which "trivalency" draws its probabilities.
    **reading
        `format`, `encoding`, `header`, `columns` and `member`, for a file whose content does not
        tell them.

    Examples
    --------
    The hub and half of its four neighbours are 3 of the 5 nodes:

    >>> import networkx as nx, lofa
    >>> best = lofa.greedy(nx.star_graph(["hub", "a", "b", "c", "d"]), k=1, probability=0.5)
    >>> best.seed_set, round(best.value, 2)
    (['hub'], 0.6)
    """
    network, nodes = network_of(graph, model, directed, probability, trivalency_seed, reading)
    found = offline.greedy(network, model, whole_number(k, "k"), whole_number(seed, "seed", 0))
    return GreedySet([nodes[arm] for arm in found.arms], found.value, found.stderr)


def identify(algorithm: str | Learner, k: int, horizon: float, seed: int) -> tuple[Key, Learner]:
    name, learner = resolve(algorithm)
    sizes = whole_number(k, "k"), whole_number(horizon, "horizon")
    return Key(name, *sizes, whole_number(seed, "seed", 0)), learner


def _run(
    key: Key, learner: Learner, play: runner.Play, labels: Sequence[Any], bounds: Any, unit: int = 1
) -> Result:
    problem = runner.Problem(len(labels), key.k, key.horizon, bounds)
    outcome = runner.run(learner, problem, play, key.streams()[1], keep_trace=True)
    if cut_short(learner, problem.n, key.k, key.horizon, outcome.explore_rounds):
        advice = short_horizon_warning(key.algorithm, key.k, key.horizon)
        warnings.warn(f'{advice} For up to 1,000 rounds, try "frugal".', stacklevel=3)
    return result_of(key, outcome, labels, unit)
