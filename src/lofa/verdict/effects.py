"""Measure effects in a table of runs. Each is a ratio of two means, in one case or on average."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lofa.analysis.intervals import Interval, Mean, quotient, ratio_interval, total

ALL = "all"  # in place of a k or a horizon: summed over all of them
ONE = Mean(1, 0, 1)  # divide by this to test a mean itself


class Ratio(NamedTuple):
    top: Mean
    bottom: Mean


class Test(NamedTuple):
    k: int | str
    horizon: int | str
    ratios: list[Ratio]  # the effect is the largest of these, and only a jump has several
    at_round: int | None = None  # of the reward curve; None for the whole run
    from_k: int | None = None  # the smaller of two k that are compared

    def interval(self, risk: float) -> Interval:
        """Return the effect and its interval. Each ratio's interval misses with chance `risk`."""
        intervals = [ratio_interval(top, bottom, risk) for top, bottom in self.ratios]
        return Interval(*np.fmax.reduce(intervals))


class Runs:
    """The rows of runs.csv, and of reward.csv, for one setting of the network.

    Each method that returns tests returns none if the study lacks one of its learners.
    """

    def __init__(self, table: pd.DataFrame, curves: pd.DataFrame | None = None) -> None:
        self.table = table
        self.curves = curves
        self.learners = set(table.algorithm)
        self.ks = sorted(set(table.k))
        self.horizons = sorted(set(table.horizon))
        # Only the runs whose reward curves were kept have `rise_rounds`.
        self.plotted = sorted(set(table.horizon[table.rise_rounds.notna()]))
        self._rows = table.groupby(["algorithm", "k", "horizon"]).indices

    def mean(self, column: str, learner: str, k: int, horizon: int) -> Mean:
        rows = self._rows[learner, k, horizon]
        return Mean.of(self.table[column].to_numpy()[rows])

    def ratios(
        self,
        column: str,
        learner: str,
        rival: str | None,
        ks: tuple[int, ...] | None = None,
        horizons: list[int] | None = None,
    ) -> list[Test]:
        """Divide a learner's mean by a rival's, or with no rival by 1, at each k and horizon."""
        if learner not in self.learners or (rival and rival not in self.learners):
            return []
        if horizons is None:
            horizons = self.horizons
        tests = []
        for k in self.ks:
            if ks is not None and k not in ks:
                continue
            for horizon in horizons:
                top = self.mean(column, learner, k, horizon)
                bottom = self.mean(column, rival, k, horizon) if rival else ONE
                tests.append(Test(k, horizon, [Ratio(top, bottom)]))
        return tests

    def jumps(self, column: str, learner: str) -> list[Test]:
        """For each k, divide the mean per round at each horizon by that at the one before."""
        if learner not in self.learners or len(self.horizons) < 2:
            return []
        tests = []
        for k in self.ks:
            per_round = [self.mean(column, learner, k, T).times(1 / T) for T in self.horizons]
            steps = [Ratio(later, earlier) for earlier, later in pairwise(per_round)]
            tests.append(Test(k, ALL, steps))
        return tests

    def growth_with_k(self, column: str, learner: str, smaller: int) -> list[Test]:
        """At each horizon, divide the mean at the largest k by that at a `smaller` one."""
        if learner not in self.learners or len(self.ks) < 2:
            return []
        largest = self.ks[-1]
        tests = []
        for horizon in self.horizons:
            top = self.mean(column, learner, largest, horizon)
            bottom = self.mean(column, learner, smaller, horizon)
            tests.append(Test(largest, horizon, [Ratio(top, bottom)], from_k=smaller))
        return tests

    def along_the_curves(self, learner: str, rival: str, horizons: list[int]) -> list[Test]:
        """Divide two learners' rewards: of the whole run, and at each point of their curves."""
        assert self.curves is not None
        tests = []
        for whole_run in self.ratios("cumulative_reward", learner, rival, horizons=horizons):
            tests.append(whole_run)
            runs = whole_run.ratios[0].top.freedom + 1
            curves = self.curves[self.curves.k == whole_run.k]
            tops = _points(curves[curves.algorithm == learner], runs)
            bottoms = _points(curves[curves.algorithm == rival], runs)
            for at_round in tops:
                ratio = Ratio(tops[at_round], bottoms[at_round])
                tests.append(whole_run._replace(ratios=[ratio], at_round=at_round))
        return tests


def _points(curve: Any, runs: float) -> dict[int, Mean]:
    """Return a reward curve's mean at each stored point, by round."""
    return {
        point.round: Mean(point.mean, point.sd**2 / runs, runs - 1) for point in curve.itertuples()
    }


def summed(ratios: list[Ratio]) -> Ratio:
    """Return the sum of the tops over the sum of the bottoms."""
    return Ratio(total(ratio.top for ratio in ratios), total(ratio.bottom for ratio in ratios))


def average(cases: list[Test]) -> Test | None:
    """Sum over the cases before dividing, so that a case weighs as much as its means are large."""
    if not cases:
        return None
    count = len(cases[0].ratios)
    return Test(ALL, ALL, [summed([case.ratios[i] for case in cases]) for i in range(count)])


def growth_with_horizon(cases: list[Test]) -> tuple[list[Test], Test | None]:
    """Divide a ratio at each later horizon, summed over k, by that at the smallest horizon.

    Return those tests, and the same for all later horizons together.
    """

    def ratio_at(horizons: list[int | str]) -> Mean:
        return quotient(*summed([case.ratios[0] for case in cases if case.horizon in horizons]))

    horizons = sorted({case.horizon for case in cases})
    if len(horizons) < 2:
        return [], None
    start, later = ratio_at(horizons[:1]), horizons[1:]
    each = [Test(ALL, horizon, [Ratio(ratio_at([horizon]), start)]) for horizon in later]
    return each, Test(ALL, ALL, [Ratio(ratio_at(later), start)])
