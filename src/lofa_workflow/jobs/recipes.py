"""A result's recipe: the code that made it, its options, and the content of its inputs.

The recipe is stored beside the result. The result is current exactly when that recipe is the one
that would be used now. docs/reruns.md describes this for users.
"""

import json
import os
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

from lofa.errors import LofaError
from lofa.files import atomic_write
from lofa_workflow.formatting import listed
from lofa_workflow.jobs import digests
from lofa_workflow.jobs.trace import OURS, SOURCE, Stamp, stamp
from lofa_workflow.studies.results import is_result, recipe_path

FORMAT = {"format": "lofa-recipe", "version": 1}
MISSING = "there was no result file"
NO_RECIPE = "the result had no recipe: it came from an older lofa, or from git"
Recipe = dict[str, Any]

# Each part of a recipe maps names to digests. These functions give a name's digest now.
PARTS: dict[str, Callable[[str], str | None]] = {
    "code": lambda name: digests.of_file(f"{SOURCE}/{name}"),
    "files": lambda name: digests.of_file(os.path.abspath(name)),  # noqa: PTH100
    "rule": digests.of_rule,
    "libraries": digests.of_library,
    "variables": digests.of_variable,
}


def stored(result: str) -> Recipe | None:
    return read(recipe_path(result))


def read(path: str) -> Recipe | None:
    return _read(path, stamp(path))


@cache
def _read(path: str, _: Stamp) -> Recipe | None:
    """A recipe that is damaged, or of a newer format, is as good as none."""
    try:
        recipe = json.loads(Path(path).read_bytes())
        whole = all(isinstance(recipe[part], dict) for part in (*PARTS, "options", "inputs"))
        return recipe if whole and FORMAT.items() <= recipe.items() else None
    except (OSError, ValueError, LookupError, TypeError):
        return None


class Check:
    """Tells what is stale. It looks at each file once, so make a new one after a change."""

    def __init__(self, options_of: Callable[[str], dict[str, Any]]) -> None:
        self._options_of = options_of
        self.why_stale = cache(self._why_stale)
        self._now = cache(lambda part, name: PARTS[part](name))
        self._content = cache(digests.of_file)

    def require(self, results: Iterable[str]) -> None:
        for result in results:
            if why := self.why_stale(result):
                raise LofaError(f"{result} is out of date: {why}. Run the same command again.")

    def _why_stale(self, result: str) -> str:
        """Return words that follow "because", or "" if the result is current."""
        if self._content(result) is None:
            return MISSING
        if not (recipe := stored(result)):
            return NO_RECIPE
        changed = [
            _shown(part, name)
            for part in PARTS
            for name, digest in recipe[part].items()
            if self._now(part, name) != digest
        ]
        if changed := _changed_options(recipe["options"], self._options_of(result)) or changed:
            return f"{listed(changed, most=4)} changed"
        for name, digest in recipe["inputs"].items():
            source = os.path.normpath(f"{result}/../{name}")
            if why := self.why_stale(source):
                return f"{source} was missing" if why == MISSING else why
            if self._content(source) != digest:
                return f"{source} changed"
        return "" if self._content(result) == recipe.get("sha256") else f"{result} was replaced"


def _changed_options(old: dict[str, Any], new: dict[str, Any]) -> list[str]:
    if old.get("trace"):  # a spare trace does no harm, so a longer horizon reruns nothing
        new = new | {"trace": True}
    keys = [key for key in old | new if _text(old.get(key)) != _text(new.get(key))]
    if keys == ["config"]:
        return _changed_options(old["config"], new["config"])
    return [f"the setting `{key.lstrip('_')}`" for key in keys]


def _text(value: Any) -> str:
    return json.dumps(value)  # Python would call 1, 1.0 and True the same, and NaN not itself


def _shown(part: str, name: str) -> str:
    if part == "code":
        path = SOURCE / name
        return str(path.relative_to(Path.cwd())) if path.is_relative_to(Path.cwd()) else name
    return {"rule": f"the rule for {name}", "libraries": f"the version of {name}"}.get(part, name)


def from_trace(function: str, trace: dict[str, Any], inputs: list[str]) -> Recipe:
    """Return the parts of a finished job's recipe. `inputs` are the results that it read."""
    results = {os.path.abspath(each) for each in inputs}  # noqa: PTH100
    names: dict[str, Any] = {"code": [], "files": [], "rule": [function]}
    for path, was in trace["files"].items():
        part = "code" if path.startswith(OURS) else "files"
        name = path.removeprefix(f"{SOURCE}/") if part == "code" else os.path.relpath(path)
        # A folder's stamp also changes when a file in it comes and goes.
        if digests.of_file(path, tuple(was)) != digests.of_file(path) and not Path(path).is_dir():
            raise LofaError(
                f"{_shown(part, name)} changed during the run, which stopped so that no table "
                "mixes two versions of it. Run the same command again."
            )
        if path not in results:
            names[part].append(name)
    libraries = (name for module in trace["modules"] for name in digests.libraries_of(module))
    names["libraries"] = ["Python", *libraries]
    names["variables"] = ["PYTHONPATH"] * trace["own_code"]
    return as_now(names)


def as_now(names: dict[str, Any]) -> Recipe:
    return {part: {name: now(name) for name in sorted(names[part])} for part, now in PARTS.items()}


def save(result: str, parts: Recipe, options: Any, inputs: dict[str, str | None]) -> None:
    """`inputs` has the digest of each result that the job read."""
    read = {os.path.relpath(path, Path(result).parent): inputs[path] for path in inputs}
    recipe = FORMAT | {"options": options} | parts
    recipe |= {"inputs": read, "sha256": digests.of_file(result)}
    with atomic_write(Path(recipe_path(result)), durable=False) as file:  # a lost one only reruns
        file.write(json.dumps(recipe, indent=1).encode() + b"\n")


def covers(result: str, inputs: list[str]) -> bool:
    """Tell whether a recipe has each of a user's files that the rule now declares."""
    files = (stored(result) or {}).get("files", {})
    return all(is_result(path) or os.path.relpath(path) in files for path in inputs)
