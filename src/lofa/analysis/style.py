"""What all figures share: their settings, each learner's look, and how a figure is saved."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count, cycle
from pathlib import Path
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import matplotlib.style
import seaborn as sns
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from lofa.analysis.names import one_line
from lofa.analysis.style_file import FONT, read_style
from lofa.errors import LofaError
from lofa.files import atomic_write
from lofa.learners.registry import looks_of

Look = dict[str, Any]  # keyword arguments of matplotlib's Line2D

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
# Markers and lines tell the learners apart without colour.
FILLED, HOLLOW = True, False
MARKERS = [
    ("o", FILLED),
    ("s", FILLED),
    ("^", FILLED),
    ("v", FILLED),
    ("P", FILLED),
    ("o", HOLLOW),
    ("v", HOLLOW),
    ("s", HOLLOW),
    ("D", FILLED),
    ("*", FILLED),
    ("X", HOLLOW),
    ("D", HOLLOW),
    ("^", HOLLOW),
    ("<", FILLED),
    (">", HOLLOW),
    ("p", FILLED),
    ("h", HOLLOW),
]
LINES = ["-", (0, (5, 2)), (0, (1, 1)), (0, (4, 1, 1, 1))]
SPARE_COLOURS = ["#111111", "#01665e", "#c51b7d", "#b8860b", "#3f51b5", "#ff6f3c", "#6b8e23"]
CYCLED = ("color", "linestyle", "linewidth", "marker", "markersize")  # of axes.prop_cycle
LABEL_WIDTH = 32  # characters
POINTS_PER_INCH = 72
# The date and the version would change a file's bytes.
NO_METADATA = {"png": {"Software": None}, "pdf": {"CreationDate": None, "Producer": None}}

_style: ContextVar[Mapping[str, Any]] = ContextVar("style", default=MappingProxyType({}))


@contextmanager
def styled(style: Path | str | None = None) -> Iterator[None]:
    """Within this block, matplotlib has its defaults, our theme and the `style` file's settings.

    A person's own settings have no effect in it, and are back after it. Without a file, the style
    of an enclosing block holds. It also decorates a function that makes a figure: `@styled()`.
    """
    token = _style.set(read_style(Path(style)) if style else _style.get())
    try:
        sizes = {key: THEME[key] * relative("font.size") for key in TEXT_SIZES}
        settings = THEME | sizes | dict(_style.get())
        settings["text.parse_math"] = True  # for the ticks of a log axis; see `parses_math`
        with mpl.style.context("default"), mpl.rc_context(settings):
            yield
    finally:
        _style.reset(token)


def from_style(key: str, otherwise: Any = None) -> Any:
    """Return what the style file sets for one of matplotlib's keys."""
    return _style.get().get(key, otherwise)


def relative(key: str) -> float:
    """Return how many times the theme's value the style asks for, such as 0.8 for font.size."""
    return float(from_style(key, THEME[key]) / THEME[key])


def looks(algorithms: Iterable[str]) -> dict[str, Look]:
    """Give each learner a look. A registered one has the same in every study.

    A style's axes.prop_cycle goes before that, and is dealt to the learners in their order.
    """
    names = list(dict.fromkeys(algorithms))
    registered = looks_of(*names)
    places = {name: place for place, name in enumerate(registered) if name in names}
    taken = set(places.values())
    free_places = (place for place in count() if place not in taken)
    spare_colours = cycle(SPARE_COLOURS)
    dealt = cycle(from_style("axes.prop_cycle") or [{}])
    found = {}
    for name in names:
        place = places[name] if name in places else next(free_places)
        untuned = name.removeprefix("tuned ")  # whose colour it shares
        colour = registered[untuned][1] if untuned in registered else next(spare_colours)
        asked = {key: value for key, value in next(dealt).items() if key in CYCLED}
        found[name] = _look(place, asked.get("color", colour)) | asked
    return found


def _look(place: int, colour: Any) -> Look:
    marker, filled = MARKERS[place % len(MARKERS)]
    size = from_style("lines.markersize", 5.5)
    return {
        "color": colour,
        "linestyle": LINES[place % len(LINES)],
        "marker": marker,
        "markersize": size * 8 / 5.5 if marker == "*" else size,  # a star looks smaller
        "markerfacecolor": colour if filled else "white",
        "markeredgecolor": colour,
        "markeredgewidth": from_style("lines.markeredgewidth", 0.3 if filled else 1.1),
    }


def label(algorithm: str) -> str:
    """Return a learner's title in short lines, with a code point for what the fonts lack."""
    title = one_line(algorithm)
    if _has_formula(title):
        return title  # a line break could cut the formula
    families = mpl.rcParams["font.family"]
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]

    def drawable(letter: str) -> str:
        known = any(font.get_char_index(ord(letter)) for font in fonts)
        return letter if known else f"[U+{ord(letter):04X}]"

    return textwrap.fill("".join(map(drawable, title)), LABEL_WIDTH)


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


def wrapped(text: str, size: float, width: float) -> str:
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
    """Write `stem`.png and `stem`.pdf, with the same bytes every time."""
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
            with atomic_write(Path(stem).with_suffix(f".{kind}")) as file:
                figure.savefig(file, format=kind, metadata=metadata)
    except (ValueError, RuntimeError, OverflowError, MemoryError) as error:
        if isinstance(error, LofaError) or not _style.get():
            raise
        reason = " ".join(str(error).split()).rstrip(".")
        raise LofaError(f"cannot draw {stem} in this style: {reason}. Correct the style.") from None
