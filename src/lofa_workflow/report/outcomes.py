"""`outcomes`, under the name that a released notebook imports."""

from lofa.verdict.outcomes import outcomes

__all__ = ["outcomes"]
