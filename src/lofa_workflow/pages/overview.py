"""A study's results page: one HTML file that needs nothing else."""

import base64
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from lofa import extras
from lofa.analysis.names import yardstick
from lofa.analysis.tables import read_table
from lofa.files import read_bytes, write_text
from lofa.learners.registry import CAVEAT, LEARNERS, about, title
from lofa_workflow.formatting import counted, listed, number, runs_each, with_margin
from lofa_workflow.pages import provenance_section, statements
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.leaders import has_ranking, leader_sentence, order_sentence, regret_leaders
from lofa_workflow.pages.templating import render
from lofa_workflow.verification import comparison
from lofa_workflow.verification.reference import read_results, reference_of

PAPERS_LEARNERS = {"lofa", "lofa-mean", "etcg", "dart"}
WIDE_IMAGE = 1300  # pixels; a wider one scrolls sideways on a phone
LISTED_HORIZONS = 8  # more are given as a range
TABLE_COLUMNS = 6  # more horizons are split over several tables
UNFOLDED = 3  # more figures or tables than this are folded away
LISTED_DIFFERENCES = 50


def write_page(tables: Path, figures: Path, output: Path) -> None:
    """Write the page, with how the study's runs compare with its reference, if it has one."""
    match = None
    reference = reference_of(tables.name)
    if reference.is_dir():
        old_runs, old_greedy = read_results(reference)
        runs, greedy = read_results(tables)
        match = comparison.compare_runs(old_runs, runs)
        match = comparison.compare_greedy(old_greedy, greedy, match)
    write_overview(tables, figures, output, match=match)


def write_overview(
    tables: Path, figures: Path, output: Path, *, match: comparison.Finding | None
) -> None:
    record = json.loads(read_bytes(tables / "provenance.json"))
    regret = read_regret(tables / "regret.csv")
    greedy = read_table(tables / "greedy.csv", ["k", "value"])
    leaders = regret_leaders(regret)
    is_our_run = match and match.verdict == comparison.IDENTICAL and record["study"] == "paper"
    caveats = statements.read_caveats() if is_our_run else {}
    paper = statements.page_values(tables, record["study"], caveats)
    statements_first = paper["is_the_paper"] and set(regret.algorithm) <= PAPERS_LEARNERS
    page = render(
        "overview.html",
        study=record["study"],
        description=record["config"].get("description", ""),
        paper=paper,
        statements_first=statements_first,
        finding=_finding(regret, leaders, figures, statements_first),
        run=_what_was_run(record, regret, greedy),
        figures=_figures(regret, figures),
        regrets=list(_regret_tables(leaders, greedy)),
        match=_match(match) if match else None,
        provenance=provenance_section.facts(record),
        checksums=provenance_section.data_checksums(record),
    )
    write_text(output, page)


def _finding(
    regret: pd.DataFrame, leaders: pd.DataFrame, figures: Path, statements_first: bool
) -> dict[str, Any]:
    """Say which learner does best, and where those beyond the paper's lose."""
    ranking, losses = None, {}
    sentences = [leader_sentence(leaders)]
    if has_ranking(regret):
        ranking = _image(figures / "ranking.png")
        sentences = [*extras.load("ranking").ranking_sentences(regret), *sentences]
    if regret.variant.nunique() == 1 and regret.algorithm.nunique() > 1 and not statements_first:
        sentences.append(order_sentence(regret))
    if not set(regret.algorithm) <= set(LEARNERS):
        losses = extras.load("ranking").losses(regret)
    return {"ranking": ranking, "sentences": sentences, "losses": losses}


def _what_was_run(
    record: dict[str, Any], regret: pd.DataFrame, greedy: pd.DataFrame
) -> dict[str, Any]:
    config = record["config"]
    learners = list(regret.algorithm.unique())
    introductions = [about(name) for name in learners]
    horizons = [f"{horizon:,}" for horizon in sorted(set(regret.horizon))]
    if len(horizons) > LISTED_HORIZONS:
        horizons = [f"{len(horizons)} values from {horizons[0]} to {horizons[-1]}"]
    yardsticks = set(greedy.get("yardstick", pd.Series(["greedy"])).fillna("greedy"))
    return {
        "problems": [_problem(data, config) for data in record["data"]],
        "several_problems": len(record["data"]) > 1,
        "on_networks": any("task" not in data for data in record["data"]),
        "yardstick": yardstick(greedy),
        "against_greedy": "greedy" in yardsticks,
        "against_optimum": "optimum" in yardsticks,
        "learners": listed(map(title, learners)),
        "several_learners": len(learners) > 1,
        "introductions": [text for text in dict.fromkeys(introductions) if text],
        "reconstructed": any(CAVEAT in title(name) for name in learners),
        "ks": listed(sorted(set(regret.k))),
        "horizons": listed(horizons),
        "runs": runs_each(regret),
        "has_intervals": regret.runs.max() > 1,
        "shuffled": config.get("shuffle", False),
        "inferred": config.get("inferred") or {},
    }


def _problem(data: dict[str, Any], config: dict[str, Any]) -> tuple[str, str]:
    """Return a name and a description, from a problem's entry in provenance.json."""
    if "task" in data:
        task = f"task with {counted(data['items'], 'item')}. {data.get('description') or ''}"
        text = f"A {task}" if data["task"] == data["variant"] else f"{data['task']}: a {task}"
        return data["variant"] or "Task", text
    size = f"{counted(data['nodes'], 'node')} and {counted(data['arcs'], 'arc')} (one-way links)."
    graph = data.get("graph", data["variant"])
    sentences = [size if graph == data["variant"] else f"{graph}: {size}"]
    directed = data.get("directed", config.get("directed"))
    if directed is None:
        sentences.append("Direction is as the file declares.")
    elif directed:
        sentences.append("Each edge is one arc.")
    else:
        sentences.append("Each edge is an arc in both directions.")
    if data.get("model"):
        sentences.append(f"Model: {data['model']}.")
    probability = data.get("probability", config.get("probability"))
    if isinstance(probability, int | float):
        sentences.append(f"Each arc has probability {probability}.")
    elif probability:
        sentences.append(f"Probabilities: {probability}.")
    return data["variant"] or "Network", " ".join(sentences)


def _figures(regret: pd.DataFrame, folder: Path) -> list[dict[str, Any]]:
    ks = sorted(set(regret.k))
    has_panels = regret.variant.nunique() > 1
    folded = len(ks) > (1 if has_panels else UNFOLDED)
    return [
        {
            "k": k,
            "folded": folded,
            "regret": _image(folder / f"regret_k{k}.png"),
            "reward": _image(folder / f"reward_k{k}.png"),
        }
        for k in ks
    ]


def _image(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    width = int.from_bytes(content[16:20])  # in a PNG's header
    height = int.from_bytes(content[20:24])
    data = base64.b64encode(content).decode()
    return {"data": data, "width": width, "height": height, "wide": width > WIDE_IMAGE}


def _regret_tables(leaders: pd.DataFrame, greedy: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield a table of learners and horizons for each variant and k."""
    yardsticks = greedy.set_index(["variant", "k"])
    groups = leaders.groupby(["variant", "k"], sort=False)
    many_horizons = leaders.horizon.nunique() > TABLE_COLUMNS
    width = TABLE_COLUMNS - 1 if many_horizons else TABLE_COLUMNS
    for index, ((variant, k), rows) in enumerate(groups):
        best = yardsticks.loc[variant, k]
        heading = f"k = {k}, against {yardstick(rows)}, which earns {number(best.value)} a round"
        if best.nodes > 0:  # a task has none
            heading += f" ({number(best.nodes)} nodes)"
        horizons = sorted(set(rows.horizon))
        batches = [horizons[start : start + width] for start in range(0, len(horizons), width)]
        yield {
            "heading": f"{variant}, {heading}" if variant else heading,
            "folded": many_horizons or groups.ngroups > UNFOLDED,
            "open": index == 0 and not many_horizons,
            "tables": [_regret_table(rows, batch) for batch in batches],
        }


def _regret_table(rows: pd.DataFrame, horizons: list[int]) -> dict[str, Any]:
    cells = {}
    for row in rows[rows.horizon.isin(horizons)].itertuples():
        mean, margin = with_margin(row.regret_mean, row.margin)
        cells[row.algorithm, row.horizon] = mean, margin, row.standing
    missing = "", "", ""
    lines = [
        (title(name), [cells.get((name, horizon), missing) for horizon in horizons])
        for name in rows.algorithm.unique()
    ]
    return {"horizons": [f"{horizon:,}" for horizon in horizons], "rows": lines}


def _match(match: comparison.Finding) -> dict[str, Any]:
    details = []
    for heading, lines in ("Why it is different", match.reasons), ("What differs", match.differing):
        shown = lines[:LISTED_DIFFERENCES]
        if len(lines) > len(shown):
            shown.append(f"and {len(lines) - len(shown):,} more")
        if lines:
            details.append({"heading": heading, "lines": shown, "open": len(lines) <= 5})
    return {
        "verdict": match.verdict,
        "identical": match.verdict == comparison.IDENTICAL,
        "different": match.verdict == comparison.DIFFERENT,
        "checked": f"{len(match.checked):,}",
        "differing": f"{len(match.differing):,}",
        "details": details,
    }
