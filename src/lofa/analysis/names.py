"""What figures and texts call a learner, and the set that regret is measured against."""

import pandas as pd

from lofa.learners.registry import title

YARDSTICKS = {"greedy": "offline greedy", "optimum": "the optimum"}


def one_line(algorithm: str) -> str:
    """Return a learner's title with each run of white space as one space."""
    return " ".join(title(algorithm).split())


def yardstick(rows: pd.DataFrame) -> str:
    """Name what regret is measured against, in rows of regret.csv or greedy.csv."""
    kinds = rows.yardstick.fillna("greedy").unique() if "yardstick" in rows else ["greedy"]
    return " or ".join(YARDSTICKS[kind] for kind in kinds)
