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
from lofa_extras.cli.grid import running
from lofa_workflow.formatting import counted
from lofa_workflow.studies.config import load_study
from lofa_workflow.studies.results import setting_of
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal.layout import wrapped
from lofa_workflow.verification import comparison
from lofa_workflow.verification.networks import Networks
from lofa_workflow.verification.reference import read_results, reference_of

CELL_PATH = re.compile(r"(?:.*/)?results/(?P<study>[^/]+)/(?P<variant>.*?)runs/(?P<key>.+)")
WRITE_PROBE = "lofa_extras.tasks.probe:write_probe"
Place = tuple[str, Key]  # a cell's variant and key
Found = dict[Place, Cell]


def spot_check(name: str, cells: list[str], random_cells: int) -> comparison.Finding:
    name, names = _study_and_names(name, cells)
    study = load_study(name)
    table = _recorded_runs(study)
    if not table.exists():
        raise LofaError(f"there is no {table}. Run: snakemake --cores 8 {name}")
    reference, greedy = read_results(table.parent)
    in_paths = {shown: name for name, shown in study.names.items()}
    reference["algorithm"] = reference.algorithm.map(in_paths)
    grid = _grid(study)
    for cell in names:
        if cell not in grid:
            raise LofaError(f"the study {name} has no cell {cell!r}.{suggestion(cell, grid)}")
    names += random.sample(list(grid), min(random_cells, len(grid)))
    chosen = [grid[cell] for cell in dict.fromkeys(names)]

    found = _simulate(study, chosen)
    finding = comparison.compare_runs(_select(reference, chosen), _runs(found))
    if finding.differing:  # only a whole group can tell new draws from a real change
        for cell in finding.differing:
            variant, key = grid[cell]
            chosen += [(variant, key._replace(seed=seed)) for seed in study.seeds]
        chosen = list(dict.fromkeys(chosen))
        found |= _simulate(study, [each for each in chosen if each not in found])
        finding = comparison.compare_runs(_select(reference, chosen), _runs(found))
    faults = comparison.inconsistent_regrets(_select(reference, chosen), greedy, table)
    return finding.with_faults(faults + list(_faulty_files(study, found)))


def coverage(name: str, cells: list[str], finding: comparison.Finding) -> list[str]:
    """Say, in lines, what the spot check with these arguments has shown."""
    study = load_study(_study_and_names(name, cells)[0])
    share = f"{len(finding.checked):,} of the {counted(len(_grid(study)), 'cell')} of {study.name}"
    covered = f"Covered: {share}, simulated again and compared with {_recorded_runs(study)}."
    rest = "Not covered: any other cell, greedy's value, the other tables, and the report."
    return wrapped(covered) + wrapped(f"{rest} For the paper's, run: snakemake --cores 8 verify")


def _recorded_runs(study: Study) -> Path:
    """A study without a reference is compared with its own `runs.csv`."""
    reference = reference_of(study.name)
    return (reference if reference.is_dir() else study.folder) / "runs.csv"


def _grid(study: Study) -> dict[str, Place]:
    variants = [setting.variant for setting in study.settings]
    return {comparison.in_variant(*place): place for place in product(variants, study.grid())}


def _study_and_names(default: str, cells: list[str]) -> tuple[str, list[str]]:
    """A cell is given by its path, or by its name within the `default` study."""
    studies, names = set(), []
    for cell in cells:
        if path := CELL_PATH.fullmatch(cell):
            study, name = path["study"], path["variant"] + path["key"]
        else:
            study, name = default, cell
        studies.add(study)
        names.append(name.removesuffix(".npz"))
    if len(studies) > 1:
        raise LofaError(f"the cells are of {' and '.join(sorted(studies))}. Check one at a time.")
    return studies.pop() if studies else default, names


def _select(runs: pd.DataFrame, cells: list[Place]) -> pd.DataFrame:
    keys = pd.MultiIndex.from_frame(runs[["variant", *Key._fields]])
    return runs[keys.isin([(variant, *key) for variant, key in cells])]


def _simulate(study: Study, cells: list[Place]) -> Found:
    found: Found = {}
    networks = Networks()
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch, running() as steps:
        for each in study.settings:
            if keys := [key for variant, key in cells if variant == each.variant]:
                setting = replace(each, folder=Path(scratch, each.variant))
                if setting.task:
                    steps.start(WRITE_PROBE, setting.problem_path, task=setting.task)
                else:
                    networks.of(setting).save(setting.network_path)
                built = steps.wait()
                steps.start_cells(study, setting, keys)
                if not (built and steps.wait()):
                    raise LofaError("a cell failed, so nothing was checked. See the error above.")
                found |= {(each.variant, key): Cell.load(setting.cell_path(key)) for key in keys}
    return found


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
