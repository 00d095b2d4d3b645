"""What the library returns for one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from lofa.experiment.cell import Key
from lofa.experiment.runner import Outcome
from lofa.learners.notes import Note

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False)
class Result:
    """One run, as `run`, `maximize`, `replay` and `Campaign.result` return it.

    On a graph, a reward is the fraction of the nodes that a round activated.

    Attributes
    ----------
    algorithm, k, horizon, seed
        What was run.
    seed_set
        The learner's final choice, as your own nodes or items.
    cumulative_reward
        The sum of `rewards`.
    explore_rounds
        The rounds before the learner settled on `seed_set`.
    committed
        False if it was still exploring in the last round.
    rewards
        The reward of each round.
    sets
        From `replay` only: the set of each round.
    equals_stored
        From `replay` only: whether the run equals the stored cell, or None if there is none.
    notes
        The last value of each name that the learner gave to `note`.

    Examples
    --------
    >>> import lofa
    >>> result = lofa.maximize(sum, [1, 2, 3], "etcg", k=1, horizon=10, bounds=(0, 3))
    >>> result.seed_set, result.explore_rounds, result.cumulative_reward
    ([3], 6, 24.0)
    >>> result.to_frame().reward.tolist()
    [1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 3.0, 3.0, 3.0, 3.0]
    """

    algorithm: str
    k: int
    horizon: int
    seed: int
    seed_set: list[Any]
    cumulative_reward: float
    explore_rounds: int
    committed: bool
    rewards: NDArray[np.float64] = field(repr=False)
    sets: list[list[str]] | None = field(default=None, repr=False)
    equals_stored: bool | None = field(default=None, repr=False)
    notes: dict[str, Note] = field(default_factory=dict, repr=False)

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each round, with `round`, `reward`, `exploring` and a replay's `set`."""
        import pandas as pd

        rounds = np.arange(1, self.horizon + 1)
        exploring = rounds <= self.explore_rounds
        frame = pd.DataFrame({"round": rounds, "reward": self.rewards, "exploring": exploring})
        if self.sets is not None:
            frame.insert(1, "set", pd.Series(self.sets))
        return frame

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the moving average of the reward, on the current axes by default."""
        import matplotlib.pyplot as plt

        from lofa.analysis.curves import moving_average, window

        axes = ax or plt.gca()
        axes.plot(*moving_average(self.rewards), lw=0.8, label=self.algorithm.lstrip("_"))
        axes.set(xlabel="Round t", ylabel=f"Reward ({window(self.horizon)}-round average)")
        axes.legend()
        return axes


def result_of(key: Key, outcome: Outcome, labels: Sequence[Any], unit: int = 1) -> Result:
    assert outcome.trace is not None
    return Result(
        **key._asdict(),
        seed_set=[labels[arm] for arm in outcome.arms],
        cumulative_reward=outcome.total / unit,
        explore_rounds=outcome.explore_rounds,
        committed=outcome.committed,
        rewards=outcome.trace / unit,
        notes=dict(outcome.notes),
    )
