"""Any text as LaTeX that needs no package, and how wide it is when typeset."""

import re
import sys
import textwrap
import unicodedata
from functools import cache
from typing import NamedTuple

from lofa_workflow.pages.latex_formula import UnknownFormula, formula_latex

# What prints a character that cannot stand for itself.
SYMBOLS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    # In braces, these join no ligature and start no optional argument.
    **{sign: f"{{{sign}}}" for sign in "-`'[*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{MINUS SIGN}": "$-$",
    "±": r"$\pm$",
    "·": r"$\cdot$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≈": r"$\approx$",
    "√": r"$\surd$",
    "∞": r"$\infty$",
    "→": r"$\to$",
    "µ": r"$\mu$",
    "²": "$^2$",
    "ß": r"\ss{}",
    "æ": r"\ae{}",
    "œ": r"\oe{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "\N{EN DASH}": "{--}",
    "\N{EM DASH}": "{---}",
    "\N{LEFT SINGLE QUOTATION MARK}": "{`}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "{'}",
    "“": "{``}",
    "”": "{''}",
}
ACCENTS = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING CARON}": "v",
    "\N{COMBINING CEDILLA}": "c",
}
GREEK = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"
# The most points that each of these characters takes in LaTeX's own font, at 8 points.
WIDTHS = {
    "il.,:;!'`[]|": 2.4,
    " -fj": 2.9,
    "()rst": 3.4,
    "Icez": 3.8,
    "0123456789ago/": 4.3,
    "JSbdhknpquvxy_": 4.8,
    "BCEFLPRTZw": 6.3,
    "ADGHKNOQUVXY&+=<>": 6.7,
    "m#%": 7.1,
}
WIDEST = 8.8
DOLLAR = re.compile(r"(?<!\\)\$")  # that begins or ends a formula
RELATION_SPACE = 4.5  # around a sign such as = in a formula


class Typeset(NamedTuple):
    latex: str
    width: float  # at most, in points


def escape(text: str) -> str:
    """Return LaTeX, all in ASCII, that prints `text`."""
    return "".join(_latex_of(character) or character for character in _printable(text))


def width(text: str) -> float:
    """Return at most how many points wide `text` is, in type of 8 points."""
    return sum(map(_character_width, _printable(text)))


def typeset(text: str, most_points: float, formulas: bool = False) -> list[Typeset]:
    """Return `text` in lines of at most that width. `formulas` reads $x$ as matplotlib does."""
    parts = DOLLAR.split(text)
    if formulas and len(parts) > 1 and len(parts) % 2:
        return _filled(_words(parts), most_points)
    plain = text.replace(r"\$", "$") if formulas else text
    return [Typeset(escape(line), width(line)) for line in _wrapped(plain, most_points)]


def _words(parts: list[str]) -> list[Typeset]:
    """Every second part is a formula, which stays whole and joins the text that it touches."""
    words = [Typeset("", 0)]
    for place, part in enumerate(parts):
        if place % 2:
            first, further = _formula(part), []
        else:
            plain = part.replace(r"\$", "$").split(" ")
            first, *further = (Typeset(escape(word), width(word)) for word in plain)
        words[-1] = _joined(words[-1], "", first)
        words += further
    return words


@cache  # so that it warns once
def _formula(source: str) -> Typeset:
    try:
        latex = formula_latex(source)
    except UnknownFormula as error:
        print(f"lofa: warning: regret.tex has ${source}$ as text, since {error}.", file=sys.stderr)
        return Typeset(escape(f"${source}$"), width(f"${source}$"))
    signs = re.sub(r"\\[A-Za-z]+", "W", re.sub(r"\\math\w+|[{}^_]", "", latex)).replace(" ", "")
    spaces = RELATION_SPACE * len(re.findall(r"[-+=<>]", signs))
    return Typeset(f"${latex}$", 1.1 * width(signs) + spaces)  # italics are wider


def _filled(words: list[Typeset], most_points: float) -> list[Typeset]:
    lines = words[:1]
    for word in words[1:]:
        longer = _joined(lines[-1], " ", word)
        if longer.width <= most_points:
            lines[-1] = longer
        else:
            lines.append(word)
    return lines


def _joined(left: Typeset, gap: str, right: Typeset) -> Typeset:
    return Typeset(left.latex + gap + right.latex, left.width + width(gap) + right.width)


def _wrapped(text: str, most_points: float) -> list[str]:
    text = _printable(text)
    for characters in range(len(text), 0, -1):
        lines = textwrap.wrap(text, characters)
        if lines and max(map(width, lines)) <= most_points:
            return lines
    return [text]


def _character_width(character: str) -> float:
    return next((points for group, points in WIDTHS.items() if character in group), WIDEST)


def _printable(text: str) -> str:
    """Put its code point in place of each character that pdflatex has no letter for."""
    composed = unicodedata.normalize("NFC", text)
    return "".join(each if _latex_of(each) else f"[U+{ord(each):04X}]" for each in composed)


def _latex_of(character: str) -> str | None:
    if character in SYMBOLS:
        return SYMBOLS[character]
    if " " <= character <= "~":
        return character
    if character in GREEK:
        name = unicodedata.name(character).split()[-1].replace("LAMDA", "LAMBDA")
        return f"$\\{name.lower() if character.islower() else name.title()}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"\\{ACCENTS[marks[0]]}{{{base}}}"
    return None
