"""What `thompson` believes: an independent normal distribution for the gain of each arm.

An arm's gain is what it adds to the sets now being played, less what an average arm adds. Within
a batch, a reward is modelled as a level common to the batch, plus its arms' gains, plus noise.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

PRIOR = 2.0  # wide at first: k gains have twice the variance of the first rewards
FOLLOW = 0.3  # the usual set follows the chances over some three batches, to ignore their jitter
# Variances of a gain's relative change, were the whole usual set replaced. The tuning graphs
# favour a change that is mostly shared: more drift for each arm forgets too much.
DRIFT = 0.02
SHARED_DRIFT = 0.2
MAX_RESCALE = 2.0  # so that one odd batch cannot erase the gains, or reverse them
DOUBT = 0.6  # an unplayed arm may be a hub: its deviation is at least this share of a usual gain
DOUBT_DECAY = 3.0  # plays count triple in that floor, so that it spares well-known arms
NOISE_MEMORY = 16  # plays' worth of weight on the old noise, in case a batch happens to be flat
SOLVER_STEPS = 4  # a batch's arms are nearly uncorrelated, so conjugate gradients settle fast
TINY = 1e-12  # keeps noiseless problems from dividing by zero; the first rewards have variance 1


class Gains:
    """Means and variances of n gains, in units of the first rewards' standard deviation."""

    def __init__(self, n: int, sets: Indices, rewards: Floats) -> None:
        """Start from a batch of uniformly random sets, whose rewards must not all be equal."""
        k = sets.shape[1]
        self._unit = float(rewards.std())
        self._noise = 1.0  # the variance of a reward around the model
        self._usual = np.full(n, k / n)  # how often each arm has been played of late
        self._plays = np.bincount(sets.ravel(), minlength=n)
        self.mean, self.variance = posterior(
            np.zeros(n), np.full(n, PRIOR / k), sets, rewards / self._unit, self._noise
        )

    def update(self, chances: Floats, sets: Indices, rewards: Floats) -> None:
        """Learn from a batch whose sets hold each arm with the given chance."""
        rewards = rewards / self._unit
        surprise = float((rewards - self.mean[sets].sum(axis=1)).var())
        turnover = self._follow(chances)
        # Arms overlap, so a gain holds only as long as the arms around it stay the same.
        self.variance += DRIFT * turnover * self.mean.clip(0) ** 2
        self._rescale(sets, rewards, SHARED_DRIFT * turnover)
        self.mean, self.variance = posterior(self.mean, self.variance, sets, rewards, self._noise)
        self._plays += np.bincount(sets.ravel(), minlength=len(chances))
        self._keep_doubt()
        # Only now, so that a rare collapse of the reward counts against its arms and not as noise.
        weight = len(sets) / (len(sets) + NOISE_MEMORY)
        self._noise += weight * (surprise + TINY - self._noise)

    def _follow(self, chances: Floats) -> float:
        """Move the usual set towards `chances`, and return the share of its gain that moved."""
        change = FOLLOW * (chances - self._usual)
        self._usual += change
        gain = self.mean.clip(0)
        return float(np.abs(change) @ gain / (self._usual @ gain + TINY))

    def _rescale(self, sets: Indices, rewards: Floats, prior_variance: float) -> None:
        """Scale all gains by the slope of rewards on predictions, whose prior mean is 1.

        This is diminishing returns: as the sets improve, every arm adds less. Without it, the
        arms not played for a while would keep their old gains, and each would need a new trial.
        """
        predicted = self.mean[sets].sum(axis=1)
        predicted -= predicted.mean()
        prior_weight = self._noise / (prior_variance + TINY)
        slope = (predicted @ rewards + prior_weight) / (predicted @ predicted + prior_weight)
        slope = np.clip(slope, 1 / MAX_RESCALE, MAX_RESCALE)
        self.mean *= slope
        self.variance *= slope**2

    def _keep_doubt(self) -> None:
        """Stop rescaling from ruling out arms that have hardly been played."""
        usual_gain = np.average(self.mean.clip(0), weights=self._usual)
        precision = 1 / ((DOUBT * usual_gain) ** 2 + TINY) + DOUBT_DECAY * self._plays / self._noise
        self.variance = np.maximum(self.variance, 1 / precision)


def posterior(
    mean: Floats, variance: Floats, sets: Indices, rewards: Floats, noise: float
) -> tuple[Floats, Floats]:
    """Do Bayesian linear regression with a free intercept, and no n-by-n matrix.

    The means come from preconditioned conjugate gradients. The variances are the reciprocals of
    the precision matrix's diagonal, which is also the preconditioner.
    """
    n, (rows, k) = len(mean), sets.shape

    def credit(values: Floats) -> Floats:
        """Sum for each arm the centred values of the sets that hold it, over the noise."""
        return np.bincount(sets.ravel(), np.repeat(values - values.mean(), k), n) / noise

    plays = np.bincount(sets.ravel(), minlength=n)
    # An arm that is in every set cannot be told from the intercept, and so learns nothing.
    new_variance = 1 / (1 / variance + plays * (1 - plays / rows) / noise)
    gradient = credit(rewards - mean[sets].sum(axis=1))
    direction = new_variance * gradient
    error = gradient @ direction
    for _ in range(SOLVER_STEPS):
        if error < TINY:
            break
        curvature = credit(direction[sets].sum(axis=1)) + direction / variance
        step = error / (direction @ curvature)
        mean = mean + step * direction
        gradient -= step * curvature
        error, previous = gradient @ (new_variance * gradient), error
        direction = new_variance * gradient + error / previous * direction
    return mean, new_variance
