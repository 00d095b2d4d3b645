"""The regret table, as narrow as a column of a two-column paper. It needs only booktabs."""

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from lofa.analysis.names import one_line, yardstick
from lofa.files import write_text
from lofa_workflow.formatting import runs_each, with_margin
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.latex_text import Typeset, escape, typeset, width
from lofa_workflow.pages.leaders import BEHIND, BEST, regret_leaders

if TYPE_CHECKING:
    from lofa.analysis.style_file import Style

# Widths are in points. The narrowest common column is that of `article` with `twocolumn`.
TABLE_WIDTH, LABEL_WIDTH, INDENT_WIDTH = 229, 100, 8.5
GAP_WIDTH, PLUS_MINUS_WIDTH, BOLD_FACTOR = 6, 9.5, 1.15
# The type has 8 points, which is \footnotesize in a paper of 10, so that it fits in any paper.
FORMAT = r"\centering\fontsize{8}{9.5}\selectfont\setlength{\tabcolsep}{3pt}\smallskip"
PAGE_LINES = 44  # that fit below the caption


class LatexRow(NamedTuple):
    label: list[Typeset]  # in lines
    entries: list[Typeset]


class Grid(NamedTuple):
    """The mean regrets of one variant and k."""

    heading: list[str]  # in lines of LaTeX
    corner: str
    head: list[Typeset]
    rows: list[LatexRow]


BLANK = Typeset("", 0)


def write_latex(regret_csv: Path, output: Path, style: "Style" = None) -> None:
    """A label that the figures draw as a formula in this `style` is one in the table too."""
    study = regret_csv.absolute().parent.name
    write_text(output, regret_latex(read_regret(regret_csv), study, _has_formulas(style)))


def _has_formulas(style: "Style") -> bool:
    if not style:
        return False
    from lofa.analysis.style_file import read_style  # only a study with a style needs matplotlib

    return bool(read_style(style).get("text.parse_math"))


def regret_latex(regret: pd.DataFrame, study: str, formulas: bool = False) -> str:
    """Return a table with a block for each variant and k, continued in further ones if long."""
    table = regret_leaders(regret)
    grids, columns = _arrange(table, formulas)
    blocks = [block for grid in grids for block in _blocks(grid, columns)]
    key = "tab:regret:" + re.sub(r"[^A-Za-z0-9._-]", lambda sign: f"+{ord(sign[0]):X}", study)

    lines = [r"% Put \usepackage{booktabs} in the preamble, and \input this file."]
    for number, page in enumerate(_pages(blocks), 1):
        if number == 1:
            caption, label = _caption(table), key
        else:
            caption, label = rf"Mean regret, continued from Table~\ref{{{key}}}.", f"{key}:{number}"
        lines += [
            r"\begin{table}[htbp]",
            rf"\caption{{{caption}}}",
            rf"\label{{{label}}}",
            FORMAT,
            rf"\begin{{tabular}}{{@{{}}l{'r' * columns}@{{}}}}",
            r"\toprule",
            "\n\\midrule\n".join("\n".join(block) for block in page),
            r"\bottomrule",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    return "\n".join(lines)


def _caption(table: pd.DataFrame) -> str:
    caption = f"Mean regret against {yardstick(table)} after $T$ rounds, over {runs_each(table)}"
    if table.margin.notna().any():
        caption += r", with its 95\% confidence interval"
    if table.algorithm.nunique() > 1:
        caption += (
            ". The lowest at each $T$ is bold, and any not clearly worse is underlined"
            r" (at a joint level of 95\% over all pairs of learners)"
        )
    return caption + "."


def _arrange(table: pd.DataFrame, formulas: bool) -> tuple[list[Grid], int]:
    """Return the grids, and how many of their columns stand side by side.

    A learner has a row, unless the learners fit side by side and the horizons do not.
    """
    learners = list(table.algorithm.unique())
    problems = [rows for _, rows in table.groupby(["variant", "k"], sort=False)]
    by_learner = [_row_for_each_learner(rows, learners, formulas) for rows in problems]
    by_horizon = [_row_for_each_horizon(rows, learners, formulas) for rows in problems]
    horizons = max(len(grid.head) for grid in by_learner)
    if not _fits(by_learner, horizons) and _fits(by_horizon, len(learners)):
        return by_horizon, len(learners)
    for blocks in range(1, horizons):  # as few and as even as fit
        columns = math.ceil(horizons / blocks)
        if _fits(by_learner, columns):
            return by_learner, columns
    return by_learner, 1


def _fits(grids: list[Grid], columns: int) -> bool:
    widest = [0.0] * columns
    for grid in grids:
        for entries in [grid.head, *(row.entries for row in grid.rows)]:
            for place, entry in enumerate(entries):
                widest[place % columns] = max(widest[place % columns], entry.width)
    labels = max(_label_width(row.label) for grid in grids for row in grid.rows)
    return labels + sum(widest) + columns * GAP_WIDTH <= TABLE_WIDTH


def _label_width(lines: list[Typeset]) -> float:
    first, *further = lines
    return max([first.width, *(INDENT_WIDTH + line.width for line in further)])


def _row_for_each_learner(problem: pd.DataFrame, learners: list[str], formulas: bool) -> Grid:
    entries, horizons = _entries(problem, len(learners) > 1), sorted(set(problem.horizon))
    head = [Typeset(_in_math(f"$T = {T:,}$"), width(f"T = {T:,}")) for T in horizons]
    rows = []
    for name in learners:
        label = typeset(one_line(name), LABEL_WIDTH, formulas)
        rows.append(LatexRow(label, [entries.get((name, T), BLANK) for T in horizons]))
    return Grid(_heading(problem), "", head, rows)


def _row_for_each_horizon(problem: pd.DataFrame, learners: list[str], formulas: bool) -> Grid:
    entries, horizons = _entries(problem, len(learners) > 1), sorted(set(problem.horizon))
    head = [typeset(one_line(name), math.inf, formulas)[0] for name in learners]
    rows = []
    for horizon in horizons:
        label = typeset(f"{horizon:,}", math.inf)
        rows.append(LatexRow(label, [entries.get((name, horizon), BLANK) for name in learners]))
    return Grid(_heading(problem), "$T$", head, rows)


def _heading(problem: pd.DataFrame) -> list[str]:
    variant, k = problem.variant.iloc[0], problem.k.iloc[0]
    against = f"$k = {k}$, against {yardstick(problem)}"
    if not variant:
        return [against]
    if width(f"{variant}, k = {k}, against {yardstick(problem)}") <= 0.9 * TABLE_WIDTH:
        return [f"{escape(variant)}, {against}"]
    lines = typeset(f"{variant},", 0.9 * TABLE_WIDTH)  # italics are wider
    return [*(line.latex for line in lines), against]


def _entries(problem: pd.DataFrame, marked: bool) -> dict[tuple[str, int], Typeset]:
    return {(row.algorithm, row.horizon): _entry(row, marked) for row in problem.itertuples()}


def _entry(row: Any, marked: bool) -> Typeset:
    """Write a mean with its margin. If `marked`, its standing makes it bold or underlined."""
    mean, margin = with_margin(row.regret_mean, row.margin)
    latex, points = _in_math(mean), width(mean.replace("-", "+"))  # a minus is as wide as a plus
    if marked and row.standing == BEST:
        latex, points = rf"\mathbf{{{latex}}}", BOLD_FACTOR * points
    elif marked and row.standing != BEHIND:
        latex = rf"\underline{{{latex}}}"
    if margin:
        latex += rf"\,{{\pm}}\,{_in_math(margin)}"
        points += PLUS_MINUS_WIDTH + width(margin)
    return Typeset(f"${latex}$", points)


def _in_math(number: str) -> str:
    return number.replace(",", "{,}")  # or a space would follow the comma


def _blocks(grid: Grid, columns: int) -> Iterator[list[str]]:
    """Yield the lines of each part of a grid that fits a page."""
    for start in range(0, len(grid.head), columns):
        shown = slice(start, start + columns)
        top = [
            _line(rf"\multicolumn{{{columns + 1}}}{{@{{}}l@{{}}}}{{\itshape {text}}}", [])
            for text in grid.heading
        ]
        top.append(_line(grid.corner, grid.head[shown]))
        top.append(rf"\cmidrule(l){{2-{len(grid.head[shown]) + 1}}}")
        body = []
        for row in grid.rows:
            first, *further = (line.latex for line in row.label)
            body.append(_line(first, row.entries[shown]))
            body += [_line(rf"\quad {text}", []) for text in further]
        room = max(1, PAGE_LINES - len(top))
        for first_line in range(0, len(body), room):
            yield top + body[first_line : first_line + room]


def _line(label: str, entries: list[Typeset]) -> str:
    return " & ".join([label, *(entry.latex for entry in entries)]) + r" \\"


def _pages(blocks: list[list[str]]) -> Iterator[list[list[str]]]:
    """Yield as many blocks at a time as fit a page."""
    page: list[list[str]] = []
    for block in blocks:
        if page and sum(map(len, page)) + len(block) > PAGE_LINES:
            yield page
            page = []
        page.append(block)
    yield page
