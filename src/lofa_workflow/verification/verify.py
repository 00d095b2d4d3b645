"""Check the whole paper study against its reference, or renew the reference."""

from itertools import zip_longest
from pathlib import Path

import pandas as pd

from lofa.analysis.tables import as_stored, read_table, to_csv
from lofa.errors import LofaError
from lofa.files import write_text
from lofa.verdict.claims import claims_csv
from lofa.verdict.table import statements_csv
from lofa_workflow.studies.collect import collect
from lofa_workflow.studies.config import load_study_at
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.study import Study
from lofa_workflow.verification import comparison

REFERENCE = Path("reference")


def reference_of(study: str) -> Path:
    return located(REFERENCE / study)


def read_results(folder: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    runs = read_table(folder / "runs.csv", comparison.COLUMNS)
    return runs, read_table(folder / "greedy.csv", ["k", "value", "seed_set"])


def verify_study(folder: Path) -> int:
    study = load_study_at(folder)
    old_runs, old_greedy = read_results(reference_of(study.name))
    tables = collect(study)
    runs, greedy = as_stored(tables["runs"]), as_stored(tables["greedy"])
    faults = _altered_tables(study, tables)
    faults += comparison.inconsistent_regrets(old_runs, old_greedy, "the reference")
    faults += comparison.inconsistent_regrets(runs, greedy, "this run")
    finding = comparison.compare_greedy(old_greedy, greedy, comparison.compare_runs(old_runs, runs))
    finding = finding.with_faults(faults)
    print(finding)
    return finding.exit_code


def renew_reference(folder: Path) -> None:
    study = load_study_at(folder)
    if faults := _altered_tables(study, collect(study)):
        raise LofaError("\n".join(["the reference was not renewed:", *faults]))
    for name in ("runs.csv", "greedy.csv", "provenance.json"):
        write_text(REFERENCE / study.name / name, (study.folder / name).read_text("utf-8"))
    print(f"Renewed {REFERENCE / study.name}. Review it with `git diff`, then commit it.")


def _altered_tables(study: Study, tables: dict[str, pd.DataFrame]) -> list[str]:
    def differences(texts: dict[str, str]) -> list[str]:
        found = (_first_difference(study.folder / f"{name}.csv", texts[name]) for name in texts)
        return list(filter(None, found))

    # The verdicts are made from runs.csv as it lies on disk, so that must be sound first.
    if faults := differences({name: to_csv(table) for name, table in tables.items()}):
        return faults
    runs, reward = study.folder / "runs.csv", study.folder / "reward.csv"
    return differences({"claims": claims_csv(runs), "statements": statements_csv(runs, reward)})


def _first_difference(path: Path, expected: str) -> str:
    """Name the first line, if any, in which a table on disk is not what the cells give."""
    found = path.read_text("utf-8", errors="replace").split("\n")
    for number, (line, wanted) in enumerate(zip_longest(found, expected.split("\n")), 1):
        if line != wanted:
            fix = "Delete the table and run again."
            return f"{path}, line {number}, is not what the cells give: {wanted or '':.70}. {fix}"
    return ""
