"""DART (Agarwal, Aggarwal, Umrawal and Quinn, AAAI 2021), with the ETCG authors' constants."""

import math

import numpy as np

from lofa.learners.notes import note
from lofa.learners.protocol import Batch, Exploration
from lofa.learners.traits import declares


def _no_sweep_fitted(n: int, k: int, horizon: int, explore_rounds: int) -> bool:
    return horizon - explore_rounds < math.ceil(n / k)


@declares(cut_short=_no_sweep_fitted)
def dart(
    n: int, k: int, horizon: int, rng: np.random.Generator, *, epoch_factor: float = 1
) -> Exploration:
    """Play random groups of the undecided arms, and accept or reject arms by their means."""
    confidence = math.log(n * horizon)
    precision = math.sqrt(n * confidence / (horizon * k))  # lambda
    accepted, undecided = np.arange(0), np.arange(n)  # A, U
    totals, plays, means = np.zeros(n), np.zeros(n), np.zeros(n)
    epoch, played = 1, 0

    def best() -> list[int]:
        ranked = undecided[np.argsort(-means[undecided], kind="stable")]
        return [*accepted.tolist(), *ranked[: k - len(accepted)].tolist()]

    while len(accepted) < k < len(accepted) + len(undecided):
        room = k - len(accepted)  # k'
        groups = math.ceil(len(undecided) / room)  # g
        if played > math.floor(epoch_factor * 4**epoch * confidence) * groups:
            epoch += 1
            if 2.0**-epoch < precision:
                break
        if horizon - played < groups:
            break

        shuffled = rng.permutation(undecided)
        cut = np.concatenate([shuffled[: (groups - 1) * room], shuffled[-room:]])
        sets = cut.reshape(groups, room)
        if len(accepted):
            sets = np.hstack([np.tile(accepted, (groups, 1)), sets])
        rewards = yield Batch(sets)  # a sweep always fits, so there is no need for `best`
        played += groups
        scaled = rewards[:, 0] * (len(undecided) - 1) / (len(undecided) - room)
        totals += np.bincount(sets.ravel(), scaled.repeat(k), minlength=n)
        plays += np.bincount(sets.ravel(), minlength=n)
        means = totals / plays

        margin = 2 * 2.0**-epoch  # twice Delta
        widest = means.item(means.argmax()) - means.item(means.argmin())  # faster than np.ptp
        if widest < 0.99 * margin:  # no arm can be decided, as in most sweeps
            continue
        runner_up, kth = np.partition(means, [n - k - 1, n - k])[n - k - 1 : n - k + 1]
        accept = means[undecided] > runner_up + margin
        reject = means[undecided] < kth - margin
        # Means of arms already decided count in the ranking, so more may pass than there is room.
        passed = undecided[accept]
        passed = passed[np.argsort(-means[passed], kind="stable")][:room]
        accepted, undecided = np.append(accepted, passed), undecided[~accept & ~reject]
        if len(undecided) < n:
            note(accepted=len(accepted), rejected=n - len(accepted) - len(undecided))
    return best()
