"""The replication report, and all else that we write about the paper's results.

`report_of` derives every such file from the committed tables. All of them are text whose bytes
depend on no platform, the SVG figure too, so `verify` compares them all by bytes. The paper's six
figures, which the report also shows, are not among them.
"""

import re
from pathlib import Path
from typing import NamedTuple

from lofa.analysis.tables import to_csv
from lofa.errors import LofaError
from lofa.files import read_bytes, write_bytes
from lofa.verdict.statements import STATEMENTS
from lofa_workflow.pages import report_tables, wording
from lofa_workflow.pages.report_answers import ANSWERS, Passage
from lofa_workflow.pages.report_evidence import (
    REPORT,
    RESTORE,
    SOURCES,
    STUDIES,
    Evidence,
)
from lofa_workflow.pages.report_figure import figure_values
from lofa_workflow.pages.report_passages import DOCS_PASSAGES, REPORT_PASSAGES
from lofa_workflow.pages.statements import CAVEATS
from lofa_workflow.pages.templating import render

__all__ = ["REPORT", "SOURCES", "STUDIES", "report_of", "write_report"]

FIGURE = Path("figures/replication.svg")
READINGS_TABLE = Path("reference/readings.csv")


class Report(NamedTuple):
    files: dict[Path, bytes]  # the whole content of each
    unsupported: list[str]  # written sentences that the tables no longer support


def report_of(root: Path) -> Report:
    """Derive the report from the tables below `root`. `verify` compares it, and others write it.

    README.md and docs/readings.md are written by hand, but for passages between markers. They are
    left out where the folder does not have them, as in one that `lofa workflow` wrote.
    """
    evidence = Evidence(root)
    passages = _passages(evidence)
    texts = {
        REPORT: _report(evidence, passages),
        FIGURE: render("report_figure.svg.jinja", **figure_values(evidence)),
        READINGS_TABLE: to_csv(report_tables.readings_table(evidence)),
        CAVEATS: to_csv(report_tables.caveats(evidence, passages)),
    }
    in_docs = {name: str(passages[name]) for name in DOCS_PASSAGES}
    by_hand = {
        Path("README.md"): {"answer": _findings(passages, FIGURE)},
        Path("docs/readings.md"): in_docs | {"matrix": report_tables.matrix(evidence)},
    }
    for path, derived in by_hand.items():
        if _cites_the_report(root / path):
            texts[path] = _with_passages(root / path, derived)
    files = {root / path: text.encode() for path, text in texts.items()}
    return Report(files, [each.text for each in passages.values() if not each.supported])


def write_report(root: Path) -> None:
    """Write the files that have changed, and say so."""
    report = report_of(root)
    for path, content in report.files.items():
        if not path.is_file() or path.read_bytes() != content:
            print(f"Wrote {write_bytes(path, content)}.")
    for sentence in report.unsupported:
        print(f"lofa: warning: the tables no longer support this, so it is marked: {sentence}")
    if report.unsupported:
        print("Rewrite them in src/lofa_workflow/pages/report_answers.py or report_passages.py.")
    print(f"The replication report is {root / REPORT}, and it is up to date.")


def _passages(evidence: Evidence) -> dict[str, Passage]:
    try:
        writers = ANSWERS | REPORT_PASSAGES | DOCS_PASSAGES
        return {name: write(evidence) for name, write in writers.items()}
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
        regrets=report_tables.mean_regrets(evidence),
        **passages,
    )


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
