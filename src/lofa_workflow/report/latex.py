"""The regret table for a paper. It needs pdflatex and the package booktabs, and nothing else."""

import math
import textwrap
import unicodedata
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from lofa.analysis.names import one_line, yardstick
from lofa.files import write_text
from lofa_workflow.report.head_to_head import read_regret
from lofa_workflow.report.standings import BEST, CLOSE, standings
from lofa_workflow.report.words import runs_each, with_margin

# What fits the smallest common page, that of the class `article`, in \footnotesize.
PAGE_WIDTH, PAGE_LINES, LABEL_WIDTH = 80, 44, 26  # widths are in digits
HEAD_LINES = 4  # a block's two headings and its rules
SPECIAL = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    # In braces, these join no ligature and start no optional argument.
    **{character: f"{{{character}}}" for character in "-`'[*"},
}
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0308\u030a\u030c\u0327", "`'^~=\"rvc", strict=True)
)
SYMBOLS = {
    **{letter: f"\\{name}{{}}" for letter, name in {"ß": "ss", "æ": "ae", "œ": "oe"}.items()},
    **{letter: f"\\{name}{{}}" for letter, name in zip("øØłŁ", "oOlL", strict=True)},
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
    "“": "{``}",
    "”": "{''}",
    "\N{MINUS SIGN}": "$-$",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    **{"±": r"$\pm$", "·": r"$\cdot$", "≤": r"$\le$", "≥": r"$\ge$", "≈": r"$\approx$"},
    **{"√": r"$\surd$", "∞": r"$\infty$", "→": r"$\to$", "µ": r"$\mu$", "²": "$^2$"},
}
GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"


def write_latex(regret_csv: Path, output: Path) -> None:
    write_text(output, regret_latex(read_regret(regret_csv)))


def regret_latex(regret: pd.DataFrame) -> str:
    """Return a table with a row for each learner, continued in further tables if it is long."""
    table = standings(regret)
    labels = {name: _label(name) for name in table.algorithm.unique()}
    means = [with_margin(row.regret_mean, row.margin) for row in table.itertuples()]
    marks = table.standing if len(labels) > 1 else [""] * len(table)
    table["cell"] = [_cell(*mean, mark) for mean, mark in zip(means, marks, strict=True)]

    room = PAGE_WIDTH - max(_width(line) for lines in labels.values() for line in lines)
    columns = _columns(table.assign(text=["".join(mean) for mean in means]), room)

    pages: list[list[list[str]]] = [[]]
    for block in _blocks(table, labels, columns):
        if pages[-1] and sum(len(each) + 1 for each in [*pages[-1], block]) > PAGE_LINES:
            pages.append([])
        pages[-1].append(block)
    captions = [
        _caption(table),
        *[r"Mean regret, continued from Table~\ref{tab:regret}."] * len(pages),
    ]
    floats = [_float(page, captions[index], columns, index) for index, page in enumerate(pages)]
    return "% Put \\usepackage{booktabs} in the preamble, and \\input this file.\n" + "\n".join(
        floats
    )


def _columns(table: pd.DataFrame, room: float) -> int:
    """Return how many horizons to put side by side, in as few and as even blocks as fit."""
    widths = []
    for horizon, texts in table.groupby("horizon").text:
        digits = texts.str.len() - texts.str.count("[,.]") / 2
        widths.append(max(digits.max() + 3, len(f"T = {horizon:,}")) + 2)  # with ±, and the gap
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


def _cell(mean: str, margin: str, standing: str) -> str:
    mean, margin = (text.replace(",", "{,}") for text in (mean, margin))
    mean = {BEST: rf"\mathbf{{{mean}}}", CLOSE: rf"\underline{{{mean}}}"}.get(standing, mean)
    return f"${mean}" + (rf"\,{{\pm}}\,{margin}$" if margin else "$")


def _blocks(table: pd.DataFrame, labels: dict[str, list[str]], columns: int) -> Iterator[list[str]]:
    """Yield the lines for one variant, one k and as many horizons as fit side by side."""
    for (variant, k), rows in table.groupby(["variant", "k"], sort=False):
        cells = {(row.algorithm, row.horizon): row.cell for row in rows.itertuples()}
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


def _float(blocks: list[list[str]], caption: str, columns: int, index: int) -> str:
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{caption}}}",
        rf"\label{{tab:regret{f'-{index + 1}' if index else ''}}}",
        r"\centering\footnotesize\setlength{\tabcolsep}{4pt}\smallskip",
        rf"\begin{{tabular}}{{@{{}}l{'r' * columns}@{{}}}}",
        r"\toprule",
        "\n\\midrule\n".join("\n".join(block) for block in blocks),
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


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
    if " " <= character <= "~":
        return SPECIAL.get(character, character)
    if character in SYMBOLS:
        return SYMBOLS[character]
    if character in GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return None
