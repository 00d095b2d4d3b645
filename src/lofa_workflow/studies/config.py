"""Turn `config/<study>.yaml` into a Study, refusing by name whatever could not run."""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.environments.diffusion import DEFAULT_MODEL, MODELS
from lofa.errors import LofaError, refuse_unknown, whole_number, within
from lofa.experiment.runner import MAX_ROUNDS, MAX_TRACED_ROUNDS
from lofa.networks.build import SCHEMES
from lofa.networks.datasets import DATASETS
from lofa_workflow.studies.algorithms import listed_algorithms
from lofa_workflow.studies.checks import check_study
from lofa_workflow.studies.config_file import overridden, read_config
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.source import refuse_large_k
from lofa_workflow.studies.study import Setting, Study, refuse_many_cells
from lofa_workflow.studies.style import located_style

RANGE_KEYS = ("from", "to", "step")


def load_study(name: str, configs: Path = Path("config"), results: Path = Path("results")) -> Study:
    return checked_study(name, configs, results, check_study)


def load_study_at(folder: Path) -> Study:
    """Return the study whose results lie in `folder`."""
    return load_study(folder.name, results=folder.parent)


def checked_study(name: str, configs: Path, results: Path, check: Callable[[Study], None]) -> Study:
    path = located(configs / f"{name}.yaml")
    config = read_config(path, configs)
    with within(path):
        study = study_from(results / name, config)
        check(study)
    return study


def study_from(folder: Path, config: dict[str, Any]) -> Study:
    """It looks into no file that the config names. `check_study` does that."""
    ks = _numbers(config["k"], "k")
    with within("algorithms"):
        learners = listed_algorithms(config["algorithms"])
    variants = config.get("variants", {"": {}})
    _refuse_names_alike(variants)

    # Both may be ranges, which are counted before they are listed.
    all_horizons, all_seeds = _horizons(config["horizons"]), _seeds(config["seeds"])
    refuse_many_cells(math.prod(map(len, (variants, learners, ks, all_horizons, all_seeds))))
    horizons = _numbers(all_horizons, "horizons", most=MAX_ROUNDS)
    seeds = _numbers(all_seeds, "seeds", least=0)

    return Study(
        name=folder.name,
        folder=folder,
        config=config,
        learners=learners,
        ks=ks,
        horizons=horizons,
        seeds=seeds,
        reward_horizon=_reward_horizon(config.get("reward_horizon"), horizons),
        settings=[
            _setting(folder, variant, overridden(config, changes), ks[-1])
            for variant, changes in variants.items()
        ],
        shuffle=config.get("shuffle", False),
        style=located_style(config.get("style")),
    )


def _horizons(given: Any) -> Sequence[Any]:
    if not isinstance(given, dict):
        return list(given)
    first, last, step = (whole_number(given[key], f"horizons.{key}") for key in RANGE_KEYS)
    if last < first:
        raise LofaError(f"horizons.to is {last}, but must be at least horizons.from, {first}.")
    return range(first, last + 1, step)


def _seeds(given: Any) -> Sequence[Any]:
    return given if isinstance(given, list) else range(whole_number(given, "seeds"))


def _reward_horizon(given: Any, horizons: list[int]) -> int:
    horizon = horizons[-1] if given is None else whole_number(given, "reward_horizon")
    if horizon not in horizons:
        raise LofaError(f"reward_horizon is {horizon}, but must be one of the horizons.")
    return whole_number(horizon, "reward_horizon (by default the longest)", most=MAX_TRACED_ROUNDS)


def _refuse_names_alike(variants: Iterable[str]) -> None:
    """On macOS, two folders whose names differ only in case are one folder."""
    seen: dict[str, str] = {}
    for name in variants:
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise LofaError(
                f"the variants {other} and {name} differ only in case, so they would share a "
                "folder on macOS. Rename one."
            )


def _numbers(values: Iterable[Any], key: str, **limits: int) -> list[int]:
    numbers = [whole_number(value, f"an entry of {key}", **limits) for value in values]
    value, count = Counter(numbers).most_common(1)[0]
    if count > 1:
        raise LofaError(f"{key} lists {value} more than once. Keep one.")
    return sorted(numbers)


def _setting(study: Path, variant: str, config: dict[str, Any], largest_k: int) -> Setting:
    if ("graph" in config) == ("task" in config):
        where = f" of the variant {variant}" if variant else ""
        if "graph" in config:
            raise LofaError(f"graph and task{where} exclude each other. Keep one.")
        raise LofaError(f"the key 'graph'{where} is missing. Add it, or 'task' in its place.")
    if "task" in config:
        task = extras.load("task_registry").task_of(config)
        return Setting(variant, study / variant, {}, None, {}, task)
    return _network_setting(study, variant, config, largest_k)


def _network_setting(study: Path, variant: str, config: dict[str, Any], largest_k: int) -> Setting:
    graph, community = _graph(config["graph"]), config.get("community")
    if community:
        community = community | {"containing": str(community["containing"])}
        refuse_large_k(largest_k, community.get("nodes", largest_k))
    diffusion = {
        "model": config.get("model", DEFAULT_MODEL),
        "directed": config.get("directed"),
        "probability": _probability(config.get("probability")),
        "trivalency_seed": int(config.get("trivalency_seed", 0)),
    }
    refuse_unknown(diffusion["model"], MODELS, "model")
    return Setting(variant, study / variant, graph, community, diffusion)


def _graph(given: dict[str, Any]) -> dict[str, Any]:
    graph = dict(given)
    if len(graph.keys() & {"dataset", "file", "url"}) != 1:
        raise LofaError("graph needs exactly one of the keys dataset, file and url.")
    if "sha256" in graph and "url" not in graph:
        raise LofaError("graph.sha256 checks a download, so it needs graph.url. Remove it.")
    refuse_unknown(graph.get("dataset"), DATASETS, "graph.dataset")
    if "file" in graph:
        graph["file"] = str(located(graph["file"]))
    if "columns" in graph:
        graph["columns"] = list(map(str, graph["columns"]))
    if "format" in graph:
        extras.load("sources").check_format(graph["format"])
    return graph


def _probability(given: float | str | None) -> float | str | None:
    if isinstance(given, str) and re.fullmatch(r"0?\.\d+|0|1(\.0*)?", given):  # in quotes
        return float(given)
    if isinstance(given, str) or (given and math.isnan(given)):
        refuse_unknown(str(given), [*SCHEMES, "a number from 0 to 1"], "probability")
    return given
