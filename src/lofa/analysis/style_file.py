"""Read a study's styles. Matplotlib's own reader would skip a wrong line, and draw on."""

import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib as mpl

from lofa.errors import LofaError, suggestion, within
from lofa.files import read_bytes

# A .mplstyle file, the name of one of matplotlib's own styles, or the settings themselves
OneStyle = Path | str | Mapping[str, Any]
Style = OneStyle | Sequence[OneStyle] | None  # several are applied in order

BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|[^#])*')  # a # starts a comment, except in double quotes
# A style may name these, but they stay as we need them: we lay out and write the files ourselves.
IGNORED = ("backend", "interactive", "figure.autolayout", "figure.constrained_layout.use")
NOT_OF_LINES = {"facecolor", "edgecolor", "hatch"}
LENGTHS = ("figure.figsize", "font.size", "figure.dpi", "savefig.dpi")


def read_style(style: Style) -> dict[str, Any]:
    """Return the settings that hold once each style is applied, or refuse the first wrong one."""
    styles = style if isinstance(style, list | tuple) else [style]
    settings, places = {}, {}
    for each in filter(None, styles):
        for place, key, value in _settings_of(each):
            settings[key], places[key] = value, place
    for key, value in settings.items():  # only now, since a later line may have undone it
        with within(places[key]):
            _refuse_undrawable(key, value)
    return {key: value for key, value in settings.items() if key not in IGNORED}


def matplotlibs_styles() -> dict[str, Path]:
    """Return the file of each style that comes with matplotlib, such as ggplot."""
    return {file.stem: file for file in Path(mpl.get_data_path(), "stylelib").glob("*.mplstyle")}


def _settings_of(style: Any) -> Iterator[tuple[str, str, Any]]:
    """Yield each setting's place, key and value."""
    if isinstance(style, Mapping):
        for key, value in style.items():
            yield "the style", key, _checked(key, value)
        return
    for number, line in enumerate(_text_of(style).splitlines(), 1):
        with within(place := f"{style}, line {number}"):
            setting = _read_line(line)
        if setting:
            yield place, *setting


def _text_of(style: Path | str) -> str:
    path = Path(style)
    if not os.path.isfile(path):  # noqa: PTH113 - Path's raises on some wrong names
        path = matplotlibs_styles().get(str(style), path)
    fix = "A style is a .mplstyle file, or the name of one of matplotlib's, such as ggplot."
    try:
        return read_bytes(path, fix).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise LofaError(f"the style {path} is not text in UTF-8. Save it as that.") from None


def _read_line(line: str) -> tuple[str, Any] | None:
    comment = BEFORE_COMMENT.sub("", line, count=1)
    setting = line.removesuffix(comment).strip()
    if not setting:
        return None
    key, colon, text = (part.strip() for part in setting.partition(":"))
    if not colon:
        raise LofaError(f"{setting[:60]!r} is no setting. Write each one like `font.size: 8`.")
    if text.startswith('"') and text.endswith('"'):
        text = text[1:-1]
    if re.match(r"#[0-9A-Fa-f]{3}", comment):
        return key, _checked(key, text, "A # starts a comment, so write a colour without it.")
    return key, _checked(key, text)


def _checked(key: Any, given: Any, fix: str = "Correct it.") -> Any:
    """Return the value as matplotlib keeps it."""
    if key not in mpl.rcParams:
        hint = suggestion(key, mpl.rcParams) or " Remove it."
        raise LofaError(f"matplotlib has no setting {key[:60]!r}.{hint}")
    if key in IGNORED:
        return given
    try:
        (value,) = mpl.RcParams({key: given}).values()
    except (ValueError, TypeError, RuntimeError) as error:
        reason = " ".join(str(error).removeprefix(f"Key {key}: ").split()).rstrip(".")
        raise LofaError(f"{key} cannot be {given!r}: {reason}. {fix}") from None
    return value


def _refuse_undrawable(key: str, value: Any) -> None:
    if key == "text.usetex" and value:
        raise LofaError(
            "text.usetex cannot be used, since the figures' text is no LaTeX. Set it to False, "
            "here or in a later style. For formulas in labels, use `text.parse_math: True`."
        )
    if key == "axes.prop_cycle" and (not value or value.keys & NOT_OF_LINES):
        raise LofaError(f"{key} must list looks of lines, like cycler(color=['red', 'blue']).")
    if key in LENGTHS and value != "figure":  # which savefig.dpi may be
        numbers = value if isinstance(value, list) else [value]
        if not all(0 < number < math.inf for number in numbers):
            raise LofaError(f"{key} must be above 0, and finite. Correct it.")
