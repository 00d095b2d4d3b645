import csv
import math

import numpy as np
import pytest
from fabricated import AWKWARD, regret_table, write_study
from hypothesis import given, settings
from hypothesis import strategies as st
from interval_coverage import mistaken_tables
from scipy import stats

from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa_workflow.pages.head_to_head import head_to_head, write_head_to_head
from lofa_workflow.pages.leaders import regret_leaders


def pairs(*arguments, **options):
    return head_to_head(regret_table(*arguments, **options)).set_index(["algorithm", "against"])


def test_the_file_has_each_pair_in_both_orders(tmp_path):
    regret = regret_table({"lofa": 10, "sgb": 20, "dart": 20.1}, ks=(2, 4), horizons=(100, 200))
    write_head_to_head(write_study(tmp_path, regret) / "regret.csv", tmp_path / "out.csv")
    header, *rows = (tmp_path / "out.csv").read_text().splitlines()
    assert header == "algorithm,against,k,horizon,ratio,low,high,verdict"
    assert len(rows) == 3 * 2 * 4
    table = read_table(tmp_path / "out.csv").query("k == 4 and horizon == 200")
    assert list(zip(table.algorithm, table.against, table.ratio, table.verdict, strict=True)) == [
        ("lofa", "sgb", 0.5, "better"),
        ("lofa", "dart", 0.49751, "better"),
        ("sgb", "lofa", 2, "worse"),
        ("sgb", "dart", 0.99502, "inconclusive"),
        ("dart", "lofa", 2.01, "worse"),
        ("dart", "sgb", 1.005, "inconclusive"),
    ]


@pytest.mark.parametrize(("horizons", "comparisons"), [((100,), 1), ((100, 200, 300), 3)])
def test_an_end_of_an_interval_is_the_ratio_that_a_t_test_just_rejects(horizons, comparisons):
    row = pairs({"a": 30, "b": 20}, sd=3, horizons=horizons).iloc[0]
    freedom = 9 * (1 + 1.5**2) ** 2 / (1 + 1.5**4)
    for end in (row.low, row.high):
        t = stats.ttest_ind_from_stats(30, 3, 10, 20 * end, 3 * end, 10, equal_var=False).statistic
        assert 2 * stats.t.sf(abs(t), freedom) == pytest.approx(0.05 / comparisons)


def test_a_whole_table_is_rarely_wrong():
    assert mistaken_tables("normal", runs=10, tables=100) <= 0.1  # uncorrected, it is over 0.7


@pytest.mark.parametrize("regret", [-3, 0, 0.4])
def test_a_regret_near_zero_gives_no_ratio_but_still_a_verdict(regret):
    table = pairs({"a": 10, "b": regret})
    assert table.loc["a", "b"][["ratio", "low", "high"]].isna().all()
    assert table.verdict["a", "b"] == "worse (no ratio: regret near or below zero)"
    assert (table.ratio["b", "a"], table.verdict["b", "a"]) == (regret / 10, "better")


@pytest.mark.parametrize(("runs", "sd"), [(1, 0), (2, 4)])
def test_too_few_runs_give_a_ratio_with_no_interval(runs, sd):
    row = pairs({"a": 20, "b": 10}, runs=runs, sd=sd).loc["a", "b"]
    assert (row.ratio, row.verdict) == (2, "inconclusive (no interval: too few runs)")
    assert math.isnan(row.low + row.high)


@settings(max_examples=40)
@given(
    st.lists(st.integers(-20, 60), min_size=3, max_size=3),
    st.lists(st.sampled_from([0, 0.1, 3, 30]), min_size=3, max_size=3),
    st.sampled_from([2, 5, 100]),
)
def test_verdicts_agree_with_their_intervals_their_mirrors_and_the_marks(means, sds, runs):
    regret = regret_table(dict(zip("abc", means, strict=True)), runs=runs).assign(regret_sd=sds)
    table = head_to_head(regret).set_index(["algorithm", "against"])
    verdicts = table.verdict.str.split().str[0]
    mirror = {"better": "worse", "worse": "better", "inconclusive": "inconclusive"}
    for (one, other), verdict in verdicts.items():
        assert verdicts[other, one] == mirror[verdict]
    bounded = table.dropna()
    expected = np.select([bounded.high < 1, bounded.low > 1], ["better", "worse"], "inconclusive")
    assert list(bounded.verdict) == list(expected)
    for row in regret_leaders(regret).itertuples():
        assert (row.standing == "best") == (row.regret_mean == min(means))
        assert (row.standing == "behind") == (verdicts.get((row.algorithm, row.leader)) == "worse")


def test_labels_stay_whole_and_are_no_formulas(tmp_path):
    regret = regret_table(dict.fromkeys(AWKWARD, 5), variants=("x", "y"))
    write_head_to_head(write_study(tmp_path, regret) / "regret.csv", tmp_path / "out.csv")
    table = read_table(tmp_path / "out.csv")
    assert set(table.algorithm) == set(table.against) == set(AWKWARD)
    assert set(table.variant) == {"x", "y"}
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)


def test_one_learner_has_no_pairs_and_a_damaged_table_is_named(tmp_path):
    regret = write_study(tmp_path, regret_table({"a": 1})) / "regret.csv"
    write_head_to_head(regret, tmp_path / "out.csv")
    assert read_table(tmp_path / "out.csv").empty
    regret.write_text("algorithm,k\na,1\n")
    with pytest.raises(LofaError, match=r"regret.csv has no values of 'horizon'"):
        write_head_to_head(regret, tmp_path / "out.csv")
