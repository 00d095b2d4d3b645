"""Compare runs with a reference: identical, the same but for their random draws, or different."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from lofa.analysis.intervals import Mean, mean_interval, total
from lofa.experiment.cell import Key

IDENTICAL, REDRAWN, DIFFERENT = "identical", "different draws, statistically the same", "different"
GROUP = ["variant", "algorithm", "k", "horizon"]
TESTED = ["cumulative_reward", "explore_rounds", "seed_set_reward"]
COLUMNS = [*Key._fields, *TESTED, "regret", "seed_set", "committed", "rewards_sha256"]
ALPHA = 0.001  # the chance that any test calls new draws different
GREEDY_TOLERANCE = 0.005  # new draws may also choose another, nearly as good, greedy set


class Finding(NamedTuple):
    verdict: str
    checked: list[str]
    differing: list[str]
    reasons: list[str]  # why the verdict is "different"

    @property
    def exit_code(self) -> int:
        return {IDENTICAL: 0, DIFFERENT: 1, REDRAWN: 3}[self.verdict]

    def with_faults(self, faults: list[str]) -> "Finding":
        return self._replace(verdict=DIFFERENT, reasons=self.reasons + faults) if faults else self

    def __str__(self) -> str:
        lines = [f"differs: {name}" for name in self.differing] + self.reasons
        count = f"{len(self.checked)} checked against the reference, {len(self.differing)} differ"
        return "\n".join([*lines, f"{self.verdict.upper()}: {count}."])


def compare_runs(reference: pd.DataFrame, runs: pd.DataFrame) -> Finding:
    """Compare two tables of runs. Regret, which also depends on greedy, is left to the caller."""
    old, new = _rows(reference), _rows(runs)
    reasons = [f"{name} is in the reference, but was not run." for name in old if name not in new]
    reasons += [f"{name} is not in the reference." for name in new if name not in old]
    if len(old) < len(reference):
        reasons.append("the reference lists a cell twice.")
    changed = {name: row for name, row in new.items() if old.get(name, row) != row}
    redrawn = set()
    for name, row in changed.items():
        if row["rewards_sha256"] == old[name]["rewards_sha256"]:
            columns = [column for column in row if row[column] != old[name][column]]
            if set(columns) - {"seed_set_reward"}:  # that one has draws of its own
                reasons.append(f"{name} has the same rewards, but another {', '.join(columns)}.")
        else:
            redrawn.add(_group(name))
    # New random streams change every run of a group, so a partial change has another cause.
    untouched = {_group(name) for name in new if name in old and name not in changed}
    reasons += [f"{group}: only some seeds changed." for group in sorted(redrawn & untouched)]
    reasons += _shifted_means(reference, runs) if changed else []
    differing = [name for name in new | old if name in changed or not (name in old and name in new)]
    finding = Finding(REDRAWN if differing else IDENTICAL, list(new), differing, [])
    return finding.with_faults(reasons)


def compare_greedy(reference: pd.DataFrame, greedy: pd.DataFrame, finding: Finding) -> Finding:
    """Add to a finding what the greedy values show."""
    old, new = (table.set_index(["variant", "k"]) for table in (reference, greedy))
    for variant, k in old.index.intersection(new.index):
        before, now = old.loc[variant, k], new.loc[variant, k]
        if (before.value, before.seed_set) != (now.value, now.seed_set):
            name = f"{variant}/greedy/k{k}".lstrip("/")
            verdict = REDRAWN if finding.verdict == IDENTICAL else finding.verdict
            finding = finding._replace(verdict=verdict, differing=[*finding.differing, name])
            if not abs(now.value - before.value) <= GREEDY_TOLERANCE * before.value:
                finding = finding.with_faults([f"{name} is {now.value}, not {before.value}."])
    return finding


def inconsistent_regrets(runs: pd.DataFrame, greedy: pd.DataFrame, where: object) -> list[str]:
    """Name the cells whose regret is not T times the greedy value, less their reward."""
    both = runs.merge(greedy[["variant", "k", "value"]], how="left", on=["variant", "k"])
    error = (both.horizon * both.value - both.cumulative_reward - both.regret).abs()
    wrong = _rows(both[~(error < 1e-3 + 1e-9 * both.horizon)])  # the tables are rounded
    return [f"{name}: its regret in {where} does not follow from its reward." for name in wrong]


def cell_name(variant: str, key: Key) -> str:
    return f"{variant}/{key}" if variant else str(key)


def _rows(runs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    rows = runs[["variant", *COLUMNS]].drop(columns="regret").to_dict("records")
    return {cell_name(row["variant"], Key(*map(row.get, Key._fields))): row for row in rows}


def _group(name: str) -> str:
    return name.rpartition("/")[0]


def _shifted_means(reference: pd.DataFrame, runs: pd.DataFrame) -> Iterator[str]:
    """Welch's test on each group, and on the sum over each algorithm's groups."""
    before = dict(iter(reference.groupby(GROUP)))
    tests: dict[tuple[str, str], list[Mean]] = {}
    for group, now in runs.groupby(GROUP):
        name = _group(cell_name(group[0], Key._make([*group[1:], 0])))
        for column in TESTED if group in before else []:
            shift = total([Mean.of(now[column]), Mean.of(before[group][column]).times(-1)])
            tests[name, column] = [shift]
            tests.setdefault((f"all of {group[1]}", column), []).append(shift)
    for (name, column), shifts in tests.items():
        found = mean_interval(total(shifts).times(1 / len(shifts)), ALPHA / len(tests))
        if found.low > 1e-9 or found.high < -1e-9:
            yield f"{name}: the mean {column} moved by {found.effect:+.4g}, beyond chance."
