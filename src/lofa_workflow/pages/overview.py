"""A study's results page: one HTML file that needs nothing else. The report opens with it."""

import base64
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from lofa import extras
from lofa.analysis.names import yardstick
from lofa.analysis.tables import read_table
from lofa.analysis.verdicts import overview
from lofa.files import read_bytes, write_text
from lofa.learners.registry import LEARNERS
from lofa_workflow import formatting
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.leaders import has_ranking, leader_sentence, order_sentence, regret_leaders
from lofa_workflow.pages.statements import statements_in
from lofa_workflow.pages.templating import render


def write_overview(
    tables_folder: Path, figures_folder: Path, output: Path, *, match: dict[str, Any] | None
) -> None:
    """Write the page. `match` is the comparison with the study's reference, if it has one."""
    record = json.loads(read_bytes(tables_folder / "provenance.json"))
    regret = read_regret(tables_folder / "regret.csv")
    greedy = read_table(tables_folder / "greedy.csv", ["k", "value"])
    claims = read_table(tables_folder / "claims.csv")
    table, ranked = regret_leaders(regret), has_ranking(regret)
    learners, ks = list(regret.algorithm.unique()), sorted(set(regret.k))
    only_the_papers = set(learners) <= set(LEARNERS)
    tasks = [data["variant"] for data in record["data"] if "task" in data]
    names = [f"{kind}_k{k}" for kind in ("regret", "reward") for k in ks] + ["ranking"] * ranked

    page = render(
        "overview.html",
        record=record,
        match=match,
        tasks=tasks,
        learners=learners,
        ks=ks,
        horizons=sorted(set(regret.horizon)),
        runs=formatting.runs_each(regret),
        yardstick=yardstick(greedy),
        leader=leader_sentence(table),
        order=order_sentence(regret),
        ranking=extras.load("ranking").ranking_sentences(regret) if ranked else [],
        losses={} if only_the_papers else extras.load("ranking").losses(regret),
        images={name: _image(figures_folder / f"{name}.png") for name in names},
        claims=[] if claims.empty else list(overview(claims).itertuples()),
        regrets=list(_regrets(table, greedy)),
        **statements_in(tables_folder),
    )
    write_text(output, page)


def _regrets(table: pd.DataFrame, greedy: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield a table of learners and horizons for each variant and k."""
    values = greedy.set_index(["variant", "k"])
    for (variant, k), rows in table.groupby(["variant", "k"], sort=False):
        cells = {
            (r.algorithm, r.horizon): (*formatting.with_margin(r.regret_mean, r.margin), r.standing)
            for r in rows.itertuples()
        }
        yield {
            "variant": variant,
            "k": k,
            "yardstick": yardstick(rows),
            "value": values.value[variant, k],
            "nodes": values.nodes.fillna(0)[variant, k],
            "horizons": sorted(set(rows.horizon)),
            "cells": cells,
        }


def _image(path: Path) -> dict[str, Any]:
    content = read_bytes(path)
    width, height = (int.from_bytes(content[start : start + 4]) for start in (16, 20))  # its header
    return {"data": base64.b64encode(content).decode(), "width": width, "height": height}
