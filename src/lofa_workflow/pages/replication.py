"""The replication report, and all else that we write about the paper's results.

`report_files` derives every such file from the committed tables. All of them are text whose bytes
depend on no platform, the SVG figure too, so `verify` compares them all by bytes. The paper's six
figures, which the report also shows, are not among them.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lofa.analysis.tables import to_csv
from lofa.errors import LofaError
from lofa.files import atomic_write, read_bytes
from lofa.learners.registry import title
from lofa.verdict.statements import STATEMENTS
from lofa_workflow.pages import report_passages, wording
from lofa_workflow.pages.report_answers import ANSWERS, Passage
from lofa_workflow.pages.report_evidence import (
    READINGS,
    REPORT,
    RESTORE,
    SOURCES,
    STUDIES,
    Evidence,
)
from lofa_workflow.pages.report_figure import figure_values
from lofa_workflow.pages.templating import render

__all__ = ["REPORT", "SOURCES", "STUDIES", "report_files", "unsupported", "write_report"]

FIGURE = Path("figures/replication.svg")
READINGS_TABLE = Path("reference/readings.csv")
FIGURE_TEXT = "LOFA's regret over ETCG's, against the number of rounds and under nine readings"
GRID_COLUMNS = 5  # statements to a table, so that it fits a screen

REPORT_PASSAGES = {
    "why_small": report_passages.why_the_lead_is_small,
    "why_turns": report_passages.why_the_lead_turns,
    "ten_runs": report_passages.ten_runs_flatter_lofa,
    "long_curves": report_passages.long_repeats_the_paper,
}
DOCS_PASSAGES = {
    "other-settings": report_passages.other_settings,
    "ranking": report_passages.why_we_rank_by_gain,
    "dart-decisions": report_passages.dart_never_decides,
    "earlier-rule": report_passages.rules_came_after_the_results,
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
    }
    answer = f"{_headline(passages['headline'])}\n\n![{FIGURE_TEXT}]({FIGURE.as_posix()})"
    by_hand = {
        Path("README.md"): {"answer": answer},
        Path("docs/readings.md"): {name: _joined(passages[name]) for name in DOCS_PASSAGES},
    }
    for path, derived in by_hand.items():
        if _cites_the_report(root / path):
            texts[path] = _with_passages(root / path, derived)
    return {root / path: text.encode() for path, text in texts.items()}


def unsupported(root: Path) -> list[str]:
    """Return the written sentences that the tables below `root` no longer support."""
    every = [passage for group in _passages(Evidence(root)).values() for passage in group]
    return [passage.text for passage in every if not passage.supported]


def write_report(root: Path) -> None:
    for path, content in report_files(root).items():
        with atomic_write(path) as file:
            file.write(content)


def _passages(evidence: Evidence) -> dict[str, list[Passage]]:
    writers = ANSWERS | REPORT_PASSAGES | DOCS_PASSAGES
    try:
        passages = {name: [write(evidence)] for name, write in writers.items()}
        passages["headline"] = report_passages.headline(evidence)
    except (LookupError, ValueError) as error:
        folders = ", ".join(f"results/{study}" for study in STUDIES)
        problem = f"one of the tables in {folders} lacks a learner, k or T that the report needs"
        raise LofaError(f"{problem} ({error!r}). {RESTORE}") from None
    return passages


def _joined(passages: list[Passage]) -> str:
    return " ".join(map(str, passages))


def _headline(passages: list[Passage]) -> str:
    answer, *facts = passages
    return "\n".join([str(answer), "", *(f"- {fact}" for fact in facts)])


def _report(evidence: Evidence, passages: dict[str, list[Passage]]) -> str:
    statements: list[dict[str, Any]] = []
    for number, (name, statement) in enumerate(STATEMENTS.items(), 1):
        answer = _joined(passages[name])
        statements.append({"name": name, "number": number, "answer": answer} | statement._asdict())
    halves = statements[:GRID_COLUMNS], statements[GRID_COLUMNS:]
    return render(
        "report.md.jinja",
        figure_text=FIGURE_TEXT,
        seeds={study: evidence.seeds(study) for study in STUDIES},
        statements=statements,
        splits=list(_splits(evidence)),
        grids=[_grid(evidence, half) for half in halves],
        headline=_headline(passages["headline"]),
        **{name: _joined(passages[name]) for name in REPORT_PASSAGES},
    )


def _splits(evidence: Evidence) -> Iterator[dict[str, str]]:
    """Yield the rows of the table that says where each learner's regret arises."""
    ranges = {"power": evidence.runs["power"].horizons, "long": evidence.bands()[-1].horizons}
    for study, horizons in ranges.items():
        for learner in ("lofa", "etcg", "dart"):
            split = evidence.split(study, learner, horizons)
            yield {
                "horizons": f"{horizons[0]:,} to {horizons[-1]:,}",
                "learner": title(learner),
                "explore_rounds": f"{split.explore_rounds:,.0f}",
                "while_exploring": f"{split.while_exploring:,.0f}",
                "after_settling": f"{split.after_settling:,.0f}",
                "share_of_greedy": f"{split.share_of_greedy:.0%}",
            }


def _grid(evidence: Evidence, statements: list[dict[str, Any]]) -> dict[str, Any]:
    rows = []
    for reading in READINGS:
        found = [evidence.outcome(statement["name"], reading) for statement in statements]
        rows.append((reading.name, [_grid_cell(each) for each in found]))
    return {"statements": statements, "rows": rows}


def _grid_cell(found: Any) -> str:
    cell = wording.OUTCOMES[found.outcome]
    if count := wording.count(found):
        cell += f"<br><sub>{count}</sub>"
    return cell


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
