"""`lofa.replay`."""

import logging
import os
import warnings

from lofa.errors import whole_number
from lofa.experiment.runner import MAX_TRACED_ROUNDS
from lofa_extras.library.result import Result
from lofa_extras.replay.address import address_of
from lofa_extras.replay.rounds import KeptRounds
from lofa_extras.replay.running import prepare, run_replay
from lofa_extras.replay.stored import compare_with_stored


def replay(path: str | os.PathLike[str]) -> Result:
    """Run one cell of a study in this process, and return a `Result` that has each round's set.

    It reads the study's config and your files as they are now, and changes no result. It warns if
    the run differs from the stored cell, and the result's `equals_stored` says so too.

    Parameters
    ----------
    path
        The path of a cell, or of its log. The file need not exist.

    Examples
    --------
    In the folder of a project:

    >>> import lofa
    >>> result = lofa.replay("results/demo/runs/etcg/k2/T2000/seed0.npz")
    >>> result.to_frame().loc[0, ["round", "set", "exploring"]].to_dict()
    {'round': 1, 'set': ['Anzelma'], 'exploring': True}
    """
    address = address_of(path)
    horizon = whole_number(address.key.horizon, "the horizon", most=MAX_TRACED_ROUNDS)
    prepared = prepare(address)
    rounds = KeptRounds(prepared.setting.model, horizon)
    cell = run_replay(prepared, rounds.add, say=logging.getLogger("lofa").warning)
    comparison = compare_with_stored(prepared, cell)
    if comparison.equal is False:
        warnings.warn(comparison.text, stacklevel=2)
    return Result(
        algorithm=prepared.algorithm,
        k=address.key.k,
        horizon=horizon,
        seed=address.key.seed,
        seed_set=cell.seed_set,
        cumulative_reward=cell.cumulative_reward,
        explore_rounds=cell.explore_rounds,
        committed=cell.committed,
        rewards=rounds.rewards,
        sets=rounds.sets,
        equals_stored=comparison.equal,
        notes=dict(cell.notes),
    )
