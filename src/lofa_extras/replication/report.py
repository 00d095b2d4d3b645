"""Combine the statements of the studies `sensitivity` and `long`."""

from pathlib import Path

import pandas as pd

from lofa.analysis.tables import read_table, to_csv
from lofa_workflow.pages.outcomes import outcomes
from lofa_workflow.pages.statements import COMMITTED, MAIN_SETTING, committed

STUDIES = ("sensitivity", "long")
DART = Path("results/sensitivity/dart_decisions.csv")  # by benchmarks/dart_decisions.py
SOURCES = [*(Path("results", study, "statements.csv") for study in STUDIES), DART]
PAGES = {"results/README.md": "report.md.jinja", "figures/statements.svg": "picture.svg.jinja"}


def report_files(root: Path) -> dict[Path, str]:
    """Return the text of the report, its picture and readings.csv, by their paths."""
    from lofa_workflow.pages.templating import render  # Jinja is in the workflow extra

    *tables, dart = (read_table(root / source) for source in SOURCES)
    found = pd.concat(
        outcomes(table).assign(study=study) for study, table in zip(STUDIES, tables, strict=True)
    )
    found = found.assign(variant=found.variant.replace("", MAIN_SETTING))
    by_reading = found.groupby(["study", "variant", "lofa"], sort=False)
    values = {
        "committed": committed(found),
        "readings": {key: {r.statement: r for r in rows.itertuples()} for key, rows in by_reading},
        "main": (STUDIES[0], MAIN_SETTING, "lofa"),
        "dart": dart.set_index("variant").loc[MAIN_SETTING],
    }
    here = Path(__file__).parent
    files = {root / path: render(template, here, **values) for path, template in PAGES.items()}
    return files | {root / COMMITTED: to_csv(found.drop(columns="parts"))}
