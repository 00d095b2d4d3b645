"""Find and check a study's styles while Snakemake plans, so that a mistake costs no cell's time."""

import os
from functools import cache
from pathlib import Path
from types import ModuleType

from lofa.analysis.plain_matplotlib import import_plain_matplotlib
from lofa.errors import LofaError, suggestion
from lofa_workflow.studies.search_paths import located

Styles = Path | tuple[Path, ...] | None  # each a file, or the name of one of matplotlib's


def located_style(given: str | list[str] | None) -> Styles:
    """Return what the key `style` of a config stands for."""
    if isinstance(given, list):
        return tuple(map(_located, given))
    return _located(given) if given else None


def _located(name: str) -> Path:
    if os.path.isfile(path := located(name)):  # noqa: PTH113 - Path's raises on some wrong names
        return path
    known = _reader().matplotlibs_styles()
    if name in known:
        return Path(name)
    fix = suggestion(name, known) or " Correct the path."
    raise LofaError(f"style: there is no {name}, seen from {Path.cwd()}.{fix}")


@cache
def style_files(style: Styles) -> list[Path]:
    """Refuse a wrong line, and return the user's own files among the styles."""
    if not style:
        return []
    _reader().read_style(style)
    return [path for path in (style if isinstance(style, tuple) else [style]) if path.is_file()]


def checked_style(style: Styles) -> Path:
    """For a common.smk that imports this name, and takes one file as the figures' input."""
    return [Path(__file__), *style_files(style)][-1]


def _reader() -> ModuleType:
    import_plain_matplotlib()
    from lofa.analysis import style_file  # only a study with a style waits for matplotlib

    return style_file
