"""Each learner's colour, marker and line, which are the same in every figure of its study."""

from collections.abc import Iterable
from itertools import count, cycle
from typing import Any

import pandas as pd

from lofa.analysis.style import from_style
from lofa.learners.registry import looks_of

Look = dict[str, Any]  # keyword arguments of matplotlib's Line2D
Looks = dict[str, Look]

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
# Black comes late, since greedy's level is black too.
SPARE_COLOURS = ["#c51b7d", "#b8860b", "#01665e", "#3f51b5", "#111111", "#ff6f3c", "#6b8e23"]
CYCLED = ("color", "linestyle", "linewidth", "marker", "markersize")  # of axes.prop_cycle


def looks_in(table: pd.DataFrame) -> Looks:
    """Return the looks that a table's learners have among all the learners of their study.

    `read_table` notes those in the table's `attrs`, which pandas hands on to any part of it.
    """
    shown = table.algorithm.unique()
    everyone = looks([*table.attrs.get("learners", ()), *shown])
    return {name: everyone[name] for name in shown}


def looks(algorithms: Iterable[str]) -> Looks:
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
        "markeredgewidth": from_style("lines.markeredgewidth") or (0.3 if filled else 1.1),
    }
