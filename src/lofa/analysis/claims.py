"""The tests of claims.csv, each a range that a measured effect must lie in.

They are in our words, they overlap, and some ask more than the paper says. The verdict on the
paper comes from `statements`.

One margin gives the paper's adverbs a meaning: two quantities are "similar" or "slightly" apart
when their ratio is between 0.8 and 1.25, the customary limits of equivalence testing, and "much"
or "hugely" apart outside that.
"""

import math
from dataclasses import dataclass
from typing import Literal

BELOW, ABOVE = (-math.inf, 1.0), (1.0, math.inf)
MUCH_BELOW, SIMILAR, MUCH_ABOVE = (-math.inf, 0.8), (0.8, 1.25), (1.25, math.inf)
POSITIVE = (0.0, math.inf)


@dataclass(frozen=True)
class Claim:
    name: str
    statement: str
    # ratio: of the first algorithm's mean to the second's. level: the mean itself.
    # jump: the largest factor by which the mean per round grows from one horizon to the next.
    # growth: the mean at the largest k over that at the smallest.
    # Only `statements` uses the last three, and explains them.
    test: Literal["ratio", "level", "jump", "growth", "rounds", "pattern", "larger k"]
    column: str  # of runs.csv
    algorithms: tuple[str, ...]
    claimed: tuple[float, float]
    horizons: Literal["all", "smallest", "plotted"] = "all"
    ks: tuple[int, ...] | None = None  # None: all
    stronger: bool = False  # than the paper's words; the results page says how

    @property
    def measure(self) -> str:
        return {
            "ratio": f"{self.column}: {' / '.join(self.algorithms)}",
            "level": f"{self.column} of {self.algorithms[0]}",
            "jump": f"{self.column} per round of {self.algorithms[0]}: largest next T / T",
            "growth": f"{self.column} of {self.algorithms[0]}: largest k / smallest k",
        }[self.test]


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
