"""Work out a study's regrets again: each run's, and their summary in regret.csv."""

from collections.abc import Iterator

import pandas as pd

from lofa.analysis.tables import (
    REGRET_DECIMALS,
    extra_decimals,
    read_table,
    summarise_regret,
    to_csv,
)
from lofa.experiment.cell import TASK
from lofa.experiment.yardstick import Yardstick
from lofa_workflow.studies.collect import with_variant, with_yardstick
from lofa_workflow.studies.parameter_columns import parameter_columns, with_parameters
from lofa_workflow.verification.differences import differences
from lofa_workflow.verification.record import Record

Yardsticks = dict[str, list[Yardstick]]  # by variant, one for each k
LOST_IN_A_FILE = 1e-11  # of a number, since a table keeps 12 significant digits


def regret_faults(record: Record, yardsticks: Yardsticks) -> Iterator[str]:
    """Name the first run whose regret is not T times the yardstick's value, less its reward."""
    by_case = {(variant, each.k): each for variant, own in yardsticks.items() for each in own}
    columns = ["variant", "k", "horizon", "cumulative_reward", "regret", "seed_set_reward"]
    for run in record.runs[columns].itertuples():
        yardstick = by_case[run.variant, run.k]
        if not _follows(run, yardstick):
            regret = run.horizon * yardstick.value - run.cumulative_reward
            found = f"has the regret {run.regret:.12g} for {record.name(run.Index)}"
            yield f"{record.place(run.Index)} {found}, but its reward gives {regret:.4f}."
            return


def _follows(run: pd.Series, yardstick: Yardstick) -> bool:
    """Allow for the table's rounding, and for no more."""
    reward, best = run.cumulative_reward, run.horizon * yardstick.value
    if not abs(reward + run.seed_set_reward) < float("inf"):
        return False
    # That reward is rounded too, so it is nudged to the side that has the fewer decimals.
    extra = extra_decimals(yardstick.model, 1.001 * run.seed_set_reward)
    rounding = 0.5 * 10 ** -(REGRET_DECIMALS + extra) + LOST_IN_A_FILE * max(abs(reward), abs(best))
    if yardstick.model == TASK or 2 * rounding * yardstick.n >= 1:
        return bool(abs(best - reward - run.regret) <= 2 * rounding)
    exact = round(reward * yardstick.n) / yardstick.n  # a run activates a whole number of nodes
    return bool(abs(exact - reward) <= rounding and abs(best - exact - run.regret) <= rounding)


def summary_faults(record: Record, yardsticks: Yardsticks) -> list[str]:
    """Make regret.csv again. One from an older release has no columns of parameters."""
    study, parts = record.study, []
    path = study.folder / "regret.csv"
    stored = read_table(path)
    for setting in study.settings:
        own = yardsticks[setting.variant]
        runs = record.runs[record.runs.variant == setting.variant]
        exact = summarise_regret(runs, {each.k: each.value for each in own})
        decimals = REGRET_DECIMALS + extra_decimals(setting.model, own[0].value)
        summary = _rounded_as(stored[stored.variant == setting.variant], exact, decimals)
        parts.append(with_variant(with_yardstick(summary, study, own), setting))
    expected = pd.concat(parts, ignore_index=True)
    if set(parameter_columns(study, "regret").values()) & set(stored):
        expected = with_parameters(expected, study, "regret")
    return differences({path: to_csv(expected).encode()}, str(record.path))


def _rounded_as(stored: pd.DataFrame, exact: pd.DataFrame, decimals: int) -> pd.DataFrame:
    """Round a summary. Where the digits that runs.csv lacks could tip that, follow the file."""
    rounded, numbers = exact.round(decimals), exact.select_dtypes(float)
    found = stored.reset_index(drop=True).reindex_like(numbers)
    found = found.apply(pd.to_numeric, errors="coerce").astype(float)
    lost = LOST_IN_A_FILE * (exact.regret_mean.abs() + exact.regret_sd.fillna(0))
    fits = (found - numbers).abs().le(0.5 * 10**-decimals + 10 * lost, axis="index")
    rounded.update(found[fits])
    return rounded
