"""Make a style's fonts draw every sign of a figure, and go soundly into a PDF."""

import logging
import sys
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font

from lofa.files import atomic_write

FONT = "DejaVu Sans"  # it comes with matplotlib, so every machine draws the same
TEX_FONTS = {"cmr10": "cmb10", "cmss10": "cmss10", "cmb10": "cmb10"}  # each with its bold
LIKE_TEX = "STIXGeneral"  # it has the signs that those lack
COMMON_SIGNS = "\"'<>\\^_`{|}~±\N{MULTIPLICATION SIGN}\N{MINUS SIGN}"
MATH_FONTS = ("rm", "it", "bf", "sf", "tt", "cal")


def font_settings(style: dict[str, Any]) -> dict[str, Any]:
    """Return the settings that must replace or join those of a style."""
    # It would remark on the dates in TeX's fonts, each time that a PDF has one.
    logging.getLogger("fontTools.ttLib.tables._h_e_a_d").setLevel(logging.ERROR)
    every: Any = dict(mpl.rcParamsDefault.find_all("^(font|mathtext)")) | style
    with mpl.rc_context(every):
        files = _installed_families()
        math_fonts = [every[f"mathtext.{kind}"] for kind in MATH_FONTS]
        custom = list(map(findfont, math_fonts)) if every["mathtext.fontset"] == "custom" else []

    settings: dict[str, Any] = {}
    families = []
    for family, file in files.items():
        if (name := Path(file).stem) in TEX_FONTS:
            families += [_in_unicode(name), LIKE_TEX]
            settings["mathtext.fontset"] = style.get("mathtext.fontset", "cm")
        else:
            families.append(family)
    # Each font draws the signs that those before it lack.
    settings["font.family"] = list(dict.fromkeys([*families, FONT]))

    for file in filter(_has_postscript_outlines, [*files.values(), *custom]):
        settings["pdf.fonttype"] = 3  # as Type 42, matplotlib would declare it to be TrueType
        _warn_once(
            f"matplotlib can embed {Path(file).name} in a PDF only as a Type 3 font, which some "
            "journals refuse. For those, use a .ttf version of the font."
        )
    return settings


def _installed_families() -> dict[str, str]:
    """Return the file of each font that is there. Matplotlib would complain for each text."""
    wanted = mpl.rcParams["font.family"]
    files: dict[str, str] = {}
    for family in wanted:
        try:
            files[family] = findfont(FontProperties(family=[family]), fallback_to_default=False)
        except ValueError:
            continue
    if not files:
        lists: Any = mpl.rcParams
        names = [name for family in wanted for name in lists.get(f"font.{family}", [family])]
        _warn_once(f"matplotlib finds no font {' or '.join(names)}, so it uses {FONT}.")
    return files


def _has_postscript_outlines(file: str) -> bool:
    """Most .otf files have these, and no .ttf file."""
    from fontTools.ttLib import TTFont  # of matplotlib; only a style waits for it

    with TTFont(file, fontNumber=0, lazy=True) as font:
        return "glyf" not in font


@cache
def _in_unicode(name: str) -> str:
    """Return the family of a copy of one of TeX's fonts, in which each sign is what it says.

    Matplotlib's own files keep TeX's order of signs: they draw _ as a dot, < as ¡, and ± as ffi.
    """
    from fontTools.ttLib import TTFont

    family, folder = f"{name} in Unicode", Path(mpl.get_data_path(), "fonts", "ttf")
    for source, weight in ((name, 400), (TEX_FONTS[name], 700)):
        copy = Path(mpl.get_cachedir(), f"lofa-{source}.ttf")
        with (
            TTFont(folder / f"{source}.ttf", recalcTimestamp=False) as font,
            TTFont(folder / f"{LIKE_TEX}.ttf") as donor,
            atomic_write(copy) as file,
        ):
            _mend(font, donor)
            font.save(file)
        fontManager.ttflist.append(
            FontEntry(str(copy), name=family, weight=weight, size="scalable")
        )
    return family


def _mend(font: Any, donor: Any) -> None:
    """Drop each misplaced sign, and take the common ones from `donor`.

    Those must be in the font itself, since text beside a formula has no other font to fall back on.
    """
    from fontTools.agl import toUnicode
    from fontTools.pens.transformPen import TransformPen
    from fontTools.pens.ttGlyphPen import TTGlyphPen

    codes = font.getBestCmap().items()
    mended = {code: glyph for code, glyph in codes if toUnicode(glyph) == chr(code)}
    scale = font["head"].unitsPerEm / donor["head"].unitsPerEm
    glyphs, widths, signs = font["glyf"], font["hmtx"], donor.getGlyphSet()
    for code in map(ord, COMMON_SIGNS):
        sign, pen = signs[donor.getBestCmap()[code]], TTGlyphPen(None)
        sign.draw(TransformPen(pen, (scale, 0, 0, scale, 0, 0)))
        mended[code] = f"uni{code:04X}"
        glyphs[mended[code]] = pen.glyph()
        widths[mended[code]] = round(scale * sign.width), round(scale * sign.lsb)
    font["cmap"].tables = [table for table in font["cmap"].tables if table.isUnicode()]
    for table in font["cmap"].tables:
        table.cmap = mended


def drawable(text: str) -> str:
    """Put its code point in place of each letter that the fonts in use lack."""
    families = mpl.rcParams["font.family"]
    fonts = [get_font(findfont(FontProperties(family=[family]))) for family in families]

    def shown(letter: str) -> str:
        known = any(font.get_char_index(ord(letter)) for font in fonts)
        return letter if known else f"[U+{ord(letter):04X}]"

    return "".join(map(shown, text))


@cache
def _warn_once(text: str) -> None:
    print(f"lofa: warning: {text}", file=sys.stderr)
