"""A formula of a label as LaTeX that always compiles, needs no package, and can run no command.

The formula is read piece by piece, and written anew from the pieces that are listed here.
"""

import re
import unicodedata
from collections import deque

SIGNS = r"""
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi
    varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega
    Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
    ell hbar infty partial nabla emptyset forall exists neg prime dagger ddagger star ast top bot
    pm mp times div cdot circ bullet cap cup setminus wedge vee oplus otimes diamond sharp
    le leq ge geq ne neq ll gg approx sim simeq equiv propto in notin subset subseteq supset
    supseteq perp mid parallel prec succ preceq succeq
    to gets mapsto rightarrow leftarrow leftrightarrow Rightarrow Leftarrow uparrow downarrow
    sum prod int ldots cdots dots lfloor rfloor lceil rceil langle rangle vert Vert quad qquad
    log ln lg exp min max arg sup inf lim sin cos tan tanh det dim Pr
    { } | , : ; ! % $ # _
"""
WITH_ONE_ARGUMENT = """
    mathrm mathit mathbf mathsf mathtt mathcal sqrt
    hat widehat tilde widetilde bar overline underline vec dot ddot check breve acute grave
"""
ARGUMENTS = {
    **{f"\\{name}": 0 for name in [*SIGNS.split(), " "]},
    **{f"\\{name}": 1 for name in WITH_ONE_ARGUMENT.split()},
    r"\frac": 2,
}
# What matplotlib knows and plain LaTeX does not, or reads otherwise, with the nearest that it has
REPLACED = {
    **dict.fromkeys([r"\text", r"\operatorname", r"\mathdefault", r"\mathregular"], r"\mathrm"),
    **dict.fromkeys([r"\mathbb", r"\boldsymbol"], r"\mathbf"),
    r"\mathscr": r"\mathcal",
    r"\dfrac": r"\frac",
    "%": r"\%",
    "#": r"\#",
    "~": "\\ ",
    "\N{MINUS SIGN}": "-",
    "\N{MULTIPLICATION SIGN}": r"\times",
    "±": r"\pm",
    "≤": r"\le",
    "≥": r"\ge",
    "∞": r"\infty",
}
SWITCHES = {f"\\{font}": f"\\math{font}" for font in ("rm", "it", "bf", "sf", "tt", "cal")}
PLAIN = re.compile(r"[A-Za-z0-9+\-=<>()\[\]/|,.:;!?*@]")
TOKEN = re.compile(r"\\(?:left|right)\b\.?|(\\[A-Za-z]+|\\.|\S)")  # brackets keep their size
WORDS = re.compile(r"\\text\s*{[^{}]*}")
MOST_GROUPS = 50


class UnknownFormula(ValueError):
    pass


def formula_latex(source: str) -> str:
    """Return the LaTeX for what stands between two dollar signs."""
    spaced = WORDS.sub(lambda words: re.sub(r"(?<!\\) ", "~", words[0]), source)
    tokens = deque(_in_plain_latex(token) for token in TOKEN.findall(spaced) if token)
    if sum(token in {"{", *SWITCHES} or ARGUMENTS.get(token, 0) for token in tokens) > MOST_GROUPS:
        raise UnknownFormula("it is too long")
    latex = _sequence(tokens)
    if tokens:
        raise UnknownFormula("a brace is closed that was never opened")
    return latex or "{}"  # $$ would begin a displayed formula


def _in_plain_latex(token: str) -> str:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(token[0], ""))
    if greek:
        name = greek[2].replace("LAMDA", "LAMBDA")
        return "\\" + (name.lower() if greek[1] == "SMALL" else name.title())
    return REPLACED.get(token, token)


def _sequence(tokens: deque[str]) -> str:
    """Read up to a closing brace, or to the end."""
    latex = ""
    scripts: set[str] = set()  # of the last sign. LaTeX refuses a second one of a kind.
    while tokens and tokens[0] != "}":
        if tokens[0] in ("^", "_", "'"):
            mark = tokens.popleft()
            kind = "below" if mark == "_" else "above"
            if kind in scripts:
                latex, scripts = latex + "{}", set()
            scripts.add(kind)
            latex += mark if mark == "'" else mark + _script(tokens)
        else:
            piece, scripts = _piece(tokens), set()
            ends_in_command = re.search(r"\\[A-Za-z]+$", latex)
            latex += f" {piece}" if ends_in_command and piece[0].isalnum() else piece
    return latex


def _script(tokens: deque[str]) -> str:
    piece = _piece(tokens)
    return piece if piece.isalnum() else _in_braces(piece)


def _piece(tokens: deque[str]) -> str:
    """Read one sign, one group, or one command with its arguments."""
    if not tokens:
        raise UnknownFormula("it ends too early")
    token = tokens.popleft()
    if token == "{":
        inside = _sequence(tokens)
        if not tokens:
            raise UnknownFormula("a brace is never closed")
        return token + inside + tokens.popleft()
    if token in SWITCHES:
        return f"{SWITCHES[token]}{{{_sequence(tokens)}}}"
    if token == r"\sqrt" and tokens and tokens[0] == "[":
        raise UnknownFormula("a table's formulas have only square roots")
    if token in ARGUMENTS:
        return token + "".join(_in_braces(_piece(tokens)) for _ in range(ARGUMENTS[token]))
    if PLAIN.fullmatch(token):
        return token
    raise UnknownFormula(f"{token} is not among the signs that a table's formulas may have there")


def _in_braces(piece: str) -> str:
    return piece if piece.startswith("{") else f"{{{piece}}}"
