"""Run a learner on a graph, or on a function of the user's."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, Unpack

from lofa.environments.diffusion import DEFAULT_MODEL, simulator
from lofa.errors import LofaError, whole_number
from lofa.experiment import greedy as offline
from lofa.experiment import runner
from lofa.experiment.cell import Key
from lofa.learners.horizons import cut_short, short_horizon_warning
from lofa.learners.protocol import Learner
from lofa_extras.learners.registry import resolve
from lofa_extras.library.graphs import Reading, network_of
from lofa_extras.library.result import Result, result_of
from lofa_extras.library.rounds import Recorder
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
    **reading: Unpack[Reading],
) -> Result:
    """Choose up to k nodes a round for `horizon` rounds, on a NetworkX graph or a graph file.

    `algorithm` is a name such as "lofa", "etcg", "dart" or "thompson", or a learner of your own.
    `probability` is a number, "weighted-cascade", "trivalency" or "column". By default it is the
    edges' `probability` or `weight`, or else 0.1.
    """
    key, learner = identify(algorithm, k, horizon, seed)
    network, nodes = network_of(graph, model, directed, probability, trivalency_seed, reading)
    play = simulator(network, model, key.streams()[0]).play
    return result_of(key, _run(key, learner, network.n, (0, network.n), play), nodes, network.n)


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
    """Call `reward` `horizon` times, each time with a list of up to k of the `items`.

    It may be noisy, and must return a number within `bounds`. If it fails, or Ctrl-C stops the
    run, the exception's `rounds` is a DataFrame of the sets and rewards so far.
    """
    if not callable(reward):
        raise LofaError(f"reward is {reward!r:.60}, but must be a function of a list of items.")
    key, learner = identify(algorithm, k, horizon, seed)
    arms = Items(items, bounds)
    with Recorder(arms, reward) as play:
        outcome = _run(key, learner, len(arms.labels), arms.bounds, play)
    return result_of(key, outcome, arms.labels)


def greedy(
    graph: Any,
    *,
    k: int,
    seed: int = 0,
    directed: bool | None = None,
    probability: float | str | None = None,
    model: str = DEFAULT_MODEL,
    trivalency_seed: int = 0,
    **reading: Unpack[Reading],
) -> GreedySet:
    """Return the offline greedy set. A run's regret is `horizon * value - cumulative_reward`."""
    network, nodes = network_of(graph, model, directed, probability, trivalency_seed, reading)
    found = offline.greedy(network, model, whole_number(k, "k"), whole_number(seed, "seed", 0))
    return GreedySet([nodes[arm] for arm in found.arms], found.value, found.stderr)


def identify(algorithm: str | Learner, k: int, horizon: float, seed: int) -> tuple[Key, Learner]:
    name, learner = resolve(algorithm)
    sizes = whole_number(k, "k"), whole_number(horizon, "horizon")
    return Key(name, *sizes, whole_number(seed, "seed", 0)), learner


def _run(
    key: Key, learner: Learner, n: int, bounds: tuple[float, float], play: runner.Play
) -> runner.Outcome:
    problem = runner.Problem(n, key.k, key.horizon, bounds)
    outcome = runner.run(learner, problem, play, key.streams()[1], keep_trace=True)
    if cut_short(learner, n, key.k, key.horizon, outcome.explore_rounds):
        advice = short_horizon_warning(key.algorithm, key.k, key.horizon)
        warnings.warn(f'{advice} For up to 1,000 rounds, try "frugal".', stacklevel=3)
    return outcome
