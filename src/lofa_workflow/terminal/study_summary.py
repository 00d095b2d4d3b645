"""A study's summary: its regrets, the paper's statements, and where to look."""

from collections.abc import Sequence

import pandas as pd

from lofa.analysis.names import yardstick
from lofa.analysis.tables import read_table
from lofa.learners.registry import with_caveat
from lofa_workflow.formatting import runs_each, with_margin
from lofa_workflow.pages.statements import statements_in
from lofa_workflow.pages.templating import render
from lofa_workflow.studies.study import Study
from lofa_workflow.terminal.layout import WIDTH, columns, wrapped


def study_summary(study: Study) -> list[list[str]]:
    """Return blocks of lines."""
    return [_regrets(read_table(study.folder / "regret.csv")), _statements(study)]


def where_to_look(name: str) -> list[str]:
    return [f"Figures:       figures/{name}/", f"Results page:  results/{name}/overview.html"]


def _regrets(regret: pd.DataFrame) -> list[str]:
    longest = regret[regret.horizon == regret.horizon.max()]
    names = list(dict.fromkeys(regret.algorithm))
    first = ["", *map(with_caveat, names)]
    lines = [
        *wrapped(f"Regret is the reward lost against {yardstick(longest)}, so lower is better."),
        f"Mean regret after T = {longest.horizon.max():,} rounds, over {runs_each(longest)}"
        + (", ± a 95% interval:" if longest.runs.max() > 1 else ":"),
    ]
    cases = []
    for (variant, k), case in longest.groupby(["variant", "k"], sort=False):
        texts = {
            row.algorithm: with_margin(row.regret_mean, row.regret_high - row.regret_mean)
            for row in case.itertuples()
        }
        shown = (" ± ".join(filter(None, texts.get(name, ("-",)))) for name in names)
        cases.append([f"{variant}, k = {k}" if variant else f"k = {k}", *shown])
    by_case = _laid_out(list(zip(first, *cases, strict=True)))
    if not _fits(_laid_out([first, *cases])) and _fits(by_case):
        return lines + by_case
    tables = [[first]]
    for case in cases:
        if len(tables[-1]) > 1 and not _fits(_laid_out([*tables[-1], case])):
            tables.append([first])
        tables[-1].append(case)
    return lines + [line for table in tables for line in ["", *_laid_out(table)]][1:]


def _fits(lines: list[str]) -> bool:
    return max(map(len, lines)) <= WIDTH


def _laid_out(table: Sequence[Sequence[str]]) -> list[str]:
    """Lay out a table that is given by columns, with the ± signs below each other."""
    aligned = [list(table[0])]
    for head, *entries in table[1:]:
        parts = [entry.partition(" ± ") for entry in entries]
        width = max(len(margin) for *_, margin in parts)
        aligned.append([head, *(mean + sign + margin.rjust(width) for mean, sign, margin in parts)])
    return columns(list(map(list, zip(*aligned, strict=True))))


def _statements(study: Study) -> list[str]:
    text = render("summary.jinja", study=study.name, **statements_in(study.folder))
    lines = (line.rpartition("|")[::2] for line in text.split("\n") if line)
    return [each for indent, line in lines for each in wrapped(line, indent)]
