"""Where the workflow and the logger meet. Each replaces the function that it provides."""

from collections.abc import Callable

# The workflow's: given the outputs of the jobs that ran and whether it was a dry run, the summary.
summary: Callable[[list[str], bool], str] | None = None
# The logger's: show a job's own progress.
show_status: Callable[[str], object] = str
