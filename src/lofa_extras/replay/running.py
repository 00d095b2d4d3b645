"""Read a cell's options from its config, and pass them to the function that the workflow calls."""

import json
import tempfile
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from lofa.errors import LofaError
from lofa.experiment.cell import Cell, Watch, make_cell
from lofa_extras.replay.address import Address
from lofa_extras.replay.isolation import fresh_start
from lofa_extras.tasks.probe import write_probe
from lofa_workflow.studies.study import Setting, Study


class Replay(NamedTuple):
    address: Address
    study: Study
    setting: Setting  # its paths are relative to the address's folder
    algorithm: str  # as the tables show it
    options: dict[str, Any]  # of `make_cell`
    why_problem_is_stale: str  # or "" if the stored network, or probe of the task, is current


def prepare(address: Address) -> Replay:
    if not all(map(find_spec, ("jsonschema", "yaml"))):
        fix = "pip install '.[workflow]' in lofa's source"
        raise LofaError(f"replay needs the workflow extra: {fix}.")
    from lofa_workflow.jobs.recipes import why_problem_is_stale
    from lofa_workflow.studies.config import load_study

    if not any((folder / "config").is_dir() for folder in (address.folder, address.workflow)):
        fix = "Run this in the project's folder, or give the cell's whole path."
        raise LofaError(f"there is no config folder in {address.folder}. {fix}")
    with fresh_start(address):  # reading a config imports all its learners
        study = load_study(address.study, results=address.results)
        setting = study.setting(address.variant)
        algorithm = study.algorithm(address.key.algorithm)
        options = study.cell_options(setting, address.key)
        why_stale = why_problem_is_stale(setting)
    as_a_worker_gets_them = json.loads(json.dumps(options))  # a mapping's keys become text
    return Replay(address, study, setting, algorithm.shown, as_a_worker_gets_them, why_stale)


def run_replay(replay: Replay, watch: Watch | None, say: Callable[[str], object]) -> Cell:
    """Return the cell, and store nothing. `say` is told if the network has to be built."""
    setting = replay.setting
    code = [replay.options["learner"], *filter(None, [setting.task])]
    with tempfile.TemporaryDirectory(prefix="lofa-replay-") as scratch:
        if replay.why_problem_is_stale:
            say(_building_note(replay))
            setting = replace(setting, folder=Path(scratch))
            with fresh_start(replay.address, *code):
                _build_problem(setting)
        with fresh_start(replay.address, *code):
            return make_cell(setting.problem_path, **replay.options, watch=watch)


def _build_problem(setting: Setting) -> None:
    """Write the file that a setting's cells read, into its folder."""
    if setting.task:
        write_probe(setting.problem_path, task=setting.task)
    else:
        from lofa_workflow.verification.networks import Networks  # only a rebuild pays for this

        Networks().of(setting).save(setting.network_path)


def _building_note(replay: Replay) -> str:
    path = replay.setting.problem_path
    if (replay.address.folder / path).exists():
        state = f"is out of date ({replay.why_problem_is_stale})"
    else:
        state = "is missing"
    command = replay.address.snakemake_command(path)
    return f"{path} {state}, so it is built for this run alone. To keep it: {command}"
