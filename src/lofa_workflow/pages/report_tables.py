"""The tables that are written with the report: in it, in the docs and in reference/."""

from typing import Any

import pandas as pd

from lofa.verdict.outcomes import FAILS_WHERE_CLEAR, HOLDS_WHERE_CLEAR
from lofa.verdict.statements import STATEMENTS
from lofa_workflow.formatting import counted
from lofa_workflow.pages import wording
from lofa_workflow.pages.report_answers import Passage
from lofa_workflow.pages.report_evidence import READINGS, TEN_RUNS, Evidence
from lofa_workflow.pages.report_passages import LEAD


def readings_table(evidence: Evidence) -> pd.DataFrame:
    """Return readings.csv: each statement's outcome under each reading."""
    rows = []
    for reading in READINGS:
        for statement in STATEMENTS:
            rows.append(evidence.outcome(statement, reading)._asdict() | reading._asdict())
    columns = ["statement", "variant", "lofa", "outcome", "depends_on", "effect", "study"]
    columns += ["low", "high", "tests", "supported", "contradicted", "exceptions"]
    return pd.DataFrame(rows, columns=columns)


def mean_regrets(evidence: Evidence) -> dict[str, list[str]]:
    """Return the rows of the table on tuning."""
    return {
        row: [f"{evidence.split(prefix + name).regret:,.0f}" for name in ("lofa", "etcg", "dart")]
        for row, prefix in {"Untuned": "", "Tuned": "tuned "}.items()
    }


def caveats(evidence: Evidence, passages: dict[str, Passage]) -> pd.DataFrame:
    """Return what the paper's results page says beside a statement, since its runs cannot."""
    about = {
        "ten_runs": "less-regret-than-etcg",
        "turns": "less-regret-than-etcg",
        "dart": "less-regret-than-dart",
    }
    rows = [(name, str(passages[passage]).replace("**", "")) for passage, name in about.items()]
    for name in STATEMENTS:
        answer = _answer(evidence.outcome(name))
        if answer != _answer(evidence.outcome(name, TEN_RUNS)):
            rows.append((name, f"With {evidence.seeds('power')} runs, the answer is: {answer}."))
    return pd.DataFrame(rows, columns=["statement", "caveat"])


def _answer(found: Any) -> str:
    answer, count = wording.OUTCOMES[found.outcome], wording.count(found)
    return f"{answer} ({count})" if count else answer


def matrix(evidence: Evidence) -> str:
    """Return each statement's answer under each reading, in two tables so that they fit a page."""
    columns = {"Reading": [reading.name for reading in READINGS]}
    leads = [evidence.outcome(LEAD, reading) for reading in READINGS]
    columns["LOFA's regret / ETCG's"] = [f"{lead.effect:.2f}" for lead in leads]
    for number, name in enumerate(STATEMENTS, 1):
        found = [evidence.outcome(name, reading) for reading in READINGS]
        columns[f"{number}. {name}"] = [_matrix_cell(each) for each in found]
    table = pd.DataFrame(columns).set_index("Reading")
    return f"{_markdown(table.iloc[:, :6])}\n\n{_markdown(table.iloc[:, 6:])}"


def _markdown(table: pd.DataFrame) -> str:
    header = [table.index.name, *table.columns]
    rows = [header, ["---"] * len(header), *table.itertuples()]
    return "\n".join(f"|{'|'.join(row)}|" for row in rows)


def _matrix_cell(found: Any) -> str:
    answer = wording.OUTCOMES[found.outcome]
    if found.exceptions:
        return f"{answer}<br><sub>{counted(found.exceptions, 'exception')}</sub>"
    if found.outcome in (HOLDS_WHERE_CLEAR, FAILS_WHERE_CLEAR):
        return f"{answer}<br><sub>{wording.count(found)}</sub>"
    return answer
