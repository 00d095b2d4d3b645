"""Simulate a few cells from the raw data, in a scratch folder, and compare them with the record."""

import random
import re
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import pandas as pd

from lofa.analysis.tables import as_stored, run_row
from lofa.errors import LofaError, suggestion
from lofa.experiment.cell import Cell, Key
from lofa.networks.build import build_network
from lofa.networks.edges import EdgeList
from lofa_extras.cli.grid import running
from lofa_workflow.studies.config import load_study
from lofa_workflow.studies.results import setting_of
from lofa_workflow.studies.source import write_community, write_graph
from lofa_workflow.studies.study import Setting, Study
from lofa_workflow.verification import comparison
from lofa_workflow.verification.verify import read_results, reference_of

CELL_PATH = re.compile(r"(?:.*/)?results/([^/]+)/(.*?)runs/(.+)")
WRITE_PROBE = "lofa_extras.tasks.probe:write_probe"
Found = dict[tuple[str, Key], Cell]  # by variant and key


def spot_check(name: str, cells: list[str], random_cells: int) -> comparison.Finding:
    """A study without a reference is compared with its own `runs.csv`."""
    name, names = _study_and_names(name, cells)
    study = load_study(name)
    folder = reference_of(name) if reference_of(name).is_dir() else study.folder
    if not (table := folder / "runs.csv").exists():
        raise LofaError(f"there is no {table}. Run: snakemake --cores 8 {name}")
    reference, greedy = read_results(folder)
    in_paths = {shown: name for name, shown in study.names.items()}
    reference["algorithm"] = reference.algorithm.map(in_paths)
    every = product((setting.variant for setting in study.settings), study.grid())
    grid = {comparison.cell_name(*cell): cell for cell in every}
    for cell in names:
        if cell not in grid:
            raise LofaError(f"the study {name} has no cell {cell!r}.{suggestion(cell, grid)}")
    names += random.sample(list(grid), min(random_cells, len(grid)))
    chosen = [grid[cell] for cell in dict.fromkeys(names)]

    found = _simulate(study, chosen)
    finding = comparison.compare_runs(_select(reference, chosen), _runs(found))
    if finding.differing:  # only a whole group can tell new draws from a real change
        groups = (grid[cell] for cell in finding.differing)
        others = [(v, key._replace(seed=seed)) for v, key in groups for seed in study.seeds]
        chosen = list(dict.fromkeys(chosen + others))
        found |= _simulate(study, [each for each in chosen if each not in found])
        finding = comparison.compare_runs(_select(reference, chosen), _runs(found))
    faults = comparison.inconsistent_regrets(_select(reference, chosen), greedy, table)
    return finding.with_faults(faults + list(_faulty_files(study, found)))


def _study_and_names(default: str, cells: list[str]) -> tuple[str, list[str]]:
    studies, names = set(), []
    for cell in cells:
        path = CELL_PATH.fullmatch(cell)
        studies.add(path[1] if path else default)
        names.append((path[2] + path[3] if path else cell).removesuffix(".npz"))
    if len(studies) > 1:
        raise LofaError(f"the cells are of {' and '.join(sorted(studies))}. Check one at a time.")
    return studies.pop() if studies else default, names


def _select(runs: pd.DataFrame, cells: list[tuple[str, Key]]) -> pd.DataFrame:
    keys = pd.MultiIndex.from_frame(runs[["variant", *Key._fields]])
    return runs[keys.isin([(variant, *key) for variant, key in cells])]


def _simulate(study: Study, cells: list[tuple[str, Key]]) -> Found:
    found: Found = {}
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch, running() as steps:
        for each in study.settings:
            if keys := [key for variant, key in cells if variant == each.variant]:
                setting = replace(each, folder=Path(scratch, each.variant))
                if setting.task:
                    steps.start(WRITE_PROBE, setting.problem_path, task=setting.task)
                else:
                    _build_network(setting)
                built = steps.wait()
                steps.start_cells(study, setting, keys)
                if not (built and steps.wait()):
                    raise LofaError("a cell failed, so nothing was checked. See the error above.")
                found |= {(each.variant, key): Cell.load(setting.cell_path(key)) for key in keys}
    return found


def _build_network(setting: Setting) -> None:
    write_graph(graph := setting.folder / "graph.npz", **setting.graph)
    if setting.community:
        write_community(graph, graph, **setting.community)
    build_network(EdgeList.load(graph), **setting.diffusion)[0].save(setting.network_path)


def _runs(found: Found) -> pd.DataFrame:
    rows = (run_row(cell, regret=0) | {"variant": variant} for (variant, _), cell in found.items())
    return as_stored(pd.DataFrame(rows))


def _faulty_files(study: Study, found: Found) -> Iterator[str]:
    """Check each cell's file too, if there is one."""
    for (variant, key), cell in found.items():
        path = setting_of(study, variant).cell_path(key)
        try:
            if path.exists() and Cell.load(path)._replace(trace=None) != cell._replace(trace=None):
                yield f"{path} is not what the code gives now. Run its study again."
        except LofaError as error:
            yield str(error)
