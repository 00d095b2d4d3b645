"""Read a study's style file. Matplotlib's own reader would skip a wrong line, and draw on."""

import math
import re
import sys
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontProperties, findfont

from lofa.errors import LofaError, suggestion, within
from lofa.files import read_bytes

FONT = "DejaVu Sans"  # it comes with matplotlib, so every machine draws the same
BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')  # a # starts a comment, except in double quotes
# A style may name these, but they stay as we need them: we lay out and write the files ourselves.
IGNORED = ("backend", "interactive", "figure.autolayout", "figure.constrained_layout.use")
NOT_OF_LINES = {"facecolor", "edgecolor", "hatch"}
LENGTHS = ("figure.figsize", "font.size", "figure.dpi", "savefig.dpi")


def read_style(path: Path) -> dict[str, Any]:
    """Return the settings of a `.mplstyle` file, or refuse its first wrong line."""
    try:
        text = read_bytes(path, "The style must be a .mplstyle file.").decode("utf-8-sig")
    except UnicodeDecodeError:
        raise LofaError(f"the style {path} is not text in UTF-8. Save it as that.") from None
    settings = {}
    for number, line in enumerate(text.splitlines(), 1):
        with within(f"{path}, line {number}"):
            settings.update(_read_line(line))
    return _with_installed_fonts(settings, path)


def _with_installed_fonts(settings: dict[str, Any], path: Path) -> dict[str, Any]:
    """Drop the fonts that are missing. Matplotlib would complain for each piece of text."""
    every: Any = dict(mpl.rcParamsDefault.find_all("^font")) | settings
    wanted = every["font.family"]
    with mpl.rc_context(every):
        installed = [family for family in wanted if _is_installed(family)]
    if not installed:
        names = [name for family in wanted for name in every.get(f"font.{family}", [family])]
        _warn_once(f"{path}: matplotlib finds no font {' or '.join(names)}, so it uses {FONT}.")
    return settings if installed == wanted else settings | {"font.family": installed or [FONT]}


def _is_installed(family: str) -> bool:
    try:
        findfont(FontProperties(family=[family]), fallback_to_default=False)
    except ValueError:
        return False
    return True


@cache
def _warn_once(text: str) -> None:
    print(f"lofa: warning: {text}", file=sys.stderr)


def _read_line(line: str) -> dict[str, Any]:
    comment = BEFORE_COMMENT.sub("", line, count=1)
    setting = line.removesuffix(comment).strip()
    if not setting:
        return {}
    key, colon, text = (part.strip() for part in setting.partition(":"))
    if not colon:
        raise LofaError(f"{setting[:60]!r} is no setting. Write each one like `font.size: 8`.")
    if key not in mpl.rcParams:
        hint = suggestion(key, mpl.rcParams) or " Remove the line."
        raise LofaError(f"matplotlib has no setting {key[:60]!r}.{hint}")
    if key in IGNORED:
        return {}
    if text.startswith('"') and text.endswith('"'):
        text = text[1:-1]
    try:
        (value,) = mpl.RcParams({key: text}).values()
    except (ValueError, TypeError, RuntimeError) as error:
        reason = " ".join(str(error).removeprefix(f"Key {key}: ").split()).rstrip(".")
        fix = "Correct it."
        if re.match(r"#[0-9A-Fa-f]{3}", comment):
            fix = "A # starts a comment, so write a colour without it."
        raise LofaError(f"{key} cannot be {text!r}: {reason}. {fix}") from None
    _refuse_undrawable(key, value)
    return {key: value}


def _refuse_undrawable(key: str, value: Any) -> None:
    if key == "text.usetex" and value:
        fix = "For formulas in labels, use `text.parse_math: True`."
        raise LofaError(f"text.usetex cannot be used, since the figures' text is no LaTeX. {fix}")
    if key == "axes.prop_cycle" and (not value or value.keys & NOT_OF_LINES):
        raise LofaError(f"{key} must list looks of lines, like cycler(color=['red', 'blue']).")
    if key in LENGTHS and value != "figure":  # which savefig.dpi may be
        numbers = value if isinstance(value, list) else [value]
        if not all(0 < number < math.inf for number in numbers):
            raise LofaError(f"{key} must be above 0, and finite. Correct it.")
