"""Whether a horizon is too short for a learner, by what the learner says of itself."""

from collections.abc import Callable
from typing import Any, TypeVar

from lofa.learners.protocol import Learner

Function = TypeVar("Function", bound=Callable[..., Any])


def declares(**traits: Any) -> Callable[[Function], Function]:
    """Set attributes of a learner, as a user does with `my_learner.anytime = True`.

    `anytime`: it learns until the last round, so a run that ends while it explores is not cut.
    `cut_short(n, k, horizon, explore_rounds)`: its own test, in place of the usual one.
    `needs(n, k, horizon)`: about how many rounds it takes to find a good set, known in advance.
    `machine_dependent`: its arithmetic can differ in the last bits on another processor.
    `adviser(n, k, rng)`: the learner as an object like `frugal.Frugal`, which can be told any
    set at any time. A campaign needs that for `played`, `ask_many` and `history`.
    """

    def decorate(learner: Function) -> Function:
        vars(learner).update(traits)
        return learner

    return decorate


def trait(learner: Learner, name: str) -> Any:
    """Return what a learner declares, also through `functools.partial`, or None."""
    return getattr(learner, name, getattr(getattr(learner, "func", None), name, None))


def cut_short(learner: Learner, n: int, k: int, horizon: int, explore_rounds: int) -> bool:
    """Tell whether the horizon, and not the learner's own rule, ended a run's exploration."""
    if k == n and explore_rounds == 0:
        return False
    if own_test := trait(learner, "cut_short"):
        return bool(own_test(n, k, horizon, explore_rounds))
    return explore_rounds == horizon and not trait(learner, "anytime")


def short_horizon_warning(algorithm: str, k: int, horizon: int) -> str:
    rest = "so its set may be poor or incomplete. Raise the horizon or lower k."
    return f"T = {horizon:,} is too short for {algorithm} to finish exploring at k = {k}, {rest}"
