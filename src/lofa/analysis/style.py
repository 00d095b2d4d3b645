"""What all figures share: their settings, how their text is measured, and how they are saved."""

import textwrap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import matplotlib.style
import seaborn as sns
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from lofa.analysis.fonts import FONT, drawable, font_settings
from lofa.analysis.names import one_line
from lofa.analysis.style_file import Style, read_style
from lofa.errors import LofaError
from lofa.files import atomic_write

THEME: Any = {
    **sns.axes_style("ticks"),
    **sns.plotting_context("paper", font_scale=1.1),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.family": "sans-serif",
    "font.sans-serif": [FONT],
    "figure.constrained_layout.h_pad": 0.07,
    "figure.constrained_layout.w_pad": 0.07,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}
# These follow a style's font.size, unless it sets them too.
TEXT_SIZES = (
    "axes.labelsize",
    "axes.titlesize",
    "xtick.labelsize",
    "ytick.labelsize",
    "legend.fontsize",
    "legend.title_fontsize",
)
# A style that sets one of these counts on matplotlib's closed frame, which our theme opens.
ON_THE_FAR_SIDES = ("xtick.top", "ytick.right")
CLOSED_FRAME = {"axes.spines.top": True, "axes.spines.right": True}
LABEL_WIDTH = 32  # characters
POINTS_PER_INCH = 72
# The date and the version would change a file's bytes.
NO_METADATA = {"png": {"Software": None}, "pdf": {"CreationDate": None, "Producer": None}}

_style: ContextVar[Mapping[str, Any]] = ContextVar("style", default=MappingProxyType({}))


@contextmanager
def styled(style: Style = None) -> Iterator[None]:
    """Within this block, matplotlib has its defaults, our theme and the settings of `style`.

    That is a .mplstyle file, the name of one of matplotlib's styles, a dict of settings, or a list
    of these, applied in order. Without one, the style of an enclosing block holds. A person's own
    settings have no effect in the block, and are back after it. It also decorates a function that
    makes a figure: `@styled()`.
    """
    token = _style.set(_completed(read_style(style)) if style else _style.get())
    try:
        sizes = {key: THEME[key] * relative("font.size") for key in TEXT_SIZES}
        settings = THEME | sizes | dict(_style.get())
        settings["text.parse_math"] = True  # for the ticks of a log axis; see `parses_math`
        with mpl.style.context("default"), mpl.rc_context(settings):
            yield
    finally:
        _style.reset(token)


def _completed(style: dict[str, Any]) -> dict[str, Any]:
    """Add to a style's settings what they take for granted."""
    frame = CLOSED_FRAME if any(map(style.get, ON_THE_FAR_SIDES)) else {}
    return frame | style | font_settings(style)


def has_style() -> bool:
    return bool(_style.get())


def from_style(key: str, otherwise: Any = None) -> Any:
    """Return what the style sets for one of matplotlib's keys."""
    return _style.get().get(key, otherwise)


def relative(key: str) -> float:
    """Return how many times the theme's value the style asks for, such as 0.8 for font.size."""
    return float(from_style(key, THEME[key]) / THEME[key])


def label(algorithm: str) -> str:
    """Return a learner's title as a figure shows it."""
    return in_short_lines(one_line(algorithm))


def in_short_lines(text: str) -> str:
    """Wrap a user's text, with a code point for what the fonts lack."""
    if _has_formula(text):
        return text  # a line break could cut the formula
    return textwrap.fill(drawable(text), LABEL_WIDTH)


def parses_math() -> bool:
    """Tell whether $x$ in a learner's label is a formula. Unless a style says so, it is text."""
    return bool(from_style("text.parse_math", False))


def _has_formula(text: str) -> bool:
    return parses_math() and is_math_text(text)


def points(key: Any) -> float:
    """Return a size of text, such as legend.fontsize, which a style may give as `small`."""
    return FontProperties(size=mpl.rcParams[key]).get_size_in_points()


def inches(text: str, size: float | None = None) -> float:
    """Return the width of the longest line of `text`, at `size` points or as in a legend."""
    font = FontProperties(size=size or points("legend.fontsize"))
    measure = text_to_path.get_text_width_height_descent
    try:
        widths = [measure(line, font, ismath=_has_formula(line))[0] for line in text.split("\n")]
    except ValueError:
        fix = "Correct it, or remove text.parse_math from the style."
        raise LofaError(f"matplotlib cannot read the formula in the label {text}. {fix}") from None
    return max(widths) / POINTS_PER_INCH


def broken_into_lines(text: str, size: float, width: float) -> str:
    """Break `text` between words, so that at `size` points it is at most `width` inches wide."""
    lines = []
    for paragraph in text.split("\n"):
        first, *words = paragraph.split(" ")
        lines.append(first)
        for word in words:
            if inches(f"{lines[-1]} {word}", size) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)


@styled()
def save(figure: Figure, stem: Path | str) -> None:
    """Write `stem`.png and `stem`.pdf, with the same bytes every time.

    A dot in `stem` is part of the name, unless it begins an ending such as .pdf.
    """
    if Path(stem).suffix[1:].lower() in figure.canvas.get_supported_filetypes():
        stem = Path(stem).with_suffix("")
    if hasattr(Text, "set_fontfeatures"):  # from matplotlib 3.11 on
        # A ligature, as in "offline", would embed the font twice, which is most of a PDF's time.
        for text in figure.findobj(Text):
            text.set_fontfeatures(["-liga"])
    try:
        # Lay out once. Otherwise each format is drawn twice, the first time only to measure it.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind, metadata in NO_METADATA.items():
            with atomic_write(Path(f"{stem}.{kind}")) as file:
                figure.savefig(file, format=kind, metadata=metadata)
    except (ValueError, RuntimeError, OverflowError, MemoryError) as error:
        if isinstance(error, LofaError) or not has_style():
            raise
        reason = " ".join(str(error).split()).rstrip(".")
        raise LofaError(f"cannot draw {stem} in this style: {reason}. Correct the style.") from None
