"""Compare runs with a reference: identical, the same but for their random draws, or different."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import Mean, mean_interval, total
from lofa.experiment.cell import Key

IDENTICAL, REDRAWN, DIFFERENT = "identical", "different draws, statistically the same", "different"
OTHER_MACHINE = "the same but for machine-dependent learners"
UNDECIDED = "undecided"
EXPLANATIONS = {
    REDRAWN: "Every run of each group that differs has new rewards, and no mean moved beyond "
    "chance. An edit of the code, or another NumPy, can do that.",
    OTHER_MACHINE: "Those learners' arithmetic can differ in its last bits on another machine, "
    "and one other choice then changes the rest of a run. No mean moved beyond chance. This shows "
    "no fault, and does not confirm those rows.",
}
GROUP = ["variant", "algorithm", "k", "horizon"]
TESTED = ["cumulative_reward", "explore_rounds", "seed_set_reward"]
COLUMNS = [*Key._fields, *TESTED, "regret", "seed_set", "committed", "rewards_sha256"]
FINAL = {"seed_set", "seed_set_reward"}  # a last choice, which may never be played
ALPHA = 0.001  # the chance that any test calls new draws different
GREEDY_TOLERANCE = 0.005  # new draws may also choose another, nearly as good, greedy set
RunsByName = dict[str, dict[str, Any]]  # of runs.csv, by their cells' names


class Finding(NamedTuple):
    verdict: str
    checked: list[str]
    differing: list[str]
    reasons: list[str]  # why the verdict is "different"

    @property
    def exit_code(self) -> int:
        return {IDENTICAL: 0, OTHER_MACHINE: 0, DIFFERENT: 1}.get(self.verdict, 3)

    def with_faults(self, faults: list[str]) -> "Finding":
        return self._replace(verdict=DIFFERENT, reasons=self.reasons + faults) if faults else self

    def summary(self, source: object = "the reference") -> str:
        count = f"{len(self.checked)} checked against {source}, {len(self.differing)} differ"
        if self.verdict == DIFFERENT and not self.differing:
            count = "a stored file does not hold what it should, as said above"
        return f"{self.verdict.upper()}: {count}."

    def __str__(self) -> str:
        lines = [f"differs: {name}" for name in self.differing] + self.reasons
        return "\n".join([*lines, self.summary()])


def compare_runs(
    reference: pd.DataFrame, runs: pd.DataFrame, inexact: Collection[str] = ()
) -> Finding:
    """Compare two tables of runs. Regret, which also depends on greedy, is left to the caller.

    On another machine, any run of the `inexact` algorithms may go another way.
    """
    old, new = _rows(reference), _rows(runs)
    not_run = [name for name in old if name not in new]
    unknown = [name for name in new if name not in old]
    changed = [name for name in new if name in old and new[name] != old[name]]

    reasons = [f"{name} is in the reference, but was not run." for name in not_run]
    reasons += [f"{name} is not in the reference." for name in unknown]
    if len(old) < len(reference):
        reasons.append("the reference lists a cell twice.")
    if changed:
        reasons += _not_new_draws(old, new, inexact)
        reasons += _shifted_means(reference, runs)
    differing = [*changed, *unknown, *not_run]
    verdict = REDRAWN if differing else IDENTICAL
    if changed and all(new[name]["algorithm"] in inexact for name in changed):
        verdict = OTHER_MACHINE
    return Finding(verdict, list(new), differing, []).with_faults(reasons)


def compare_greedy(reference: pd.DataFrame, greedy: pd.DataFrame, finding: Finding) -> Finding:
    """Add to a finding what the greedy values show."""
    old, new = reference.set_index(["variant", "k"]), greedy.set_index(["variant", "k"])
    if old.index.has_duplicates:
        return finding.with_faults(["the reference lists a greedy set twice."])
    for variant, k in old.index.intersection(new.index):
        before, now = old.loc[variant, k], new.loc[variant, k]
        if (before.value, before.seed_set) == (now.value, now.seed_set):
            continue
        name = in_variant(variant, f"greedy/k{k}")
        verdict = REDRAWN if finding.verdict == IDENTICAL else finding.verdict
        finding = finding._replace(verdict=verdict, differing=[*finding.differing, name])
        if not abs(now.value - before.value) <= GREEDY_TOLERANCE * before.value:
            finding = finding.with_faults([f"{name} is {now.value}, not {before.value}."])
    return finding


def inconsistent_regrets(runs: pd.DataFrame, greedy: pd.DataFrame, where: object) -> list[str]:
    """Name the cells whose regret is not T times the greedy value, less their reward."""
    values = greedy[["variant", "k", "value"]]
    both = runs[["variant", *COLUMNS]].merge(values, how="left", on=["variant", "k"])
    error = (both.horizon * both.value - both.cumulative_reward - both.regret).abs()
    is_rounding = error < 1e-3 + 1e-9 * both.horizon
    wrong = _rows(both[~is_rounding])
    return [f"{name}: its regret in {where} does not follow from its reward." for name in wrong]


def is_redrawn(columns: list[str]) -> bool:
    """Tell whether new draws could change just these columns. The final set has its own draws."""
    return "rewards_sha256" in columns or columns == ["seed_set_reward"]


def in_variant(variant: str, name: object) -> str:
    """Return the name of a cell, a group or a greedy set, as its path within a study has it."""
    return f"{variant}/{name}" if variant else str(name)


def _rows(runs: pd.DataFrame) -> RunsByName:
    rows = {}
    for row in runs[["variant", *COLUMNS]].drop(columns="regret").to_dict("records"):
        key = Key(row["algorithm"], row["k"], row["horizon"], row["seed"])
        rows[in_variant(row["variant"], key)] = row
    return rows


def _group_name(variant: str, algorithm: str, k: int, horizon: int) -> str:
    return in_variant(variant, f"{algorithm}/k{k}/T{horizon}")


def _not_new_draws(old: RunsByName, new: RunsByName, inexact: Collection[str]) -> Iterator[str]:
    """Name the changes that new random streams cannot cause: those change all runs of a group."""
    redrawn, untouched = set(), set()
    for name in [each for each in new if each in old]:
        before, now = old[name], new[name]
        group = _group_name(*(now[column] for column in GROUP))
        columns = [column for column in now if now[column] != before[column]]
        if now["algorithm"] in inexact and (is_redrawn(columns) or set(columns) <= FINAL):
            continue
        if not columns:
            untouched.add(group)
        elif is_redrawn(columns):
            redrawn.add(group)
        else:
            yield f"{name} has the same rewards, but another {', '.join(columns)}."
    for group in sorted(redrawn & untouched):
        yield f"{group}: only some seeds changed."


def _shifted_means(reference: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    """Welch's test on each group, and on the mean over each algorithm's groups."""
    before = dict(iter(reference.groupby(GROUP)))
    shifts: dict[tuple[str, str], list[Mean]] = defaultdict(list)  # by what is tested, and column
    for group, now in runs.groupby(GROUP):
        if group not in before:
            continue
        _, algorithm, _, _ = group
        for column in TESTED:
            shift = total([Mean.of(now[column]), Mean.of(before[group][column]).times(-1)])
            shifts[_group_name(*group), column].append(shift)
            shifts[f"all of {algorithm}", column].append(shift)
    for (name, column), own in shifts.items():
        found = mean_interval(total(own).times(1 / len(own)), ALPHA / len(shifts))
        if found.low > 1e-9 or found.high < -1e-9:
            yield f"{name}: the mean {column} moved by {found.effect:+.4g}, beyond chance."
