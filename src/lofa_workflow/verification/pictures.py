"""Judge a stored figure by what it shows, whatever its bytes are."""

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lofa.files import read_bytes

Pixels = NDArray[np.int16]  # rows, columns, and red, green and blue

PDF_SCALE = 200 / 72  # pixels to a point, as in our PNGs
REACH = 1  # pixel. Another machine may round a position or smooth an edge otherwise.
FAINT = 16  # of 255. The palest band is further than this from white.
AT_AN_EDGE = 0.4  # of the contrast there, since smoothing decides how dark a thin line gets
DRAWN_WITH = re.compile(rb"/Creator \(Matplotlib v([\w.+]+)")


class Pictures(NamedTuple):
    faults: list[str]
    close: list[Path]  # not the same pixels, but each mark is within REACH of its place
    undecided: list[str]  # they differ, but so would any that this machine draws


def compare_pictures(expected: Mapping[Path, bytes]) -> Pictures:
    """`expected` has each figure as this machine draws it from the tables."""
    found = Pictures([], [], [])
    for path, content in expected.items():
        if not path.is_file():
            found.faults.append(f"{path} is missing.")
        elif (stored := read_bytes(path)) != content:
            _judge(path, _pixels(stored, path.suffix), _pixels(content, path.suffix), found)
    return found


def _judge(path: Path, stored: Pixels | None, drawn: Pixels | None, found: Pictures) -> None:
    if stored is None or drawn is None:
        found.faults.append(f"{path} cannot be read as a picture.")
    elif np.array_equal(stored, drawn):
        return
    elif stored.shape == drawn.shape and _is_near(stored, drawn) and _is_near(drawn, stored):
        found.close.append(path)
    elif (version := _drawn_with(path)) not in (None, matplotlib.__version__):
        found.undecided.append(
            f"{path} is not what the tables give here. It was drawn with Matplotlib {version} "
            f"and this is {matplotlib.__version__}, so its layout may differ, or its numbers."
        )
    else:
        found.faults.append(f"{path} does not follow from the tables: it shows another picture.")


def _pixels(content: bytes, suffix: str) -> Pixels | None:
    """Return the picture as it looks on white paper."""
    try:
        image = _page(content) if suffix == ".pdf" else Image.open(io.BytesIO(content))
        paper = Image.new("RGBA", image.size, "white")
        return np.array(Image.alpha_composite(paper, image.convert("RGBA")), np.int16)[..., :3]
    except (OSError, ValueError, RuntimeError, SyntaxError, Image.DecompressionBombError):
        return None


def _page(pdf: bytes) -> Image.Image:
    import pypdfium2

    with pypdfium2.PdfDocument(pdf) as document:
        (page,) = document
        image: Image.Image = page.render(PDF_SCALE).to_pil().copy()
        return image


def _is_near(one: Pixels, other: Pixels) -> bool:
    """Tell whether each pixel of one picture has a colour that the other has around that place."""
    from scipy.ndimage import maximum_filter, minimum_filter

    around = (2 * REACH + 1, 2 * REACH + 1, 1)
    darkest, lightest = minimum_filter(other, around), maximum_filter(other, around)
    allowed = FAINT + AT_AN_EDGE * (lightest - darkest)
    return bool(((darkest - allowed <= one) & (one <= lightest + allowed)).all())


def _drawn_with(figure: Path) -> str | None:
    """Return the version of Matplotlib that the figure's PDF names."""
    pdf = figure.with_suffix(".pdf")
    found = DRAWN_WITH.search(read_bytes(pdf)) if pdf.is_file() else None
    return found[1].decode() if found else None
