"""Any text as LaTeX that needs no package, and how wide it is when typeset."""

import textwrap
import unicodedata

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


def escape(text: str) -> str:
    """Return LaTeX, all in ASCII, that prints `text`."""
    return "".join(_latex_of(character) or character for character in _printable(text))


def width(text: str) -> float:
    """Return at most how many points wide `text` is, in type of 8 points."""
    return sum(map(_character_width, _printable(text)))


def wrapped(text: str, most_points: float) -> list[str]:
    """Break `text` into lines of at most that width."""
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
