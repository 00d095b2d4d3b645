"""Drive a learner by ask and tell, for rewards that come from the real world."""

import math
import os
import warnings
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

import numpy as np

from lofa.errors import LofaError, whole_number, within
from lofa.files import expanded
from lofa.learners.protocol import Learner
from lofa.learners.traits import trait
from lofa_extras.learners.registry import LEARNERS, resolve
from lofa_extras.library import campaign_log as logs
from lofa_extras.library.api import identify
from lofa_extras.library.horizon import advance_warning
from lofa_extras.library.players import Advised, Scripted
from lofa_extras.library.result import Result, result_of
from lofa_extras.library.rounds import Round, UnknownItem, checked_set, frame_of, rounds_of
from lofa_extras.tasks.items import Item, Items

if TYPE_CHECKING:
    import pandas as pd


class Campaign(Generic[Item]):
    """Learn from rewards of the real world: `ask` for a set, try it, and `tell` its reward.

    `save` and `load` keep a campaign between rounds. See docs/campaigns.md.

    Parameters
    ----------
    items
        Distinct strings, numbers or tuples of them.
    algorithm
        A learner's name, or a learner of your own. Pass "frugal" for tens or hundreds of rounds.
        It warns at once if the horizon is too short for the learner.
    k
        The most items in a round.
    horizon
        The number of rounds.
    seed
        The learner's random seed.
    bounds
        The least and the greatest possible reward.
    history
        Earlier rounds for "frugal" to learn from, which use none of the horizon: pairs of a set
        and its reward, or a DataFrame with the columns `set` and `reward`. A round with an item
        that is not among `items` is left out, with a warning.

    Examples
    --------
    >>> import lofa
    >>> products = ["bread", "cake", "coffee", "tea"]
    >>> campaign = lofa.Campaign(products, "frugal", k=2, horizon=52, bounds=(0, 1_000))
    >>> this_week = campaign.ask()
    >>> len(this_week)
    2
    >>> campaign.tell(430)  # the week's takings
    >>> campaign.rounds, campaign.done
    (1, False)
    """

    def __init__(
        self,
        items: Iterable[Item],
        algorithm: str | Learner = "lofa",
        *,
        k: int,
        horizon: float,
        seed: int = 0,
        bounds: tuple[float, float] = (0, 1),
        history: "Iterable[tuple[Iterable[Item], float]] | pd.DataFrame | None" = None,
    ) -> None:
        self._set_up(Items(items, bounds), algorithm, k, horizon, seed)
        if history is not None:
            self._recall(history)
        name, k, rounds, _ = self._key
        if advice := advance_warning(self._learner, name, len(self._own), k, rounds, self._earlier):
            warnings.warn(advice, stacklevel=2)

    def _set_up(
        self, items: Items[Item], algorithm: str | Learner, k: int, horizon: float, seed: int
    ) -> None:
        logs.refuse_unwritable(items.labels)  # now, before any real reward is at stake
        self._items = items
        self._own = {label: label for label in items.labels}  # finds 7 when given 7.0
        self._key, self._learner = identify(algorithm, k, horizon, seed)
        self._rounds: list[Round] = []
        self._earlier = 0  # of the rounds, how many came as history
        self._undone: list[tuple[int, Round]] = []
        self._asked: list[list[Item]] = []  # an adviser's sets that await their rewards
        self._just_asked = False  # for one set, so that a reward without `played` is for that
        self._player = self._replay([])

    @property
    def rounds(self) -> int:
        """How many rewards have been told."""
        return len(self._rounds) - self._earlier

    @property
    def done(self) -> bool:
        return self.rounds == self._key.horizon

    def ask(self) -> list[Item]:
        """Return the items to play in this round. Until `tell`, the answer stays the same."""
        return self.ask_many(1)[0]

    def ask_many(self, count: int) -> list[list[Item]]:
        """Return `count` different sets, starting with those that still await their rewards."""
        count = whole_number(count, "count")
        sets = [list(items) for items in self._awaited(count)[:count]]
        self._just_asked = count == 1
        return sets

    def tell(self, reward: float, played: Iterable[Item] | None = None) -> None:
        """Record the reward of `played`, or else of `ask()`. A refused reward changes nothing."""
        awaited = self._awaited(1)
        if played is not None:
            items = self._checked_set(played)
            if not items:
                raise LofaError("played is empty. Name the items that were played.")
        elif len(awaited) == 1 or self._just_asked:
            items = awaited[0]
        else:
            fix = "Say which: tell(reward, played=...)."
            raise LofaError(f"{len(awaited)} sets await their rewards. {fix}")
        # The set that it stands for is the one with the most items in common.
        answered = max(awaited, key=lambda asked: len(set(asked) & set(items)))
        if set(items) == set(answered):
            items = answered
        else:
            self._require_adviser(f"learn from {items!r}, since it asked for {answered!r}")
        self._record(Round(items, reward, () if awaited == [items] else awaited))
        self._asked = [asked for asked in awaited if asked is not answered]
        self._just_asked = False

    def undo(self) -> tuple[list[Item], float]:
        """Go back to just before the last `tell`, and return the set and reward that it had."""
        if not self.rounds:
            raise LofaError("there is no reward to take back.")
        try:
            self._player = self._replay(self._rounds[:-1])
        except LofaError:
            raise self._unable("go back, since it does not repeat its choices") from None
        number = self.rounds
        last = self._rounds.pop()
        self._undone.append((number, last))
        self._asked = list(last.asked) or [last.items]
        self._just_asked = False
        return list(last.items), last.reward

    def best(self) -> list[Item]:
        """Return the set to recommend now. Unlike `ask`, it takes no risk in order to learn."""
        if (best := self._player.best()) is None:
            raise self._unable(f"recommend a set after {self.rounds} rounds")
        return best

    def result(self) -> Result:
        if not self.done:
            played = f"only {self.rounds} of {self._key.horizon} rounds have been played"
            fix = "to_frame() gives the rounds so far, and best() the set to recommend."
            raise LofaError(f"{played}. {fix}")
        if isinstance(self._player, Advised):
            rewards = np.array([each.reward for each in self._rounds[self._earlier :]])
            total = float(rewards.cumsum()[-1])  # added in the runner's order
            return Result(*self._key, self.best(), total, self.rounds, True, rewards)
        if self._player.outcome is None:
            raise LofaError("the learner failed at the end. to_frame() gives every round.")
        return result_of(self._key, self._player.outcome, self._items.labels)

    def to_frame(self) -> "pd.DataFrame":
        """Return the columns `round`, `set` and `reward`. A history's rounds end at number 0."""
        return frame_of(self._rounds, 1 - self._earlier)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the log, whole or not at all. A file that holds anything more is kept beside it."""
        # An adviser's log holds the next set, so that its reward can be told on any machine.
        with suppress(Exception):  # no failure of a learner may stop a save
            self._awaited(1)
        asked = self._asked if isinstance(self._player, Advised) else None
        settings = self._key._asdict() | {"bounds": self._items.bounds, "items": self._items.labels}
        log = logs.Log(settings, self._rounds, self._earlier, asked, self._undone)
        if kept := logs.write_log(expanded(Path(path)), log):
            warnings.warn(
                f"{path} held rounds or other content that this campaign lacks, so that file is "
                f"now {kept}. To go on with a saved campaign, start with Campaign.load(path).",
                stacklevel=2,
            )

    @classmethod
    def load(
        cls, path: str | os.PathLike[str], algorithm: str | Learner | None = None
    ) -> "Campaign[Any]":
        """Resume from a log. It never runs code that a log names, so a campaign of your own
        learner needs that learner as `algorithm`."""
        file = expanded(Path(path))
        try:
            return cls._resume(file, algorithm)
        except LofaError as error:
            raise LofaError(f"{error}{logs.rescue_advice(file)}") from None

    @staticmethod
    def read(path: str | os.PathLike[str]) -> "pd.DataFrame":
        """Return the rounds of a log as `to_frame` does, even if `load` refuses it."""
        rounds, damaged = logs.salvage(expanded(Path(path)))
        if damaged:
            lines = ", ".join(map(str, damaged))
            warnings.warn(f"{path}: skipped damaged lines: {lines:.200}.", stacklevel=2)
        return frame_of(rounds)

    @classmethod
    def _resume(cls, path: Path, algorithm: str | Learner | None) -> "Campaign[Any]":
        log, lines = logs.read_log(path)
        name, k, horizon, seed, bounds, items = log.settings.values()
        # An adviser's log always has `asked`. Without, the name was that of a user's function.
        advises = str(name) in LEARNERS and trait(resolve(name)[1], "adviser")
        if algorithm is None and (str(name) not in LEARNERS or (advises and log.asked is None)):
            fix = "Pass it: Campaign.load(path, algorithm=...)."
            problem = f"was played by {name!r}, which is not one of lofa's learners"
            raise LofaError(f"{path} {problem}. {fix}")
        self: Campaign[Any] = cls.__new__(cls)
        with within(f"{path}, line 1"):
            self._set_up(Items(items, bounds), algorithm or name, k, horizon, seed)
            asked = list(map(self._checked_set, log.asked or ()))
            self._earlier, self._undone = log.earlier, list(log.undone)
            if log.earlier:
                self._require_adviser("start from a history")
        for line, each in zip(lines, log.rounds, strict=True):
            with within(f"{path}, line {line}"):
                self._require_rounds(1)
                self._record(each)
        self._asked = asked[: self._key.horizon - self.rounds]
        return self

    def _recall(self, history: Any) -> None:
        left_out = []
        for row, each in enumerate(rounds_of(history), 1):
            self._require_adviser("start from a history")
            with within(f"history, row {row}"):
                try:
                    self._record(each)
                except UnknownItem as error:  # as after a product was discontinued
                    left_out.append(str(error))
        self._earlier = len(self._rounds)
        if left_out:
            why = " ".join(list(dict.fromkeys(left_out))[:5])
            warnings.warn(f"history: left out {len(left_out)} of {row} rounds. {why}", stacklevel=3)

    def _record(self, given: Round) -> None:
        items = self._checked_set(given.items)
        asked = list(map(self._checked_set, given.asked))
        self._rounds.append(Round(items, self._items.checked(given.reward, items), asked))
        self._player.tell(self._rounds[-1])

    def _replay(self, rounds: list[Round]) -> Advised | Scripted:
        """Return a fresh learner that has been told these rounds."""
        kind = Advised if trait(self._learner, "adviser") else Scripted
        player = kind(self._learner, self._items, self._key)
        for each in rounds:
            player.tell(each)
        return player

    def _awaited(self, count: int) -> list[list[Item]]:
        """Return all the sets that await a reward, after asking for more if they are too few."""
        if count > 1:
            self._require_adviser("give several sets at once")
        self._require_rounds(count)
        if isinstance(self._player, Scripted):
            return [self._player.ask()]
        if count > 1 and count > (most := math.comb(len(self._own), self._key.k)):
            raise LofaError(f"count is {count}, but the items make only {most} different sets.")
        while len(self._asked) < count:
            self._asked.append(self._player.ask(self._key.horizon - self.rounds, self._asked))
        return list(self._asked)

    def _checked_set(self, given: Any) -> list[Item]:
        return checked_set(given, self._own, self._key.k)

    def _require_rounds(self, count: int) -> None:
        if self.done:
            raise LofaError(f"all {self.rounds} rounds have been played. Call result().")
        if count > (left := self._key.horizon - self.rounds):
            raise LofaError(f"count is {count}, but only {left} rounds are left.")

    def _require_adviser(self, deed: str) -> None:
        if not isinstance(self._player, Advised):
            raise self._unable(deed)

    def _unable(self, deed: str) -> LofaError:
        carry = ", history=campaign.to_frame()" if self._rounds else ""
        fix = f'frugal can: Campaign(items, "frugal", ...{carry}).'
        return LofaError(f"the learner {self._key.algorithm} cannot {deed}. {fix}")
