"""The two ways in which a campaign drives a learner, one round at a time."""

from collections.abc import Collection, Generator
from typing import Any, cast

import numpy as np

from lofa.errors import LofaError
from lofa.experiment import runner
from lofa.experiment.cell import Key
from lofa.learners.protocol import Arms, Exploration, Learner
from lofa.learners.traits import trait
from lofa_extras.library.rounds import Round
from lofa_extras.tasks.items import Items


class Scripted:
    """Any learner. It is a generator, so it must get the rewards of its own sets, in order."""

    def __init__(self, learner: Learner, items: Items[Any], key: Key) -> None:
        self._learner, self._items, self._k = learner, items, key.k
        self._favourite: Any = ()  # what the learner last named as its best, or returned
        self._settled, self._rounds = False, 0
        self._asked: list[Any] | None
        self.outcome: runner.Outcome | None = None
        problem = runner.Problem(len(items.labels), key.k, key.horizon, items.bounds)
        self._steps = runner.rounds(self._watched, problem, key.streams()[1], keep_trace=True)
        self._begin(next(self._steps))

    def ask(self) -> list[Any]:
        if self._asked is None:
            fix = "save() keeps every reward, and load() resumes with a corrected learner."
            raise LofaError(f"the learner failed after round {self._rounds}. {fix}")
        return list(self._asked)

    def tell(self, played: Round) -> None:
        if played.items != self.ask():
            problem = f"the log has {played.items!r}, but the learner asks for {self.ask()!r}"
            fix = "Restore the log, or use the learner and NumPy version that wrote it."
            raise LofaError(f"{problem}. {fix}")
        self._rounds += 1
        self._rewards.append(played.reward)
        self._asked = next(self._waiting, None)
        if self._asked is None:
            try:
                self._begin(self._steps.send(np.array(self._rewards)))
            except StopIteration as end:
                self.outcome = end.value

    def best(self) -> list[Any] | None:
        """Return the learner's choice, if it has settled or can name k items from experience."""
        named = self._favourite if isinstance(self._favourite, Collection) else ()
        if self.outcome and self.outcome.committed:
            named = self.outcome.arms
        labels = self._items.labels
        items = [labels[int(arm)] for arm in dict.fromkeys(named) if arm in range(len(labels))]
        return items if self._settled or len(items) == self._k else None

    def _begin(self, step: tuple[runner.Sets, int, bool]) -> None:
        sets, repeats, _exploring = step
        self._rewards, self._waiting = list[float](), self._items.plays(sets, repeats)
        self._asked = next(self._waiting)

    def _watched(self, *arguments: Any) -> Exploration:
        exploration = self._learner(*arguments)
        return self._watch(exploration) if isinstance(exploration, Generator) else exploration

    def _watch(self, exploration: Exploration) -> Exploration:
        try:
            batch = next(exploration)
            while True:
                batch = exploration.send((yield batch))
                self._favourite = getattr(batch, "best", ())
        except StopIteration as end:
            self._favourite, self._settled = end.value, True
            return cast(Arms, end.value)


class Advised:
    """A learner that declares an `adviser`. It takes any set, so a log needs no replay."""

    def __init__(self, learner: Learner, items: Items[Any], key: Key) -> None:
        self._items, n = items, len(items.labels)
        self._arms = {label: arm for arm, label in enumerate(items.labels)}
        runner.Problem(n, key.k, key.horizon)  # refuses a bad k
        self._adviser = trait(learner, "adviser")(n, key.k, np.random.default_rng(key.streams()[1]))

    def ask(self, left: int, running: list[list[Any]]) -> list[Any]:
        taken = dict.fromkeys(tuple(sorted(self._arms[item] for item in each)) for each in running)
        return [self._items.labels[arm] for arm in self._adviser.ask(left, taken)]

    def tell(self, played: Round) -> None:
        low, high = self._items.bounds
        arms = [self._arms[item] for item in played.items]
        self._adviser.tell(arms, np.array([(played.reward - low) / (high - low)]))

    def best(self) -> list[Any]:
        return [self._items.labels[arm] for arm in self._adviser.best()]
