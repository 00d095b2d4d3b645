"""claims.csv: 17 further tests, which decide no verdict on the paper.

A claim is a range for one effect. The claims overlap, and some ask more than the paper says. All
intervals of the file hold together with 95% confidence.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import pandas as pd

from lofa.analysis.intervals import ALPHA, CONTRADICTED, INCONCLUSIVE, SUPPORTED, verdict
from lofa.analysis.tables import read_table, to_csv
from lofa.files import write_text
from lofa.verdict.effects import ALL, Runs, Test, average
from lofa.verdict.statements import ABOVE, BELOW, MUCH_ABOVE, MUCH_BELOW, POSITIVE, SIMILAR

COLUMNS = ["claim", "verdict", "k", "horizon", "effect", "low", "high"]
COLUMNS += ["claimed_above", "claimed_below", "measure", "variant", "stronger_than_paper"]


@dataclass(frozen=True)
class Claim:
    name: str
    text: str
    # ratio: of the first algorithm's mean to the second's. level: the mean itself.
    # jump: the largest factor by which the mean per round grows from one horizon to the next.
    # growth: the mean at the largest k over that at the smallest.
    kind: Literal["ratio", "level", "jump", "growth"]
    column: str  # of runs.csv
    algorithms: tuple[str, ...]
    claimed: tuple[float, float]
    horizons: Literal["all", "smallest", "plotted"] = "all"
    ks: tuple[int, ...] | None = None  # None: all
    stronger: bool = False  # than the paper's words

    @property
    def measure(self) -> str:
        return {
            "ratio": f"{self.column}: {' / '.join(self.algorithms)}",
            "level": f"{self.column} of {self.algorithms[0]}",
            "jump": f"{self.column} per round of {self.algorithms[0]}: largest next T / T",
            "growth": f"{self.column} of {self.algorithms[0]}: largest k / smallest k",
        }[self.kind]

    def cases(self, runs: Runs) -> list[Test]:
        learner = self.algorithms[0]
        if self.kind == "jump":
            return runs.jumps(self.column, learner)
        if self.kind == "growth":
            tests = runs.growth_with_k(self.column, learner, runs.ks[0])
            return [test._replace(k=ALL) for test in tests]
        rival = self.algorithms[1] if self.kind == "ratio" else None
        horizons = {"all": runs.horizons, "smallest": runs.horizons[:1], "plotted": runs.plotted}
        return runs.ratios(self.column, learner, rival, self.ks, horizons[self.horizons])


# fmt: off
CLAIMS = [
    Claim("lofa-regret-below-etcg", "LOFA's regret is below ETCG's",
          "ratio", "regret", ("lofa", "etcg"), BELOW),
    Claim("lofa-regret-below-dart", "LOFA's regret is below DART's",
          "ratio", "regret", ("lofa", "dart"), BELOW),
    Claim("lofa-reward-above-etcg", "LOFA ends on a higher reward per round than ETCG",
          "ratio", "seed_set_reward", ("lofa", "etcg"), ABOVE, "plotted", stronger=True),
    Claim("lofa-reward-above-dart", "LOFA ends on a higher reward per round than DART",
          "ratio", "seed_set_reward", ("lofa", "dart"), ABOVE, "plotted", stronger=True),
    Claim("similar-at-small-horizon", "LOFA and ETCG have similar regret at small T",
          "ratio", "regret", ("lofa", "etcg"), SIMILAR, "smallest"),
    Claim("similar-at-all-horizons", "LOFA's and ETCG's regret stay similar at every T",
          "ratio", "regret", ("lofa", "etcg"), SIMILAR, stronger=True),
    Claim("lofa-explores-less", "LOFA explores for fewer rounds than ETCG",
          "ratio", "explore_rounds", ("lofa", "etcg"), BELOW),
    Claim("lofa-commits-before-dart", "LOFA commits much sooner than DART",
          "ratio", "explore_rounds", ("lofa", "dart"), MUCH_BELOW, "plotted"),
    Claim("etcg-commits-before-dart", "ETCG commits much sooner than DART",
          "ratio", "explore_rounds", ("etcg", "dart"), MUCH_BELOW, "plotted"),
    Claim("etcg-rises-in-steps", "ETCG's reward rises in steps",
          "level", "step_height", ("etcg",), POSITIVE, "plotted"),
    Claim("lofa-rises-faster", "LOFA's reward rises more steeply than ETCG's",
          "ratio", "rise_rounds", ("lofa", "etcg"), BELOW, "plotted"),
    Claim("dart-regret-jumps", "DART's regret makes a huge jump as T grows",
          "jump", "regret", ("dart",), MUCH_ABOVE, stronger=True),
    Claim("dart-worse-than-lofa", "At k = 4 and 8, DART's regret is above LOFA's",
          "ratio", "regret", ("dart", "lofa"), ABOVE, ks=(4, 8)),
    Claim("dart-worse-than-etcg", "At k = 4 and 8, DART's regret is above ETCG's",
          "ratio", "regret", ("dart", "etcg"), ABOVE, ks=(4, 8)),
    Claim("dart-better-at-16", "At k = 16, DART's regret is below LOFA's",
          "ratio", "regret", ("dart", "lofa"), BELOW, ks=(16,), stronger=True),
    Claim("dart-close-at-16", "At k = 16, DART's and LOFA's regret differ only slightly",
          "ratio", "regret", ("dart", "lofa"), SIMILAR, ks=(16,), stronger=True),
    Claim("dart-explores-more-with-k", "DART explores much longer as k grows",
          "growth", "explore_rounds", ("dart",), MUCH_ABOVE, stronger=True),
]
# fmt: on


def judge_claims(table: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each claim on average, then one for each of its cases."""
    tests = []
    for variant, setting in table.groupby("variant", sort=False):
        runs = Runs(setting)
        for claim in CLAIMS:
            cases = claim.cases(runs)
            if overall := average(cases):
                tests += [(variant, claim, test) for test in [overall, *cases]]
    ratios = sum(len(test.ratios) for _, _, test in tests)
    rows = []
    for variant, claim, test in tests:
        interval = test.interval(ALPHA / ratios)
        row = {
            "claim": claim.name,
            "verdict": verdict(interval, claim.claimed),
            "k": test.k,
            "horizon": test.horizon,
            "claimed_above": claim.claimed[0],
            "claimed_below": claim.claimed[1],
            "measure": claim.measure,
            "variant": variant,
            "stronger_than_paper": claim.stronger,
        }
        rows.append(row | interval._asdict())
    return pd.DataFrame(rows, columns=COLUMNS).round(4)


def overview(claims: pd.DataFrame) -> pd.DataFrame:
    """Return each claim's verdict on average, with how many of its cases got each verdict."""
    is_average = (claims.k == ALL) & (claims.horizon == ALL)
    table = claims[is_average].set_index(["variant", "claim"])
    for name in (SUPPORTED, INCONCLUSIVE, CONTRADICTED):
        cases = claims[~is_average & (claims.verdict == name)]
        table[name] = cases.groupby(["variant", "claim"]).size().reindex(table.index, fill_value=0)
    table = table.reset_index()
    table["statement"] = table.claim.map({claim.name: claim.text for claim in CLAIMS})
    return table


def claims_csv(runs: Path) -> str:
    table = read_table(runs, ["algorithm", "k", "horizon", *(claim.column for claim in CLAIMS)])
    claims = judge_claims(table)
    if not any(table.variant):
        claims = claims.drop(columns="variant")
    return to_csv(claims)


def write_claims(runs: Path, output: Path) -> None:
    write_text(output, claims_csv(runs))
