"""The files that a job finds when it lists a folder, without those that come as the run goes."""

import glob
import re
from collections.abc import Callable
from pathlib import Path

from lofa_workflow.jobs import places

# What Python and we keep about code and results. No job's result follows from these.
BOOKKEEPING = re.compile(r"/__pycache__|\.(egg|dist)-info/|\.recipe\.json$|/\.[^/]*\.partial$")
# What git, Snakemake and an environment keep. It counts only if a pattern names such a folder.
OF_TOOLS = re.compile(r"/(\.git|\.snakemake|site-packages)(/|$)")
IN_A_STUDY = re.compile(r"(?:results|figures)/([^/*?[]+)/")
Lister = Callable[[str], list[str]]  # from a pattern to the names of the files that match it now


def pattern_name(pattern: str) -> str:
    return pattern.removeprefix(f"{glob.escape(str(Path.cwd()))}/")


def listing(study: str, is_written: Callable[[str], bool], pattern: str) -> list[str]:
    """List for a job of `study`. `is_written` tells what the workflow's rules write.

    That is left out, unless the job looks for it in the folder of another study.
    """
    paths = glob.iglob(pattern, recursive=True, include_hidden=True)  # noqa: PTH207
    names = sorted(name for name in map(places.name_of, paths) if _counts(name, pattern))
    if (inside := IN_A_STUDY.match(pattern)) and inside[1] != study:
        return names
    return [name for name in names if not is_written(name)]


def _counts(name: str, pattern: str) -> bool:
    is_a_tools = OF_TOOLS.search(f"/{name}") and not OF_TOOLS.search(f"/{pattern}")
    return not is_a_tools and not BOOKKEEPING.search(f"/{name}")
