"""A result's recipe: the rule, options and code that made it, and the content of its inputs.

The recipe is stored beside the result. The result is current exactly when that recipe is the one
that would be used now. docs/reruns.md describes this for users.
"""

import json
import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from lofa.errors import LofaError
from lofa.files import atomic_write
from lofa_workflow.formatting import listed
from lofa_workflow.jobs import digests, libraries, places
from lofa_workflow.jobs.listings import Lister
from lofa_workflow.jobs.places import KERNEL_BUILD, SOURCE
from lofa_workflow.jobs.stamps import Stamp, stamp
from lofa_workflow.studies.study import Setting

FORMAT, VERSION = "lofa-recipe", 2
# Each part maps names to digests. Version 1 lacks the last three.
PARTS = ("rule", "code", "files", "libraries", "inputs", "imports", "listings", "wrote")
FIGURE = re.compile(r"(.*/)?figures/([^/]+/[^/]+(?<!\.npz))")
NO_SETTINGS = {"recipes": "what made the cells"}  # an option that no config has
MISSING = "there was no result file"
NO_RECIPE = "the result had no recipe: it came from git, an older lofa or a job that failed"
Recipe = dict[str, Any]


class Job(NamedTuple):
    """What a rule asks of one job."""

    rule: str
    rule_digest: str | None  # None where the rules are not at hand, as outside Snakemake
    options: Callable[[], dict[str, Any]]
    results: list[str]  # the inputs that have recipes of their own
    files: list[str]  # the other inputs, such as a graph file
    outputs: list[str]
    listing: Lister
    temporary: tuple[str, ...] = ()  # those of `files` that Snakemake deletes after their use


def path_of(result: str) -> str:
    """A recipe lies beside its result, except that the folder of figures holds only figures."""
    if figure := FIGURE.fullmatch(result):
        result = f"{figure[1] or ''}results/{figure[2]}"
    return f"{result}.recipe.json"


def code_name(path: str) -> str:
    return "../setup.py" if path == KERNEL_BUILD else path.removeprefix(f"{SOURCE}/")


def code_path(name: str) -> str:
    return os.path.normpath(f"{SOURCE}/{name}")


def stored(result: str) -> Recipe | None:
    return read(path_of(result))


def read(path: str) -> Recipe | None:
    return _read(path, stamp(path))


@cache
def _read(path: str, _: Stamp | None) -> Recipe | None:
    """A recipe that is damaged, or of a newer format, is as good as none."""
    try:
        recipe: Recipe = json.loads(Path(path).read_bytes())
        if recipe["version"] == 1:
            recipe |= {"imports": {}, "listings": {}, "wrote": {}}
        known = recipe["format"] == FORMAT and recipe["version"] in (1, VERSION)
        whole = all(isinstance(recipe[part], dict) for part in (*PARTS, "options"))
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return recipe if known and whole else None


def save(result: str, job: Job, parts: Recipe) -> None:
    """`parts` has `options` and all PARTS but `rule`. Its `inputs` are named by their paths."""
    recipe: Recipe = {"format": FORMAT, "version": VERSION, "rule": {job.rule: job.rule_digest}}
    recipe |= parts
    recipe["inputs"] = {_input_name(path, result): was for path, was in parts["inputs"].items()}
    if earlier := stored(result):  # other jobs' recipes may rest on what the earlier run wrote
        left = {name: was for name, was in earlier["wrote"].items() if digests.of_file(name) == was}
        recipe["wrote"] = left | parts["wrote"]
    recipe["declared"] = list(map(places.name_of, job.files))
    if any(name.startswith("/") for name in [*parts["files"], *recipe["declared"]]):
        recipe["made_in"] = str(Path.cwd())
    recipe["sha256"] = digests.of_file(result)
    with atomic_write(Path(path_of(result)), durable=False) as file:  # a lost one only reruns
        file.write(json.dumps(recipe, indent=1).encode() + b"\n")


def _input_name(path: str, result: str) -> str:
    folder = result.rpartition("/")[0]
    if path.startswith(f"{folder}/"):  # a table has thousands of these, and relpath is slow
        return path.removeprefix(f"{folder}/")
    return os.path.relpath(path, folder or ".")


class Check:
    """Tells what is stale. It looks at each file once, so make a new one after a change.

    While cells run, one may be writing a file that they share. Only its recipe will say so, once
    it has ended. So a check `among_cells` leaves out the user's files.
    """

    def __init__(self, job_of: Callable[[str], Job | None], among_cells: bool = False) -> None:
        self._job_of = job_of
        self._among_cells = among_cells
        self.why_stale = cache(self._why_stale)
        self._digest = cache(digests.of_file)
        self._code_digest = cache(lambda name: digests.of_file(code_path(name)))
        self._matches = cache(lambda listing, pattern: listing(pattern))

    def require(self, results: Iterable[str]) -> None:
        for result in results:
            if why := self.why_stale(result):
                raise LofaError(f"{result} is out of date: {why}. Run the same command again.")

    def _why_stale(self, result: str) -> str:
        """Return words that follow "because", or "" if the result is current."""
        if self._digest(result) is None:
            return MISSING
        recipe, job = stored(result), self._job_of(result)
        if not recipe or not job:
            return NO_RECIPE
        if recipe["version"] < VERSION:
            return "an older lofa made the result"
        if recipe["libraries"].get("Python") != libraries.version("Python"):
            return "the version of Python changed"  # and with it the digest of all code
        changed = _changed_options(recipe["options"], job.options())
        if changed := changed or list(self._changes(recipe, job)):
            return f"{listed(changed, most=4)} changed"
        if why := self._why_inputs_differ(result, recipe, job):
            return why
        return "" if self._digest(result) == recipe.get("sha256") else f"{result} was replaced"

    def _changes(self, recipe: Recipe, job: Job) -> Iterator[str]:
        """Name the rule, code, files and libraries that are not as the recipe has them."""
        if job.rule_digest and recipe["rule"] != {job.rule: job.rule_digest}:
            yield f"the rule {job.rule}"
        for name, digest in recipe["code"].items():
            if self._code_digest(name) != digest:
                shown = places.name_of(code_path(name))
                yield name if shown.startswith("/") else shown
        if not self._among_cells:
            yield from self._changed_files(recipe, job)
        versions = recipe["libraries"]
        upgraded = [name for name in versions if libraries.version(name) != versions[name]]
        yield from (f"the version of {name}" for name in upgraded)
        for module, was in recipe["imports"].items():
            if not upgraded and libraries.identity(module) != was:
                yield f"what `import {module}` finds"

    def _changed_files(self, recipe: Recipe, job: Job) -> Iterator[str]:
        used_up = tuple(f"{places.name_of(path)}/" for path in job.temporary if not stamp(path))
        for name, digest in recipe["files"].items():
            changed = self._file_changed(name, digest, recipe.get("made_in"))
            if changed and not f"{name}/".startswith(used_up):
                yield name
        for pattern, names in recipe["listings"].items():
            came_or_went = set(self._matches(job.listing, pattern)).symmetric_difference(names)
            changed = any(name not in self._written for name in came_or_went)
            if changed and not pattern.startswith(used_up):
                yield f"the list of files {pattern}"

    def _file_changed(self, name: str, digest: str | None, made_in: str | None) -> bool:
        found = {self._digest(place) for place in places.places_of(name, made_in)} - {None}
        if found == {digest} - {None}:
            return False
        left_by_a_job = self._written.get(name, set())
        return self._digest(places.absolute(name)) not in left_by_a_job

    @cached_property
    def _written(self) -> dict[str, set[str | None]]:
        """The states in which jobs have left their own files. Cells may share one, as a cache."""
        states: dict[str, set[str | None]] = {}
        for path in Path("results").rglob("*.recipe.json"):
            recipe = read(str(path))
            for name, digest in recipe["wrote"].items() if recipe else ():
                states.setdefault(name, set()).add(digest)
        return states

    def _why_inputs_differ(self, result: str, recipe: Recipe, job: Job) -> str:
        for source in job.results:
            if why := self.why_stale(source):
                return f"{source} was missing" if why == MISSING else why
            digest = recipe["inputs"].get(_input_name(source, result))
            if digest is None:
                return f"it now reads {source}"
            if digest != self._digest(source):
                return f"{source} changed"
        declared, made_in = recipe.get("declared", []), recipe.get("made_in")
        known = {place for name in declared for place in places.places_of(name, made_in)}
        for file in job.files:
            if places.absolute(file) not in known:
                return f"it now reads {file}"
        if len(recipe["inputs"]) > len(set(job.results)) or len(declared) > len(job.files):
            return "it now has fewer inputs"
        return ""


def _changed_options(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    if old.get("trace"):  # a spare trace does no harm, so a longer horizon reruns nothing
        new = new | {"trace": True}
    if _text(old) == _text(new):
        return []
    keys = [key for key in old | new if _text(old.get(key)) != _text(new.get(key))]
    if keys == ["config"] and all(isinstance(each.get("config"), dict) for each in (old, new)):
        return _changed_options(old["config"], new["config"])
    return [NO_SETTINGS.get(key, f"the setting `{key}`") for key in keys]


def _text(value: Any) -> str:
    """Python would call 1, 1.0 and True the same, and NaN not itself."""
    return json.dumps(value)


def why_problem_is_stale(setting: Setting) -> str:
    """Tell without Snakemake whether a setting's stored network, or task, is out of date."""
    options_by_name = {
        "task.json": {"task": setting.task},
        "graph.npz": setting.graph,
        "community.npz": setting.community or {},
        "network.npz": setting.diffusion,
    }
    jobs: dict[str, Job] = {}
    inputs: list[str] = []
    for path in setting.prepared_paths():
        options = options_by_name[path.name].copy
        # Without the rules, nothing tells their files from others, so a listing counts as it was.
        listing = (stored(str(path)) or {}).get("listings", {}).get
        jobs[str(path)] = Job("", None, options, inputs, [], [str(path)], listing)
        inputs = [str(path)]
    return Check(jobs.get).why_stale(str(setting.problem_path))
