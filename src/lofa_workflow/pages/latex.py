"""The regret table for a paper. It needs pdflatex and the package booktabs, and nothing else."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from lofa.analysis.names import one_line, yardstick
from lofa.files import write_text
from lofa_workflow.formatting import runs_each, with_margin
from lofa_workflow.pages.head_to_head import read_regret
from lofa_workflow.pages.leaders import BEHIND, BEST, regret_leaders

# What fits the smallest common page, that of the class `article`, in \footnotesize.
PAGE_WIDTH, PAGE_LINES, LABEL_WIDTH = 80, 44, 26  # widths are in digits
HEAD_LINES = 4  # a block's two headings and its rules
WORDS = ["backslash", "asciitilde", "asciicircum", "less", "greater", "bar"]
MATH = ["times", "pm", "cdot", "le", "ge", "approx", "surd", "infty", "to", "mu"]
# What prints a character that cannot stand for itself, without any package.
SYMBOLS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # In braces, these join no ligature and start no optional argument.
    **{sign: f"{{{sign}}}" for sign in "-`'[*"},
    **{sign: f"\\text{name}{{}}" for sign, name in zip("\\~^<>|", WORDS, strict=True)},
    **{sign: f"$\\{name}$" for sign, name in zip("\u00d7±·≤≥≈√∞→µ", MATH, strict=True)},
    **{letter: f"\\{name}{{}}" for letter, name in {"ß": "ss", "æ": "ae", "œ": "oe"}.items()},
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁ", "oOlL", strict=True)},
    **{"\N{EN DASH}": "{--}", "\N{EM DASH}": "{---}", "\N{MINUS SIGN}": "$-$", "²": "$^2$"},
    **{"\u2018": "{`}", "\u2019": "{'}", "“": "{``}", "”": "{''}", '"': r"\texttt{\char34}"},
}
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc", strict=True)
)
GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def write_latex(regret_csv: Path, output: Path) -> None:
    write_text(output, regret_latex(read_regret(regret_csv), regret_csv.absolute().parent.name))


def regret_latex(regret: pd.DataFrame, study: str) -> str:
    """Return a table with a row for each learner, continued in further tables if it is long."""
    table = regret_leaders(regret)
    labels = {name: _label(name) for name in table.algorithm.unique()}
    columns = _columns(table, PAGE_WIDTH - max(map(_width, chain(*labels.values()))))
    blocks = list(_blocks(table, labels, columns))
    per_page = max(1, PAGE_LINES // (len(blocks[0]) + 1))
    key = "tab:regret:" + re.sub(r"[^A-Za-z0-9._-]", lambda sign: f"+{ord(sign[0]):X}", study)

    lines = [r"% Put \usepackage{booktabs} in the preamble, and \input this file."]
    for page, start in enumerate(range(0, len(blocks), per_page), 1):
        caption = rf"Mean regret, continued from Table~\ref{{{key}}}." if start else _caption(table)
        lines += [
            r"\begin{table}[htbp]",
            rf"\caption{{{caption}}}",
            rf"\label{{{key}:{page}}}" if start else rf"\label{{{key}}}",
            r"\centering\footnotesize\setlength{\tabcolsep}{4pt}\smallskip",
            rf"\begin{{tabular}}{{@{{}}l{'r' * columns}@{{}}}}",
            r"\toprule",
            "\n\\midrule\n".join(map("\n".join, blocks[start : start + per_page])),
            "\\bottomrule\n\\end{tabular}\n\\end{table}\n",
        ]
    return "\n".join(lines)


def _columns(table: pd.DataFrame, room: float) -> int:
    """Return how many horizons to put side by side, in as few and as even blocks as fit."""
    texts = table.apply(lambda row: "".join(with_margin(row.regret_mean, row.margin)), axis=1)
    digits = (texts.str.len() - texts.str.count("[,.]") / 2).groupby(table.horizon).max()
    widths = [max(most + 3, len(f"T = {T:,}")) + 2 for T, most in digits.items()]  # ±, and a gap
    for blocks in range(1, len(widths)):
        columns = math.ceil(len(widths) / blocks)
        if sum(max(widths[place::columns]) for place in range(columns)) <= room:
            return columns
    return 1


def _caption(table: pd.DataFrame) -> str:
    caption = f"Mean regret against {yardstick(table)} after $T$ rounds, over {runs_each(table)}"
    if table.margin.notna().any():
        caption += r", with its 95\% confidence interval"
    if table.algorithm.nunique() > 1:
        caption += (
            ". The lowest is bold, and any not clearly worse is underlined"
            r" (at a joint level of 95\% over all pairs of learners)"
        )
    return caption + "."


def _cell(row: Any, marked: bool) -> str:
    mean, margin = (text.replace(",", "{,}") for text in with_margin(row.regret_mean, row.margin))
    if marked and row.standing != BEHIND:
        mean = rf"\mathbf{{{mean}}}" if row.standing == BEST else rf"\underline{{{mean}}}"
    return f"${mean}" + (rf"\,{{\pm}}\,{margin}$" if margin else "$")


def _blocks(table: pd.DataFrame, labels: dict[str, list[str]], columns: int) -> Iterator[list[str]]:
    """Yield the lines for one variant, one k and as many horizons as fit side by side."""
    for (variant, k), rows in table.groupby(["variant", "k"], sort=False):
        cells = {(r.algorithm, r.horizon): _cell(r, len(labels) > 1) for r in rows.itertuples()}
        problem = f"{escape(variant)}, $k = {k}$" if variant else f"$k = {k}$"
        heading = f"{problem}, against {yardstick(rows)}"
        horizons = sorted(set(rows.horizon))
        for start in range(0, len(horizons), columns):
            shown = horizons[start : start + columns]
            blank, lines = [""] * (columns - len(shown)), []
            for name, (first, *rest) in labels.items():
                lines.append(_row(escape(first), *(cells.get((name, T), "") for T in shown)))
                lines += [_row(rf"\quad {escape(line)}") for line in rest]
            head = [
                _row(rf"\multicolumn{{{columns + 1}}}{{@{{}}l}}{{\itshape {heading}}}"),
                _row("", *(f"$T = {T:,}$".replace(",", "{,}") for T in shown), *blank),
                rf"\cmidrule(l){{2-{len(shown) + 1}}}",
            ]
            for first_line in range(0, len(lines), PAGE_LINES - HEAD_LINES):
                yield head + lines[first_line : first_line + PAGE_LINES - HEAD_LINES]


def _row(*cells: str) -> str:
    return " & ".join(cells) + r" \\"


def _label(algorithm: str) -> list[str]:
    """Return a learner's title in lines, with a code point for what pdflatex has no letter for."""
    text = unicodedata.normalize("NFC", one_line(algorithm))
    text = "".join(each if _letter(each) else f"[U+{ord(each):04X}]" for each in text)
    wraps = (textwrap.wrap(text, width) or [""] for width in range(LABEL_WIDTH, 0, -1))
    return next(lines for lines in wraps if max(map(_width, lines)) <= LABEL_WIDTH + 2)


def _width(text: str) -> int:
    """Estimate in digits, generously: capitals and symbols are wider."""
    narrow = sum(each.isdigit() or each in " ().,-" or each.islower() for each in text)
    return math.ceil(len(text) + 0.6 * (len(text) - narrow) + 0.5 * sum(map(text.count, "mwMW")))


def escape(text: str) -> str:
    """Return LaTeX, all in ASCII, that prints `text`."""
    return "".join(_letter(each) or f"{{[}}U+{ord(each):04X}]" for each in text)


def _letter(character: str) -> str | None:
    if character in SYMBOLS or " " <= character <= "~":
        return SYMBOLS.get(character, character)
    if character in GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return None
