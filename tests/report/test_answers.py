"""Each Yes, Partly and No, in the report and under each reading, follows from the tables."""

import re
from itertools import pairwise, product

import pandas as pd
import pytest
from committed import (
    HORIZONS,
    KS,
    MAIN,
    Estimate,
    lead,
    ratio,
    reach,
    runs,
    table,
    table_rows,
    total,
)

INF = float("inf")
LAST = "horizon == 100_000"
# The rows of the matrix in docs/readings.md: a study, a setting and a version of LOFA.
READINGS = {
    "Directed, 0.1, by gain (main)": ("power", MAIN, "lofa"),
    "Directed, 0.1, by mean": ("sensitivity", MAIN, "lofa-mean"),
    "Directed, 1 / in-degree, by gain": ("sensitivity", "directed-weighted", "lofa"),
    "Directed, 1 / in-degree, by mean": ("sensitivity", "directed-weighted", "lofa-mean"),
    "Undirected, 0.1, by gain": ("sensitivity", "undirected-0.1", "lofa"),
    "Undirected, 0.1, by mean": ("sensitivity", "undirected-0.1", "lofa-mean"),
    "Undirected, 1 / in-degree, by gain": ("sensitivity", "undirected-weighted", "lofa"),
    "Undirected, 1 / in-degree, by mean": ("sensitivity", "undirected-weighted", "lofa-mean"),
    "Directed, 0.1, by gain, to a million": ("long", MAIN, "lofa"),
    "Directed, 0.1, by mean, to a million": ("long", MAIN, "lofa-mean"),
}
CURVES_OF_LONG = {"lofa": "paper", "lofa-mean": "sensitivity"}


def sign(low, high, above, below):
    """Return 1 if an interval is inside the claimed range, -1 if it is outside, and else 0."""
    return int(above < low and high < below) - int(high <= above or low >= below)


def answer(deciding, signs):
    """`deciding` has, for each part, the signs of its average or else of its cases."""
    if all(set(part) == {1} for part in deciding):
        return "Yes"
    if any(set(part) == {-1} for part in deciding):
        return "No"
    return {
        (): "Cannot be told",
        (1,): "Holds wherever it is clear",
        (-1,): "Fails wherever it is clear",
        (-1, 1): "Partly",
    }[tuple(sorted(set(signs) - {0}))]


def from_the_runs(claimed, *parts):
    """Answer from the estimates that decide each part, which share a risk of 0.5%."""
    risk = 0.005 / sum(map(len, parts))
    signs = [[sign(each.low(risk), each.high(risk), *claimed) for each in part] for part in parts]
    return answer(signs, [each for part in signs for each in part])


def from_the_curves(study, variant, lofa):
    leads = pd.concat(
        lead(lofa, rival, k, study, variant) for rival, k in product(["etcg", "dart"], KS)
    )
    # One side's runs may be nearly alike, so take half the degrees of freedom, and twice the width.
    clear = 2 * reach(0.005 / len(leads), freedom=table(study, "runs").seed.max())
    signs = list((leads > clear).astype(int) - (leads < -clear))
    return answer([signs], signs)


def of_dart(column, k, horizon):
    return total(runs("power", "dart", f"k == {k} and horizon == {horizon}"), column)


def largest_jump(k):
    per_round = [of_dart("regret", k, T).over(Estimate(T, 0)) for T in HORIZONS]
    return max(later.over(earlier) for earlier, later in pairwise(per_round))


def test_the_reports_ten_answers_follow_from_the_runs():
    def rounds(learner, rival, where, column="explore_rounds"):
        return [ratio(learner, rival, where, column=column)]

    def growth_from(k):
        return [
            of_dart("explore_rounds", 16, T).over(of_dart("explore_rounds", k, T)) for T in HORIZONS
        ]

    at_16 = [ratio("dart", "lofa", f"k == 16 and horizon == {T}") for T in HORIZONS]
    start = ratio("lofa", "etcg", "horizon == 20_000")
    growth = ratio("lofa", "etcg", "horizon > 20_000").over(start)
    explores, rises = rounds("lofa", "etcg", "k > 0"), rounds("lofa", "etcg", LAST, "rise_rounds")
    expected = [
        from_the_runs((-INF, 1), [ratio("lofa", "etcg")]),
        from_the_runs((-INF, 1), [ratio("lofa", "dart", "k < 16")]),
        from_the_runs((-INF, 1), at_16),
        from_the_curves("power", MAIN, "lofa"),
        from_the_runs((-INF, 0.8), rounds("lofa", "dart", LAST), rounds("etcg", "dart", LAST)),
        from_the_runs((0, INF), [total(runs("power", "etcg", LAST), "step_height")]),
        from_the_runs((-INF, 1), explores, rises),
        from_the_runs((0.8, 1.25), [start], [growth]),
        from_the_runs((1.25, INF), [largest_jump(k) for k in KS]),
        from_the_runs((1.25, INF), growth_from(4), growth_from(8)),
    ]
    rows = [row for row in table_rows("results/README.md") if row[0].isdigit()]
    assert [re.match(r"\*\*(.*?)\.\*\*", row[2])[1] for row in rows] == expected


def matrix_row(name):
    """Return a reading's cells, by the statement's name."""
    cells = {}
    for row in table_rows("docs/readings.md"):
        if row[0] == "Reading":
            header = row
        elif row[0] == name:
            cells |= dict(zip(header, row, strict=True))
    return {key.split(". ")[1]: cell for key, cell in cells.items() if key[0].isdigit()}


@pytest.mark.parametrize("name", READINGS)
def test_a_readings_answers_follow_from_its_intervals(name):
    study, variant, lofa = READINGS[name]
    with_curves = CURVES_OF_LONG[lofa] if study == "long" else study
    cells = matrix_row(name)
    assert len(cells) == 10
    assert cells["higher-reward"] == from_the_curves(with_curves, variant, lofa)
    for statement, cell in cells.items():
        borrowed = statement in ("higher-reward", "etcg-rises-in-steps", "lofa-explores-less")
        rows = table(with_curves if borrowed else study, "statements")
        rows = rows[(rows.statement == statement) & (rows.variant == variant) & (rows.lofa == lofa)]
        ends = rows[["low", "high", "claimed_above", "claimed_below"]].itertuples(index=False)
        rows = rows.assign(sign=[sign(*each) for each in ends])
        parts = [part for _, part in rows.groupby("measure")]
        averages = [part.query("k == 'all' and horizon == 'all'") for part in parts]
        deciding = [
            (own if len(own) else part).sign for own, part in zip(averages, parts, strict=True)
        ]
        expected = answer(deciding, rows.sign)

        decided = {"Yes": 1, "No": -1}.get(expected)
        exceptions = sum(
            (part.sign == -decided).sum()
            for part, signs in zip(parts, deciding, strict=True)
            if set(signs) == {decided}
        )
        if "wherever" in expected:
            expected += f"<br><sub>in {rows.sign.abs().sum()} of {len(rows)} tests</sub>"
        elif exceptions:
            expected += f"<br><sub>{exceptions} exception{'s' * int(exceptions > 1)}</sub>"
        assert cell == expected, statement
