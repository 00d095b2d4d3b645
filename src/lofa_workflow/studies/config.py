"""Turn `config/<study>.yaml` into a Study, refusing by name whatever could not run."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from lofa import extras
from lofa.environments.diffusion import DEFAULT_MODEL, MODELS
from lofa.errors import LofaError, refuse_unknown, whole_number, within
from lofa.experiment.runner import MAX_ROUNDS, MAX_TRACED_ROUNDS
from lofa.learners.registry import LEARNERS
from lofa.networks.build import SCHEMES
from lofa.networks.datasets import DATASETS
from lofa_workflow.studies.config_file import overridden, read_config
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.source import refuse_large_k
from lofa_workflow.studies.study import Algorithm, Setting, Study, refuse_many_cells


def load_study(name: str, configs: Path = Path("config"), results: Path = Path("results")) -> Study:
    path = located(configs / f"{name}.yaml")
    config = read_config(path, configs)
    with within(path):
        return study_from(results / name, config)


def load_study_at(folder: Path) -> Study:
    """Return the study whose results lie in `folder`."""
    return load_study(folder.name, results=folder.parent)


def study_from(folder: Path, config: dict[str, Any]) -> Study:
    ks = _numbers(config["k"], "k")
    horizons, seeds = config["horizons"], config["seeds"]
    if isinstance(horizons, dict):
        keys = "from", "to", "step"
        first, last, step = (whole_number(horizons[key], f"horizons.{key}") for key in keys)
        if last < first:
            raise LofaError(f"horizons.to is {last}, but must be at least horizons.from, {first}.")
        horizons = range(first, last + 1, step)
    if not isinstance(seeds, list):
        seeds = range(whole_number(seeds, "seeds"))
    entries = config["algorithms"]
    learners = {name: Algorithm.named(name) for name in entries if str(name) in LEARNERS}
    if len(learners) < len(entries):  # not just the paper's learners, each named once
        with within("algorithms"):
            learners = extras.load("read_algorithms")(entries)
    refuse_many_cells(len(learners) * len(ks) * len(horizons) * len(seeds))
    horizons = _numbers(horizons, "horizons", most=MAX_ROUNDS)
    seeds = _numbers(seeds, "seeds", least=0)

    reward_horizon = config.get("reward_horizon")
    if reward_horizon is None:
        reward_horizon = horizons[-1]
    elif (reward_horizon := whole_number(reward_horizon, "reward_horizon")) not in horizons:
        raise LofaError(f"reward_horizon is {reward_horizon}, but must be one of the horizons.")
    whole_number(reward_horizon, "reward_horizon (by default the longest)", most=MAX_TRACED_ROUNDS)

    settings = [
        _setting(folder, variant, overridden(config, changes), ks[-1])
        for variant, changes in config.get("variants", {"": {}}).items()
    ]
    grid = ks, horizons, seeds, reward_horizon, config.get("shuffle", False)
    return Study(folder.name, folder, config, settings, learners, *grid)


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
        task = extras.load("task_registry").task_of(config, largest_k)
        return Setting(variant, study / variant, {}, None, {}, *task)
    return _network_setting(study, variant, config, largest_k)


def _network_setting(study: Path, variant: str, config: dict[str, Any], largest_k: int) -> Setting:
    graph, community = dict(config["graph"]), config.get("community")
    if sum(key in graph for key in ("dataset", "file", "url")) != 1:
        raise LofaError("graph needs exactly one of the keys dataset, file and url.")
    if "sha256" in graph and "url" not in graph:
        raise LofaError("graph.sha256 checks a download, so it needs graph.url. Remove it.")
    if "file" in graph:
        graph["file"] = str(located(graph["file"]))
        if not Path(graph["file"]).is_file():
            raise LofaError(f"graph.file: there is no {graph['file']}, seen from {Path.cwd()}.")
    if "columns" in graph:
        graph["columns"] = list(map(str, graph["columns"]))
    if community:
        community = community | {"containing": str(community["containing"])}
        refuse_large_k(largest_k, community.get("nodes", largest_k))

    model, probability = config.get("model", DEFAULT_MODEL), config.get("probability")
    if isinstance(probability, str) and re.fullmatch(r"0?\.\d+|0|1(\.0*)?", probability):
        probability = float(probability)
    refuse_unknown(graph.get("dataset"), DATASETS, "graph.dataset")
    if "format" in graph:
        extras.load("sources").check_format(graph["format"])
    refuse_unknown(model, MODELS, "model")
    if isinstance(probability, str) or (probability and math.isnan(probability)):
        refuse_unknown(str(probability), [*SCHEMES, "a number from 0 to 1"], "probability")
    diffusion = {"model": model, "directed": config.get("directed"), "probability": probability}
    diffusion["trivalency_seed"] = int(config.get("trivalency_seed", 0))
    return Setting(variant, study / variant, graph, community, diffusion)
