"""Confidence intervals for means and their ratios, and the verdict that an interval gives."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

ALPHA = 0.05  # the chance that a 95% interval misses
SUPPORTED, INCONCLUSIVE, CONTRADICTED = "supported", "inconclusive", "contradicted"  # verdicts


class Mean(NamedTuple):
    value: float
    variance: float  # of `value`; NaN for a single run
    freedom: float

    @classmethod
    def of(cls, sample: Any) -> "Mean":
        values = np.asarray(sample, float)
        variance = values.var(ddof=1) / len(values) if len(values) > 1 else math.nan
        return cls(float(values.mean()), float(variance), len(values) - 1)

    def times(self, factor: float) -> "Mean":
        return Mean(self.value * factor, self.variance * factor**2, self.freedom)


class Interval(NamedTuple):
    effect: float
    low: float
    high: float


def total(means: Iterable[Mean]) -> Mean:
    """Add independent means. The degrees of freedom are Welch and Satterthwaite's."""
    means = list(means)
    variance = sum(mean.variance for mean in means)
    spread = sum(mean.variance**2 / mean.freedom for mean in means if mean.variance > 0)
    return Mean(sum(mean.value for mean in means), variance, variance**2 / spread if spread else 1)


def quotient(top: Mean, bottom: Mean) -> Mean:
    """Divide independent means. The variance is the delta method's."""
    if bottom.value <= 0:
        return Mean(math.nan, math.nan, 1)
    ratio = top.value / bottom.value
    return total([top, bottom.times(ratio)]).times(1 / bottom.value)._replace(value=ratio)


def student(freedom: Any, alpha: float) -> Any:
    """Return how many standard errors a two-sided interval of level 1 - alpha reaches."""
    from scipy.special import stdtrit  # a summary that computes nothing need not wait for SciPy

    return stdtrit(freedom, 1 - alpha / 2)


def mean_interval(mean: Mean, alpha: float) -> Interval:
    if math.isnan(mean.variance):
        return Interval(mean.value, -math.inf, math.inf)
    margin = student(mean.freedom, alpha) * math.sqrt(mean.variance)
    return Interval(mean.value, mean.value - margin, mean.value + margin)


def ratio_interval(top: Mean, bottom: Mean, alpha: float) -> Interval:
    """Fieller's interval for independent means. It is unbounded unless `bottom` is surely > 0."""
    if bottom.value <= 0:
        return Interval(math.nan, -math.inf, math.inf)
    ratio = top.value / bottom.value
    t = student(total([top, bottom.times(ratio)]).freedom, alpha)
    sure = 1 - t**2 * bottom.variance / bottom.value**2
    if not sure > 0 or math.isnan(top.variance):
        return Interval(ratio, -math.inf, math.inf)
    margin = t / bottom.value * math.sqrt(top.variance * sure + ratio**2 * bottom.variance)
    return Interval(ratio, (ratio - margin) / sure, (ratio + margin) / sure)


def verdict(interval: Interval, claimed: tuple[float, float]) -> str:
    """Compare an interval with the open range of effects that a claim allows."""
    if claimed[0] < interval.low and interval.high < claimed[1]:
        return SUPPORTED
    if interval.high <= claimed[0] or interval.low >= claimed[1]:
        return CONTRADICTED
    return INCONCLUSIVE
