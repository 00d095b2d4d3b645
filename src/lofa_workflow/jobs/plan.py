"""What the rules ask while Snakemake plans: which files a job reads, and whether it must run."""

import math
import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from lofa import extras
from lofa.errors import LofaError, as_key, spelling
from lofa.learners.registry import RANDOM_PLAY
from lofa.networks.network import Network
from lofa_workflow.jobs import recipes
from lofa_workflow.jobs.trace import stamp
from lofa_workflow.jobs.worker import print_traceback
from lofa_workflow.studies import results
from lofa_workflow.studies.search_paths import shipped
from lofa_workflow.studies.source import refuse_large_k
from lofa_workflow.studies.study import Setting, Study

# These must say that results were vouched for, so they are made again instead.
NEVER_VOUCHED = ("/provenance.json", "/overview.html")


class Job(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    signals: list[str]  # its folder `stale`, if it has outputs


@contextmanager
def exit_on_error() -> Iterator[None]:
    """End with an error's own message, which Snakemake would bury."""
    try:
        with spelling(as_key):
            yield
    except LofaError as error:
        sys.exit(f"lofa: {error}")
    except Exception as error:  # raised by a user's file as it is loaded
        print_traceback(error)
        sys.exit(1)


class Plan:
    """Snakemake reruns a job if an input is newer than an output. We make that say the truth.

    Each job has one more input, its study's folder `stale`. For a job whose recipe has changed,
    that folder is made newer than the outputs. For any other, it is marked `ancient`, as is each
    input that is newer only by accident, so that Snakemake disregards their times.
    """

    def __init__(self, ancient: Callable[[str], str], touching: Callable[[], bool]) -> None:
        self.check = recipes.Check(options_of)
        self.jobs: dict[str, Job] = {}  # by the path of their logs
        self.reasons: dict[str, str] = {}  # why each stale result is so
        self.vouched: list[str] = []
        self._ancient, self._touching = ancient, touching

    def inputs(self, rule: Any, wildcards: Any, named: dict[str, Any]) -> dict[str, Any]:
        """Note a job, and return its inputs as Snakemake must see them.

        Each of `named` is a path with wildcards, or a function of the wildcards that gives paths.
        """
        values = dict(wildcards.items())
        prefix = str(rule.log[0]).rpartition("logs/")[0]
        if prefix not in results.prefixes:
            results.prefixes.insert(0, prefix)
        outputs = [str(pattern).format_map(values) for pattern in rule.output]
        job = self.jobs[str(rule.log[0]).format_map(values)] = Job([], outputs, [])
        with exit_on_error():
            options = options_of(outputs[0]) if outputs else {}  # it refuses a wrong path
            given = {
                name: each(wildcards) if callable(each) else each.format_map(values)
                for name, each in named.items()
            }
            for path in (each for paths in given.values() for each in _as_list(paths)):
                job.inputs.append(prefix + path if results.is_result(prefix + path) else path)
            stale = self._judge(job, options)
        oldest = min(map(_time, outputs), default=math.inf)

        def seen(path: str) -> str:
            if not results.is_result(actual := prefix + path):
                actual = path = os.path.abspath(path) if prefix else path  # noqa: PTH100
            return self._ancient(path) if not stale and _time(actual) > oldest else path

        shown = {n: seen(p) if isinstance(p, str) else list(map(seen, p)) for n, p in given.items()}
        if outputs:
            signal = f".snakemake/lofa/{results.split(outputs[0])[1]}/stale"
            job.signals.append(_raised(prefix + signal, oldest if stale else math.inf))
            shown["stale"] = signal if stale else self._ancient(signal)
        return shown

    def outputs(self) -> list[str]:
        return [output for job in self.jobs.values() for output in job.outputs]

    def _judge(self, job: Job, options: dict[str, Any]) -> bool:
        """Tell whether the job must run, and note why."""
        why = next(filter(None, map(self.check.why_stale, job.outputs)), "")
        if job.outputs and not why and not recipes.covers(job.outputs[0], job.inputs):
            why = "it has a new input"
        if why and self._touching() and not job.outputs[0].endswith(NEVER_VOUCHED):
            for output in filter(os.path.exists, job.outputs):
                extras.load("vouch")(output, options, job.inputs)
                self.vouched.append(output)
            return False
        self.reasons |= dict.fromkeys(job.outputs if why else [], why)
        return bool(why)

    def simulated(self, name: str) -> list[str]:
        """Return a study's cells and greedy files, once every k is known to fit its network."""
        for each in study(name).settings:
            network = str(each.network_path)
            if not each.task and not self.check.why_stale(network):  # else building it checks k
                with exit_on_error():
                    key = f"config/{name}.yaml: k"
                    refuse_large_k(study(name).ks[-1], Network.load(Path(network)).n, key)
        return list(map(str, study(name).simulated_paths()))


def _as_list(paths: str | list[str]) -> list[str]:
    return [paths] if isinstance(paths, str) else paths


def _time(path: str) -> float:
    return found[2] / 1e9 if (found := stamp(path)) else math.inf


def _raised(folder: str, time: float) -> str:
    """Make the folder, and make it newer than `time`, however coarse the file system's clock."""
    if _time(folder) == math.inf:
        Path(folder).mkdir(parents=True, exist_ok=True)
    for step in (0.001, 2) if time < math.inf else ():
        if _time(folder) <= time:
            os.utime(folder, (time + step, time + step))
    return folder


def options_of(result: str) -> dict[str, Any]:
    if result.endswith("/provenance.json"):
        return _what_the_recipes_say(results.study_of(result))
    return results.options_of(result)


def _what_the_recipes_say(of: Study) -> dict[str, Any]:
    problems, made = [], [str(each) for each in of.simulated_paths()]
    for each in of.settings:
        paths = [f"{each.folder}/{name}.npz" for name in ("graph", "network", "community")]
        paths = [str(each.problem_path)] if each.task else paths[: 2 + bool(each.community)]
        made += paths
        found = [(recipes.stored(path) or {}).get("options", {}) for path in paths]
        graph, network = ({}, {}) if each.task else found[:2]
        diffusion = {key: network[key] for key in network if key[0] != "_"}
        facts = {"variant": each.variant, "description": each.description}
        problems.append(facts | {"graph": graph, "diffusion": diffusion})
    stored = [recipes.stored(path) or {} for path in [*made, f"{of.folder}/runs.csv"]]
    said: dict[str, Any] = {"vouched_for": sum("vouched" in recipe for recipe in stored)}
    for part in recipes.PARTS:
        entries = {entry for recipe in stored for entry in recipe.get(part, {}).items()}
        said[part] = dict(sorted(entries, key=str))
    return {"config": of.config, "problems": problems, "recipes": said}


def study(name: str) -> Study:
    with exit_on_error():
        return results.study(name)


def setting(folder: str) -> Setting:
    """Return the setting whose files lie in results/<folder>."""
    name, _, variant = folder.partition("/")
    with exit_on_error():
        return results.setting_of(study(name), variant)


def study_names(rules: Any) -> Iterator[str]:
    """Yield the studies, and warn of each config whose name cannot be a target."""
    folders = shipped() / "config", Path("config")
    configs = {path.name: path for folder in folders for path in folder.glob("[!.]*.y*ml")}
    for _, path in sorted(configs.items()):
        if _is_rule(rules, path.stem):
            print(f"lofa: {path} is ignored: a rule has that name. Rename it.", file=sys.stderr)
        elif not re.fullmatch(r"\w[\w.-]*\.yaml", path.name):
            print(f"lofa: {path} is ignored. Name it like my-study.yaml.", file=sys.stderr)
        else:
            yield path.stem


def _is_rule(rules: Any, name: str) -> bool:
    with suppress(Exception):  # Snakemake raises its own error for an unknown name
        return hasattr(getattr(rules, name), "output")
    return False


def has_ranking(name: str) -> bool:
    return len(study(name).settings) > 1 and RANDOM_PLAY in study(name).names.values()
