"""The yardstick that regret is measured against, and its file: on a network, the greedy set."""

from contextlib import chdir
from pathlib import Path
from typing import Any, NamedTuple, Self

from lofa import extras
from lofa.experiment.greedy import greedy
from lofa.files import load_record, save_record
from lofa.networks.network import Network

FORMAT = ("lofa-greedy", 2)  # version 2 added `kind`, which only an optimum needs


class Yardstick(NamedTuple):
    network: str  # its digest
    model: str
    n: int
    k: int
    seed_set: list[str]
    value: float  # its mean reward, a fraction of n
    stderr: float
    samples: int
    kind: str = "greedy"  # or "optimum", which some tasks know

    @classmethod
    def measure(cls, network: Network, model: str, k: int, seed: int = 0, order: Any = ()) -> Self:
        arms, value, stderr, samples = greedy(network, model, k, seed, order)
        labels = [network.labels[arm] for arm in arms]
        return cls(network.digest(), model, network.n, k, labels, value, stderr, samples)

    def save(self, path: Path) -> None:
        meta, version = self._asdict(), FORMAT[1]
        if self.kind == "greedy":
            del meta["kind"]
            version = 1
        save_record(path, FORMAT[0], version, meta, {})

    @classmethod
    def load(cls, path: Path) -> "Yardstick":
        return cls(**load_record(path, *FORMAT)[0])


def write_yardstick(problem: Path, output: Path, *larger: Path, model: str, k: int) -> None:
    """Find the set that regret is measured against, on the network or task in `problem`.

    `larger` may be the file of this or a larger k, whose first k nodes are the set. It saves time.
    """
    known = Yardstick.load(larger[0]) if larger else None
    if model == "task":
        with chdir(Path.cwd()):  # and back there afterwards, since the task may change the folder
            yardstick = extras.load("tasks").load_yardstick(problem, k)
    elif known and known.k == k:
        yardstick = known
    else:
        network = Network.load(problem)
        order = network.indices(known.seed_set) if known else []
        yardstick = Yardstick.measure(network, model, k, order=order)
    yardstick.save(output)
