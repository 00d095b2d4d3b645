"""The replication report, and all else that we write about the paper's results.

`report_files` derives every such file from the committed tables. All of them are text whose bytes
depend on no platform, the SVG figure too, so `verify` compares them all by bytes. The paper's six
figures, which the report also shows, are not among them.
"""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.tables import to_csv
from lofa.errors import LofaError
from lofa.files import atomic_write, read_bytes
from lofa.verdict.outcomes import FAILS_WHERE_CLEAR, HOLDS_WHERE_CLEAR
from lofa.verdict.statements import STATEMENTS
from lofa_workflow.formatting import counted
from lofa_workflow.pages import report_passages, wording
from lofa_workflow.pages.report_answers import ANSWERS, Passage
from lofa_workflow.pages.report_evidence import (
    READINGS,
    REPORT,
    RESTORE,
    SOURCES,
    STUDIES,
    TEN_RUNS,
    Evidence,
)
from lofa_workflow.pages.report_figure import figure_values
from lofa_workflow.pages.statements import CAVEATS
from lofa_workflow.pages.templating import render

__all__ = ["REPORT", "SOURCES", "STUDIES", "report_files", "unsupported", "write_report"]

FIGURE = Path("figures/replication.svg")
READINGS_TABLE = Path("reference/readings.csv")
PASSAGES = ANSWERS | {
    "beats_etcg": report_passages.lofa_beats_etcg,
    "turns": report_passages.the_lead_turns,
    "dart": report_passages.the_win_over_dart,
    "one_reading": report_passages.it_is_one_reading,
    "why_small": report_passages.why_the_lead_is_small,
    "why_turns": report_passages.why_the_lead_turns,
    "other_readings": report_passages.other_readings,
    "as_printed": report_passages.as_printed,
    "tuning": report_passages.what_tuning_does,
    "ten_runs": report_passages.ten_runs_flatter_lofa,
}
DOCS_PASSAGES = {
    "other-settings": report_passages.other_settings,
    "ranking": report_passages.why_we_rank_by_gain,
    "dart-decisions": report_passages.dart_never_decides,
    "stricter-rule": report_passages.rules_came_after_the_results,
}


def report_files(root: Path) -> dict[Path, bytes]:
    """Return the whole content of each file, by its path, which starts with `root`.

    README.md and docs/readings.md are written by hand, but for passages between markers. They are
    left out where the folder does not have them, as in one that `lofa workflow` wrote.
    """
    evidence = Evidence(root)
    passages = _passages(evidence)
    texts = {
        REPORT: _report(evidence, passages),
        FIGURE: render("report_figure.svg.jinja", **figure_values(evidence)),
        READINGS_TABLE: to_csv(evidence.readings_table()),
        CAVEATS: to_csv(_caveats(evidence, passages)),
    }
    in_docs = {name: str(passages[name]) for name in DOCS_PASSAGES}
    by_hand = {
        Path("README.md"): {"answer": _findings(passages, FIGURE)},
        Path("docs/readings.md"): in_docs | {"matrix": _matrix(evidence)},
    }
    for path, derived in by_hand.items():
        if _cites_the_report(root / path):
            texts[path] = _with_passages(root / path, derived)
    return {root / path: text.encode() for path, text in texts.items()}


def unsupported(root: Path) -> list[str]:
    """Return the written sentences that the tables below `root` no longer support."""
    return [each.text for each in _passages(Evidence(root)).values() if not each.supported]


def write_report(root: Path) -> None:
    for path, content in report_files(root).items():
        with atomic_write(path) as file:
            file.write(content)


def _passages(evidence: Evidence) -> dict[str, Passage]:
    try:
        return {name: write(evidence) for name, write in (PASSAGES | DOCS_PASSAGES).items()}
    except (LookupError, ValueError) as error:
        folders = ", ".join(f"results/{study}" for study in STUDIES)
        problem = f"one of the tables in {folders} lacks a learner, k or T that the report needs"
        raise LofaError(f"{problem} ({error!r}). {RESTORE}") from None


def _findings(passages: dict[str, Passage], figure: Path) -> str:
    """Return what both the report and the README open with."""
    return render("report_findings.md.jinja", figure=figure.as_posix(), **passages).strip()


def _report(evidence: Evidence, passages: dict[str, Passage]) -> str:
    answers = [
        (statement, wording.OUTCOMES[evidence.outcome(name).outcome], passages[name])
        for name, statement in STATEMENTS.items()
    ]
    return render(
        "report.md.jinja",
        findings=_findings(passages, ".." / FIGURE),
        seeds={study: evidence.seeds(study) for study in evidence.tables},
        answers=answers,
        regrets=_mean_regrets(evidence),
        **passages,
    )


def _mean_regrets(evidence: Evidence) -> dict[str, list[str]]:
    """Return the rows of the table on tuning."""
    return {
        row: [f"{evidence.split(prefix + name).regret:,.0f}" for name in ("lofa", "etcg", "dart")]
        for row, prefix in {"Untuned": "", "Tuned": "tuned "}.items()
    }


def _caveats(evidence: Evidence, passages: dict[str, Passage]) -> pd.DataFrame:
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


def _matrix(evidence: Evidence) -> str:
    """Return each statement's answer under each reading, in two tables so that they fit a page."""
    columns = {"Reading": [reading.name for reading in READINGS]}
    leads = [evidence.outcome(report_passages.LEAD, reading) for reading in READINGS]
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


def _cites_the_report(path: Path) -> bool:
    """Tell our pages from a README of a user's own."""
    return path.is_file() and REPORT.as_posix().encode() in read_bytes(path)


def _with_passages(path: Path, passages: dict[str, str]) -> str:
    """Return a page's text, with each passage put between the markers that have its name."""
    text = read_bytes(path).decode(errors="replace")
    for name, passage in passages.items():
        start, end = f"<!-- lofa redraw writes: {name} -->", f"<!-- end of {name} -->"
        found = list(re.finditer(f"{re.escape(start)}.*?{re.escape(end)}", text, re.DOTALL))
        if len(found) != 1:
            fix = "Restore them from git."
            raise LofaError(f"{path} needs the lines {start} and {end}, once. {fix}")
        before, after = text[: found[0].start()], text[found[0].end() :]
        text = f"{before}{start}\n{passage}\n{end}{after}"
    return text
