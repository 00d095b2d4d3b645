"""Sum up statements.csv: each statement's outcomes and standing, and what they depend on."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import pandas as pd

from lofa.analysis.statements import DEPENDS, OUTCOMES, STATEMENTS, UNTOLD, outcome

CHOICES, READINGS = ["k", "from_k", "horizon", "at_round"], ["variant", "lofa", "study"]
COLUMNS = ["statement", "variant", "lofa", "outcome", "depends_on", "effect", "parts"]


def outcomes(table: pd.DataFrame) -> pd.DataFrame:
    """Give each statement under each reading the outcome of its weakest part.

    `depends_on` names columns of `table`. `effect` is the first part's average, if it has one,
    and `parts` has each part's rows of `table`.
    """
    rows = []
    for key, tests in table.groupby(COLUMNS[:3], sort=False):
        parts = [part for _, part in tests.groupby("measure", sort=False)]
        is_open = STATEMENTS[key[0]].open
        # An open case counts only if all parts hold in it. The alphabet puts the weakest first.
        judged = [tests.sort_values("verdict").drop_duplicates(CHOICES)] if is_open else parts
        weakest = min(map(outcome, judged), key=OUTCOMES.index)
        decided = [part[part.verdict != "inconclusive"] for part in judged if weakest == DEPENDS]
        causes = {name for part in decided for name in _causes(part, "verdict", CHOICES)}
        effect = None if is_open else tests.effect.iloc[0]
        rows.append((*key, weakest, " ".join(sorted(causes)), effect, parts))
    return pd.DataFrame(rows, columns=COLUMNS)


def standings(table: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Give each statement of a table of `outcomes` one outcome over all its readings."""
    for name, rows in table.groupby("statement", sort=False):
        told = rows[rows.outcome != UNTOLD]
        readings = _causes(told, "outcome", rows.columns.intersection(READINGS))
        choices = set(" ".join(rows.depends_on.fillna("")).split())
        agreed = rows.outcome.iloc[0] if rows.outcome.nunique() == 1 else UNTOLD
        standing = DEPENDS if readings or choices else agreed
        yield {"statement": name, "outcome": standing, "readings": readings, "choices": choices}


def _causes(rows: pd.DataFrame, result: str, columns: Any) -> set[str]:
    """Name the columns that tell apart the most alike rows with different results."""
    pairs = combinations(rows[[result, *columns]].fillna(0).to_dict("records"), 2)
    apart = [{c for c in columns if a[c] != b[c]} for a, b in pairs if a[result] != b[result]]
    fewest = min(map(len, apart), default=0)
    return {column for each in apart if len(each) == fewest for column in each}
