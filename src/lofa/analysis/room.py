"""Let a figure grow until its text has room, whatever sizes a style gives that text."""

import warnings
from itertools import pairwise

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

SMALLEST_PLOT = 4.5, 4.5  # its width and height, in heights of its largest text
GROWTH, MOST_STEPS = 1.1, 25
SLANT = 40  # degrees, of ticks that would touch


def make_room(figure: Figure) -> None:
    """Lay the figure out and measure it. A figure with room enough keeps its size."""
    engine = figure.get_layout_engine()
    assert engine is not None
    for _ in range(MOST_STEPS):
        with warnings.catch_warnings(record=True, action="always") as no_layout:
            engine.execute(figure)
        too_narrow, too_low = map(any, zip(*map(_lacks, figure.axes), strict=True))
        too_narrow |= any(legend.get_window_extent().x0 < 0 for legend in figure.legends)
        too_low |= any(legend.get_window_extent().y0 < 0 for legend in figure.legends)
        if any("collapsed" in str(warning.message) for warning in no_layout):
            too_narrow, too_low = _too_full(figure)
        if too_narrow or too_low:
            width, height = figure.get_size_inches()
            figure.set_size_inches(width * GROWTH**too_narrow, height * GROWTH**too_low)
        elif not _slant_ticks(figure):
            return


def _lacks(axes: Axes) -> tuple[bool, bool]:
    """Tell whether a panel is too narrow, and whether it is too low."""
    plot, picture = axes.bbox, axes.figure.bbox
    x_ticks, y_ticks = _shown_ticks(axes.xaxis), _shown_ticks(axes.yaxis)
    texts = [axes.xaxis.label, axes.yaxis.label, *x_ticks, *y_ticks]
    line = max(float(text.get_fontsize()) for text in texts) * axes.figure.dpi / 72
    # A label is centred on its plot, and may be longer than that by a line at each end.
    across = [text.get_window_extent() for text in (axes.title, axes.xaxis.label)]
    upright = axes.yaxis.label.get_window_extent()
    wide = max(
        SMALLEST_PLOT[0] * line, len(x_ticks) * line, *(box.width - 2 * line for box in across)
    )
    high = max(SMALLEST_PLOT[1] * line, upright.height - 2 * line)
    too_narrow = plot.width < wide or any(box.x0 < 0 or box.x1 > picture.x1 for box in across)
    too_low = plot.height < high or upright.y0 < 0 or upright.y1 > picture.y1
    return too_narrow, too_low or _touch([tick.get_window_extent() for tick in y_ticks])


def _too_full(figure: Figure) -> tuple[bool, bool]:
    """Where the text leaves the plots nothing, tell whether that is in width, in height or both."""
    width = height = 0.0
    for axes in figure.axes:
        whole, grid = axes.get_tightbbox(for_layout_only=True), axes.get_gridspec()
        assert whole is not None and grid is not None
        width = max(width, (whole.width - axes.bbox.width) * grid.ncols)
        height = max(height, (whole.height - axes.bbox.height) * grid.nrows)
    too_narrow = width > 0.7 * figure.bbox.width
    return too_narrow, not too_narrow or height > 0.7 * figure.bbox.height


def _slant_ticks(figure: Figure) -> bool:
    """Slant the ticks below each panel if some touch, and tell whether that was needed."""
    rows = [_shown_ticks(axes.xaxis) for axes in figure.axes]
    level = [[tick for tick in row if not tick.get_rotation()] for row in rows]
    if not any(_touch([tick.get_window_extent().padded(1) for tick in row]) for row in level):
        return False
    for axes in figure.axes:
        for tick in axes.get_xticklabels():
            tick.set(rotation=SLANT, horizontalalignment="right", rotation_mode="anchor")
    return True


def _shown_ticks(axis: Axis) -> list[Text]:
    low, high = sorted(axis.get_view_interval())
    ticks = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    return [text for place, text in ticks if low <= place <= high]


def _touch(boxes: list[Bbox]) -> bool:
    return any(first.overlaps(second) for first, second in pairwise(boxes))
