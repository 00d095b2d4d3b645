"""How a job puts its own progress, as of a download, on the run's screen."""

from collections.abc import Callable

# In a worker, this is a function that sends the text to the run.
show: Callable[[str], None] | None = None
