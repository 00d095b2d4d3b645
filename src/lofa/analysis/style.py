"""What all figures share: the theme, each learner's look, and how a figure is saved."""

import textwrap
from collections.abc import Iterable
from itertools import count, cycle
from pathlib import Path
from typing import Any

import matplotlib as mpl
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from lofa.analysis.names import one_line
from lofa.files import atomic_write
from lofa.learners.registry import looks_of

FONT = "DejaVu Sans"  # it comes with matplotlib, so every machine draws the same
THEME: Any = (
    sns.axes_style("ticks")
    | sns.plotting_context("paper", font_scale=1.1)
    | {"axes.spines.top": False, "axes.spines.right": False, "font.family": FONT}
    | {f"figure.constrained_layout.{side}_pad": 0.07 for side in "hw"}
    | {"pdf.fonttype": 42}  # journals refuse Type 3 fonts
    | {"text.parse_math": False}  # a $ in a name is a dollar sign
)
# A marker, whether it is filled, and a line. They tell the learners apart without colour.
MARKERS = [
    *[("o", True), ("s", True), ("^", True), ("v", True), ("P", True), ("o", False)],
    *[("v", False), ("s", False), ("D", True), ("*", True), ("X", False), ("D", False)],
    *[("^", False), ("<", True), (">", False), ("p", True), ("h", False)],
]
LINES = ["-", (0, (5, 2)), (0, (1, 1)), (0, (4, 1, 1, 1))]
SPARE_COLOURS = ["#111111", "#01665e", "#c51b7d", "#b8860b", "#3f51b5", "#ff6f3c", "#6b8e23"]
LABEL_WIDTH = 32


def looks(algorithms: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Give each learner a line style. A registered one has the same in every study."""
    names = list(dict.fromkeys(algorithms))
    known = looks_of(*names)
    places = {name: place for place, name in enumerate(known) if name in names}
    taken = set(places.values())
    free, colours = (place for place in count() if place not in taken), cycle(SPARE_COLOURS)
    styles = {}
    for name in names:
        place = places[name] if name in places else next(free)
        untuned = known.get(name.removeprefix("tuned "))  # whose colour it shares
        colour = untuned[1] if untuned else next(colours)
        marker, filled = MARKERS[place % len(MARKERS)]
        styles[name] = {
            "color": colour,
            "linestyle": LINES[place % len(LINES)],
            "marker": marker,
            "markersize": 8 if marker == "*" else 5.5,
            "markerfacecolor": colour if filled else "white",
            "markeredgecolor": colour,
            "markeredgewidth": 0.3 if filled else 1.1,
        }
    return styles


def label(algorithm: str) -> str:
    """Return a learner's title in short lines, with a code point for what the font lacks."""
    has = get_font(findfont(FONT)).get_char_index
    letters = (each if has(ord(each)) else f"[U+{ord(each):04X}]" for each in one_line(algorithm))
    return textwrap.fill("".join(letters), LABEL_WIDTH)


def inches(text: str, size: float = THEME["legend.fontsize"]) -> float:
    """Return the width of the longest line of `text`, at `size` points."""
    font, lines = FontProperties(family=FONT, size=size), text.split("\n")
    measure = text_to_path.get_text_width_height_descent
    return max(measure(line, font, ismath=False)[0] for line in lines) / 72


def save(figure: Figure, stem: Path) -> None:
    """Write PNG and PDF, without the date and version that would change their bytes."""
    blank = {"png": {"Software": None}, "pdf": {"CreationDate": None, "Producer": None}}
    with mpl.rc_context(THEME):
        # A ligature, as in "offline", would embed the font twice, which is most of a PDF's time.
        for text in figure.findobj(Text) if hasattr(Text, "set_fontfeatures") else []:
            text.set_fontfeatures(["-liga"])
        # Lay out once. Otherwise each format is drawn twice, the first time only to measure it.
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            figure.set_layout_engine(None)
        for kind, metadata in blank.items():
            with atomic_write(stem.with_suffix(f".{kind}")) as file:
                figure.savefig(file, format=kind, dpi=200, metadata=metadata)
