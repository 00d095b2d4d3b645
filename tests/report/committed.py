"""The committed pages and tables, read with pandas alone. Nothing here may import lofa."""

import re
from functools import cache
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import pandas as pd

ROOT = Path(__file__).parents[2]
PAGES = ["README.md", "results/README.md", "docs/readings.md"]
KS = [4, 8, 16]
HORIZONS = [20_000, 40_000, 60_000, 80_000, 100_000]
MAIN = "directed-0.1"


def text(page):
    return (ROOT / page).read_text("utf-8")


def sentences(markdown):
    """Return the plain sentences of Markdown. A table's cell or a list's item ends one too."""
    plain = re.sub(r"<!--.*?-->|^```\w*$", "\n\n", markdown, flags=re.M)
    plain = re.sub(r"!?\[([^]]*)\]\([^)]*\)", r"\1", plain)
    plain = re.sub(r"[*`]", "", plain)
    blocks = re.split(r"\n\n|\||^(?:-|\d+\.|#+) |^(?=\./run)", plain, flags=re.M)
    found = [re.split(r"(?<=[.?]) (?=[A-Za-z])", " ".join(block.split())) for block in blocks]
    return [sentence for block in found for sentence in block if sentence]


def table_rows(page):
    lines = [line for line in text(page).splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


@cache
def table(study, name):
    as_text = dict.fromkeys(["variant", "rewards_sha256"], str)
    rows = pd.read_csv(ROOT / "results" / study / f"{name}.csv", dtype=as_text)
    return rows.assign(variant=rows.variant.fillna(MAIN) if "variant" in rows else MAIN)


@cache
def runs(study, learner, where="k > 0", variant=MAIN):
    """Return a learner's runs, each with the `value` of greedy's set."""
    rows = table(study, "runs")
    rows = rows[(rows.algorithm == learner) & (rows.variant == variant)].query(where)
    assert len(rows)
    return rows.merge(table(study, "greedy")[["variant", "k", "value"]])


class Estimate(NamedTuple):
    """A number and its standard error. With a Series in each, it is a whole curve."""

    value: float
    error: float

    def over(self, other):
        ratio = self.value / other.value
        return Estimate(ratio, (self.error**2 + (ratio * other.error) ** 2) ** 0.5 / other.value)

    def low(self, risk=0.05):
        return self.value - reach(risk) * self.error

    def high(self, risk=0.05):
        return self.value + reach(risk) * self.error


def reach(risk, freedom=float("inf")):
    """Return the half-width of an interval in standard errors, with Fisher's term for Student."""
    z = NormalDist().inv_cdf(1 - risk / 2)
    return z + (z**3 + z) / (4 * freedom)


def total(rows, column="regret"):
    """Sum a column's mean over k and T."""
    cases = rows.groupby(["k", "horizon"])[column]
    return Estimate(cases.mean().sum(), (cases.var() / cases.size()).sum() ** 0.5)


def ratio(learner, rival, where="k > 0", study="power", variant=MAIN, column="regret"):
    top, bottom = (
        total(runs("tuned" if "tuned" in name else study, name, where, variant), column)
        for name in (learner, rival)
    )
    return top.over(bottom)


def curve(learner, k, study="power", variant=MAIN):
    rows = table(study, "reward").query("algorithm == @learner and k == @k and variant == @variant")
    rows = rows.set_index("round")
    return Estimate(rows["mean"], rows.sd / table(study, "runs").seed.nunique() ** 0.5)


def lead(learner, rival, k, study="power", variant=MAIN):
    """Return by how many standard errors one reward curve is above another, at each round."""
    own, other = curve(learner, k, study, variant), curve(rival, k, study, variant)
    return (own.value - other.value) / (own.error**2 + other.error**2) ** 0.5
