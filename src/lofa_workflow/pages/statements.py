"""What the summary and the results page know of the paper's statements."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.tables import read_table
from lofa.networks.datasets import DATASETS
from lofa_workflow.pages.outcomes import outcomes, standings
from lofa_workflow.studies.search_paths import located

COMMITTED = Path("reference/readings.csv")  # `lofa redraw` writes it
MAIN_SETTING = "directed-0.1"  # the variant of `sensitivity` that `paper` and `long` run
# The paper's experiment: its community with one or two arcs an edge, and its grid.
NETWORKS = [(DATASETS["facebook"].sha256, 534, arcs) for arcs in (8158, 2 * 8158)]
GRID: Any = {"algorithm": {"lofa", "etcg", "dart"}, "k": {4, 8, 16}, "horizon": {20_000, 100_000}}


def statements_in(folder: Path) -> dict[str, Any]:
    found = outcomes(read_table(folder / "statements.csv"))
    by_reading = found.groupby(["variant", "lofa"], sort=False)
    return {
        "tests_the_paper": _is_the_papers_experiment(folder),
        "readings": {key: {r.statement: r for r in rows.itertuples()} for key, rows in by_reading},
        "standings": list(standings(found)),
        "committed": committed(read_table(path)) if (path := located(COMMITTED)).exists() else None,
    }


def committed(readings: pd.DataFrame) -> dict[str, Any]:
    """Return the standings, and LOFA's regret over ETCG's, from the rows of readings.csv."""
    every = readings[readings.statement == "less-regret-than-etcg"]
    lead, longest = every[every.study == "sensitivity"], every[every.study == "long"].effect.item()
    main = lead[lead.variant == MAIN_SETTING].set_index("lofa").effect
    return {"standings": list(standings(readings)), "leads": lead, "main": main, "longest": longest}


def _is_the_papers_experiment(folder: Path) -> bool:
    regret = read_table(folder / "regret.csv")
    return all(wanted <= set(regret[name]) for name, wanted in GRID.items()) and all(
        (data.get("source_sha256"), data.get("nodes"), data.get("arcs")) in NETWORKS
        and data.get("model") != "linear-threshold"
        for data in json.loads((folder / "provenance.json").read_bytes())["data"]
    )
