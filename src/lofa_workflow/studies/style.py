"""Find and check a study's styles while Snakemake plans, so that a mistake costs no cell's time."""

import os
from collections.abc import Callable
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
        return tuple(map(located, given))
    return located(given) if given else None


def refuse_unknown_styles(style: Styles, is_made: Callable[[str], bool]) -> None:
    for name in map(str, _files(style)):
        if not os.path.isfile(name) and not is_made(name):  # noqa: PTH113 - it never raises
            fix = suggestion(name, _reader().matplotlibs_styles()) or " Correct the path."
            raise LofaError(f"style: there is no {name}, seen from {Path.cwd()}.{fix}")


@cache
def checked_style(style: Styles) -> list[Path]:
    """Refuse a wrong line, and return the user's own files among the styles."""
    files = _files(style)
    if style and all(map(os.path.isfile, files)):  # or a rule has yet to make one
        _reader().read_style(style)
    return files


def _files(style: Styles) -> list[Path]:
    paths = style if isinstance(style, tuple) else filter(None, [style])
    return [
        path
        for path in paths
        if os.path.isfile(path) or str(path) not in _reader().matplotlibs_styles()  # noqa: PTH113
    ]


def _reader() -> ModuleType:
    import_plain_matplotlib()
    from lofa.analysis import style_file  # only a study with a style waits for matplotlib

    return style_file
