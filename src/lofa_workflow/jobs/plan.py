"""Only the rules of the third release import this module."""

from lofa.studies import planning  # noqa: F401 - it ends the run with advice
