"""Check a study's style file while Snakemake plans, so that a wrong line costs no cell's time."""

import io
from contextlib import redirect_stderr
from functools import cache
from pathlib import Path

from lofa.analysis.plain_matplotlib import import_plain_matplotlib


@cache
def checked_style(path: Path) -> Path:
    import_plain_matplotlib()
    from lofa.analysis.style_file import read_style  # only a study with a style waits for this

    with redirect_stderr(io.StringIO()):  # the jobs that draw give its warnings
        read_style(path)
    return path
