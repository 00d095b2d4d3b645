"""Where the workflow and the logger meet. Each replaces the functions that it provides."""

import sys
from collections.abc import Callable
from functools import partial

# The workflow's: given the outputs of the jobs that ran and whether it was a dry run, the summary.
summary: Callable[[list[str], bool], str] | None = None
# The workflow's: whether that summary speaks for the jobs of the rule with this name.
is_ours: Callable[[str], bool] | None = None
# The logger's: show a job's own progress, and print lines above the progress bar.
show_status: Callable[[str], object] = str
say: Callable[..., None] = partial(print, sep="\n", file=sys.stderr)
