"""What a study's summary and its results page say of the paper's statements.

They speak of the study's own runs. The paper's page adds caveats from the replication report.
"""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.tables import read_table
from lofa.files import read_bytes
from lofa.learners.registry import title
from lofa.networks.datasets import DATASETS
from lofa.verdict.outcomes import MIXED, Test, is_point, outcomes, stretches
from lofa.verdict.statements import STATEMENTS
from lofa_workflow.formatting import counted, listed
from lofa_workflow.pages import wording
from lofa_workflow.pages.interval_plot import interval_plot, stretch_plot
from lofa_workflow.studies.search_paths import located

# The paper's experiment: its community with one or two arcs an edge, and its grid.
NETWORKS = [(DATASETS["facebook"].sha256, 534, arcs) for arcs in (8158, 2 * 8158)]
GRID: Any = {"algorithm": {"lofa", "etcg", "dart"}, "k": {4, 8, 16}, "horizon": {20_000, 100_000}}
CAVEATS = Path("reference/caveats.csv")  # written with the replication report


class Badge(NamedTuple):
    outcome: str
    words: str
    detail: str  # such as a count of exceptions

    @property
    def css_class(self) -> str:
        return self.outcome.replace(" ", "-")


def read_outcomes(folder: Path) -> pd.DataFrame:
    return outcomes(read_table(folder / "statements.csv"))


def is_the_papers_experiment(folder: Path) -> bool:
    regret = read_table(folder / "regret.csv")
    if not all(wanted <= set(regret[column]) for column, wanted in GRID.items()):
        return False
    for data in json.loads(read_bytes(folder / "provenance.json"))["data"]:
        network = data.get("source_sha256"), data.get("nodes"), data.get("arcs")
        if network not in NETWORKS or data.get("model") == "linear-threshold":
            return False
    return True


def no_verdict(study: str) -> str:
    if study == "demo":
        return "The demo only checks the installation. It says nothing for or against the paper."
    return "This study is not the paper's experiment, so it gives no verdict on the paper."


def lead_sentence(found: pd.DataFrame) -> str:
    """Give LOFA's regret over ETCG's, if the study has both. `found` is a table of outcomes."""
    leads = found[(found.statement == "less-regret-than-etcg") & found.effect.notna()]
    if leads.empty:
        return ""
    if len(leads) > 1:
        ratios = f"{leads.effect.min():.2f} to {leads.effect.max():.2f}"
        return f"Under these {len(leads)} readings, LOFA has {ratios} times ETCG's regret."
    lead = leads.iloc[0]
    longest = int(lead.parts[0][-1].horizon)
    ratio = f"{title(lead.lofa)} has {lead.effect:.2f} times ETCG's regret"
    sentence = f"Over all k, and T up to {longest:,}, {ratio}"
    if lead.high == float("inf"):
        return f"{sentence}. These runs give no interval."
    return f"{sentence} ({wording.CONFIDENCE} interval: {lead.low:.2f} to {lead.high:.2f})."


def read_caveats() -> dict[str, list[str]]:
    """Return what our other studies add to the reference runs of `paper`, by statement."""
    if not (path := located(CAVEATS)).exists():
        return {}
    return dict(read_table(path).groupby("statement").caveat.agg(list))


def page_values(folder: Path, study: str, caveats: dict[str, list[str]]) -> dict[str, Any]:
    """Return what `overview.html` shows of the statements."""
    found = read_outcomes(folder)
    is_the_paper = is_the_papers_experiment(folder)
    words = wording.OUTCOMES if is_the_paper else wording.OUTCOMES_ELSEWHERE
    readings = []
    badges: dict[str, list[Badge]] = {}
    for (variant, lofa), rows in found.groupby(["variant", "lofa"], sort=False):
        sections = []
        for row in rows.itertuples():
            badge = Badge(row.outcome, words[row.outcome], wording.count(row))
            badges.setdefault(row.statement, []).append(badge)
            parts = [panel for part in row.parts for panel in _panels(part)]
            sections.append(STATEMENTS[row.statement]._asdict() | {"badge": badge, "parts": parts})
        name = _reading_name(variant, lofa, found.lofa.nunique())
        readings.append({"name": name, "sections": sections})
    if len(readings) == 1:
        readings[0]["name"] = "Each statement"
    return {
        "is_the_paper": is_the_paper,
        "no_verdict": no_verdict(study),
        "lead": lead_sentence(found),
        "readings": readings,
        "several_readings": len(readings) > 1,
        "folded": len(readings) > 1 or not is_the_paper,
        "confidence": wording.CONFIDENCE,
        "caveats": caveats,
        "rows": [
            {"name": name, "text": STATEMENTS[name].text, "badges": each, "overall": _overall(each)}
            for name, each in badges.items()
        ],
        "left_out": [each.text for name, each in STATEMENTS.items() if name not in badges],
    }


def _panels(part: list[Test]) -> Iterator[dict[str, Any]]:
    """Yield a text and a plot for a part's tests of whole runs, and the same for its curves."""
    measure = part[0].measure
    whole = [test for test in part if not is_point(test)]
    curves = stretches(part)
    text = f"{wording.measured(whole)} {wording.clear_cases(whole)}"
    text = f"Over a whole run, {text}" if curves else text
    yield {"measure": measure, "text": text, "plot": interval_plot(whole)}
    if curves:
        text = wording.clear_stretches(curves)
        yield {"measure": f"{measure}, by round", "text": text, "plot": stretch_plot(curves)}


def _reading_name(variant: str, lofa: str, lofas: int) -> str:
    if not variant:
        return title(lofa)
    return f"{variant}, {title(lofa)}" if lofas > 1 else variant


def _overall(badges: list[Badge]) -> Badge:
    """Sum up a statement's outcomes under the study's readings."""
    if len(badges) == 1:
        return badges[0]
    counts = Counter(badge.words for badge in badges)
    if len(counts) == 1:
        return badges[0]._replace(detail=f"under all {counted(len(badges), 'reading')}")
    each = listed(f"“{words}” under {count}" for words, count in counts.most_common())
    return Badge(MIXED, "Varies by reading", each)
