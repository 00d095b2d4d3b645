"""A study: its learners, its settings, its grid of cells, and where their files lie."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from lofa.errors import LofaError
from lofa.experiment.cell import TASK, Key
from lofa.extras import load, load_function
from lofa.learners.protocol import Learner
from lofa.learners.registry import import_path, short_name
from lofa_workflow.studies.search_paths import located, located_function

MAX_CELLS = 1_000_000  # far more jobs than Snakemake can plan


@dataclass(frozen=True)
class Algorithm:
    """One learner with one value for each parameter."""

    shown: str  # in the `algorithm` column; any text
    path: str  # the function's import path
    parameters: dict[str, Any] = field(default_factory=dict)
    depends_on: tuple[str, ...] = ()  # files that it reads where no recipe can see it
    use: str = field(default="", compare=False)  # as the config has it

    @classmethod
    def named(cls, algorithm: str) -> "Algorithm":
        return cls(short_name(algorithm), located_function(import_path(algorithm)))

    def learner(self) -> Learner:
        return partial(load_function(self.path), **self.parameters)


@dataclass(frozen=True)
class Setting:
    """One network and model, or one task. A study has one, or one for each of its variants."""

    variant: str  # "" in a study without variants
    folder: Path
    graph: dict[str, Any]
    community: dict[str, Any] | None
    diffusion: dict[str, Any]  # model, directed, probability and trivalency_seed
    task: str | None = None  # its import path; the three above are then empty

    @property
    def model(self) -> str:
        return TASK if self.task else str(self.diffusion["model"])

    @property
    def description(self) -> str:
        """What a task's docstring says of it. This loads the task's code."""
        return str(load("task_registry").description_of(self.task)) if self.task else ""

    @property
    def network_path(self) -> Path:
        return self.folder / "network.npz"

    @property
    def problem_path(self) -> Path:
        """The file that its cells and yardsticks read."""
        return self.folder / "task.json" if self.task else self.network_path

    def prepared_paths(self) -> list[Path]:
        """Return the files that lead to `problem_path`, in order, and that file."""
        if self.task:
            return [self.problem_path]
        names = ["graph", "community", "network"] if self.community else ["graph", "network"]
        return [self.folder / f"{name}.npz" for name in names]

    @property
    def greedy_order_path(self) -> Path:
        """Greedy's set for the study's largest k, which holds those for the others."""
        return self.folder / "greedy" / "order.npz"

    def greedy_path(self, k: int) -> Path:
        return self.folder / "greedy" / f"k{k}.npz"

    def cell_path(self, key: Key) -> Path:
        return self.folder / "runs" / f"{key}.npz"


@dataclass(frozen=True)
class Study:
    name: str
    folder: Path
    config: dict[str, Any]  # as written, with `extends` filled in
    settings: list[Setting]
    learners: dict[str, Algorithm]  # by the name in their cells' paths
    ks: list[int]
    horizons: list[int]
    seeds: list[int]
    reward_horizon: int
    shuffle: bool = False
    style: Path | tuple[Path, ...] | None = None  # for matplotlib; several are applied in order

    @property
    def cell_count(self) -> int:
        sizes = map(len, (self.settings, self.learners, self.ks, self.horizons, self.seeds))
        return math.prod(sizes)

    @property
    def names(self) -> dict[str, str]:
        """The `algorithm` column's name for each name in a path."""
        return {name: algorithm.shown for name, algorithm in self.learners.items()}

    def setting(self, variant: str | None) -> Setting:
        for setting in self.settings:
            if setting.variant == (variant or ""):
                return setting
        folders = ", ".join(str(each.folder) for each in self.settings)
        raise LofaError(f"{self.folder / (variant or '')} has no cells. They lie in {folders}.")

    def grid(self) -> Iterator[Key]:
        for key in product(self.learners, self.ks, self.horizons, self.seeds):
            yield Key(*key)

    def algorithm(self, name: str) -> Algorithm:
        """Return the learner of a cell's path. It may be one of ours that the study lacks."""
        try:
            return self.learners.get(name) or Algorithm.named(name)
        except LofaError:
            fix = f"In a cell's path, use one of {', '.join(self.learners)}."
            raise LofaError(f"the study {self.name} has no learner {name!r}. {fix}") from None

    def cell_options(self, setting: Setting, key: Key) -> dict[str, Any]:
        """Return the keyword arguments of `write_cell`."""
        algorithm = self.algorithm(key.algorithm)
        return {
            "model": setting.model,
            "learner": algorithm.path,
            "parameters": dict(sorted(algorithm.parameters.items())),
            "key": str(key),
            "trace": key.horizon == self.reward_horizon,
            "shuffle": self.shuffle,
        }

    def files_of_task(self, setting: Setting) -> list[str]:
        """Return the files that a setting's task is known to read: its own, and `depends_on`."""
        if not setting.task:
            return []
        return _known_files(setting.task, self.config.get("depends_on", []))

    def files_of_learner(self, name: str) -> list[str]:
        algorithm = self.algorithm(name)
        declared = [*self.config.get("depends_on", []), *algorithm.depends_on]
        return _known_files(algorithm.path, declared)

    def simulated_paths(self) -> Iterator[Path]:
        for setting in self.settings:
            yield from map(setting.greedy_path, self.ks)
            yield from map(setting.cell_path, self.grid())


def _known_files(import_path: str, declared: list[str]) -> list[str]:
    where = import_path.rpartition(":")[0]
    own_file = [where] if where.endswith(".py") else []
    return list(dict.fromkeys(str(located(path)) for path in [*own_file, *declared]))


def refuse_many_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise LofaError(f"{cells:,} cells are more than {MAX_CELLS:,}. Use fewer runs or horizons.")
