"""From the path that a user gives to the cell that it names, and to that cell's project."""

import os
import shlex
from pathlib import Path
from typing import NamedTuple

from lofa.errors import LofaError, whole_number
from lofa.experiment.cell import Key
from lofa.experiment.runner import MAX_ROUNDS
from lofa.files import expanded
from lofa_workflow.jobs.places import SOURCE
from lofa_workflow.studies.cell_path import CellPath
from lofa_workflow.studies.search_paths import VARIABLE

EXAMPLE = "results/paper/runs/lofa/k4/T20000/seed0.npz"


class Address(NamedTuple):
    """A cell, and the project that it belongs to, before any config has been read."""

    folder: Path  # Snakemake's working folder
    results: Path  # relative to that: results/, unless another workflow puts a prefix before it
    workflow: Path  # the Snakefile's folder, where a config or a user's file is looked for next
    study: str
    variant: str
    key: Key

    def snakemake_command(self, target: Path) -> str:
        """Return the command that makes a file of this project, wherever the user is."""
        words = ["snakemake", "--cores", "8"]
        if (self.workflow / "run").is_file():
            words.insert(0, os.path.join(os.path.relpath(self.workflow), "run"))  # noqa: PTH118
        if self.workflow != Path.cwd() and self.results == Path("results"):
            words += ["--snakefile", os.path.relpath(self.workflow / "Snakefile")]
        if self.folder != Path.cwd():
            words += ["--directory", os.path.relpath(self.folder)]
        return shlex.join([*words, str(target)])


def address_of(path: str | os.PathLike[str]) -> Address:
    """The path may be that of the cell, of its log or of its recipe. No file need be there."""
    if not isinstance(path, str | os.PathLike):
        raise LofaError(f"path is {path!r:.60}, but must be a cell's path, such as {EXAMPLE}.")
    absolute = os.path.abspath(expanded(Path(path)))  # noqa: PTH100 - results/ may be a link
    found = CellPath.parse(absolute)
    if not found:
        raise LofaError(f"{path} is not the path of a cell. Give one such as {EXAMPLE}.")
    folder, study, variant, key = found
    if not folder.is_dir():
        raise LofaError(f"there is no folder {folder}. Give the cell's path as seen from here.")
    whole_number(key.horizon, f"the horizon of {path}", most=MAX_ROUNDS)
    results = Path("results")
    if _is_a_prefix(folder, study):
        folder, results = Path.cwd(), folder.relative_to(Path.cwd()) / results
    return Address(folder, results, _workflow_of(folder), study, variant, key)


def _is_a_prefix(folder: Path, study: str) -> bool:
    """Tell whether the current folder has a workflow that uses ours as a module, with a prefix."""
    config = Path("config", f"{study}.yaml")
    is_studied_here = config.exists() and not (folder / "config").exists()
    return is_studied_here and folder.is_relative_to(Path.cwd()) and not _has_our_rules(Path.cwd())


def _has_our_rules(folder: Path) -> bool:
    return (folder / "workflow/rules/paper.smk").is_file()


def _workflow_of(folder: Path) -> Path:
    """Return the Snakefile's folder, which is another after --directory or --snakefile."""
    if VARIABLE in os.environ:
        return Path(os.environ[VARIABLE]).absolute()
    candidates = [folder]
    if any((folder / name).is_dir() for name in ("config", "results", "logs")):
        candidates += [Path.cwd(), SOURCE.parent]
    return next(filter(_has_our_rules, candidates), folder)
