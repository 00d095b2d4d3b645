"""Check the paper study's cells against their reference, or renew the reference."""

import json
from pathlib import Path

import pandas as pd

from lofa.analysis.tables import as_stored, read_table, to_csv
from lofa.errors import LofaError
from lofa.files import read_bytes, write_bytes
from lofa_workflow.studies.collect import collect, origin_of
from lofa_workflow.studies.config import load_study_at
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Study
from lofa_workflow.verification import comparison
from lofa_workflow.verification.differences import differences

REFERENCE = Path("reference")
Tables = dict[str, pd.DataFrame]  # as a study's cells give them, by name


def reference_of(study: str) -> Path:
    return located(REFERENCE / study)


def read_results(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    runs = read_table(folder / "runs.csv", comparison.COLUMNS)
    return runs, read_table(folder / "greedy.csv", ["k", "value", "seed_set"])


def compare_with_reference(study: Study, tables: Tables) -> comparison.Finding:
    old_runs, old_greedy = read_results(reference_of(study.name))
    runs, greedy = as_stored(tables["runs"]), as_stored(tables["greedy"])
    finding = comparison.compare_runs(old_runs, runs)
    finding = comparison.compare_greedy(old_greedy, greedy, finding)
    faults = comparison.inconsistent_regrets(old_runs, old_greedy, "the reference")
    faults += comparison.inconsistent_regrets(runs, greedy, "this run")
    return finding.with_faults(faults)


def reference_faults(study: Study, tables: Tables) -> list[str]:
    """Compare the reference line by line. One from an older release may lack newer columns."""
    folder, expected = reference_of(study.name), {}
    for name in ("runs", "greedy"):
        path = folder / f"{name}.csv"
        columns = tables[name].columns.intersection(read_table(path).columns)
        expected[path] = to_csv(tables[name][columns]).encode()
    return differences(expected, "this run's cells")


def provenance_faults(study: Study) -> list[str]:
    """The reference's provenance must name the networks that the cells ran on."""
    path = reference_of(study.name) / "provenance.json"
    try:
        data = json.loads(read_bytes(path))["data"]
        named = [setting["network_sha256"] for setting in data]
    except (ValueError, LookupError, TypeError):
        return [f"{path} is missing or damaged."]
    if named != [origin_of(setting)[0] for setting in study.settings]:
        return [f"{path} has another network_sha256 than this run's network."]
    return []


def table_faults(study: Study, tables: Tables) -> list[str]:
    expected = {study.folder / f"{name}.csv": to_csv(tables[name]).encode() for name in tables}
    return differences(expected, "this run's cells")


def renew_reference(folder: Path) -> None:
    study = load_study_at(folder)
    if faults := table_faults(study, collect(study)):
        raise LofaError("\n".join(["the reference was not renewed:", *faults]))
    for name in ("runs.csv", "greedy.csv", "provenance.json"):
        write_bytes(REFERENCE / study.name / name, read_bytes(study.folder / name))
    print(f"Renewed {REFERENCE / study.name}. Review it with `git diff`, then commit it.")
