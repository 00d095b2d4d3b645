"""Choose the rows of a study's runs.csv to simulate again."""

import os
import random
from collections.abc import Iterable

import numpy as np

from lofa.errors import whole_number
from lofa_workflow.verification.comparison import GROUP
from lofa_workflow.verification.record import Record

STRATUM = ["variant", "algorithm", "k"]  # the rows that share these are sampled together
SEED_VARIABLE = "LOFA_SAMPLE"


def seed_of_sample() -> int:
    """It is new on each call, so that no row is safe from being checked."""
    given = os.environ.get(SEED_VARIABLE)
    return whole_number(given, SEED_VARIABLE, least=0) if given else random.randrange(10**9)


def sample(record: Record, rows: Iterable[int], per_stratum: int, rng: random.Random) -> list[int]:
    """Choose some of these rows.

    A forgery that moves a mean must change many rows a little, or a few by much. So each stratum
    gives random rows, from its short horizons to its long ones, and each setting gives its most
    unusual row.
    """
    usual = record.runs.groupby(GROUP).regret.transform("median")
    oddness = ((record.runs.regret - usual).abs() / (1 + usual.abs())).fillna(np.inf)
    runs = record.runs[STRATUM].assign(oddness=oddness).iloc[list(rows)]
    chosen = set(runs.groupby("variant").oddness.idxmax())
    for _, stratum in runs.groupby(STRATUM):
        parts = np.array_split(stratum.index.to_numpy(), min(per_stratum, len(stratum)))
        chosen.update(rng.choice(part.tolist()) for part in parts)
    return sorted(chosen)
