"""Each sentence that speaks of all cases, or gives a bound or a result, against the tables.

A check asserts what its sentences assume, over every row that they speak of. It then yields them,
with their numbers worked out anew. Such a sentence fails the last test if no check has it.
"""

import json
import re
from functools import cache
from itertools import product

import pandas as pd
import pytest
from committed import (
    HORIZONS,
    KS,
    MAIN,
    PAGES,
    ROOT,
    curve,
    lead,
    ratio,
    reach,
    runs,
    sentences,
    table,
    text,
)

NEEDS_A_CHECK = re.compile(
    r"\b(never|always|only|all|each|every\w*|any|none|n?either|at most|at least|up to|most of)\b"
    r"|\b(than|below|above|under|over|within|beyond) \d|\d to \d|\d%|\d\.\d\d\b",
    re.IGNORECASE,
)
NOT_ABOUT_THE_TABLES = [
    "You need Python 3.11 or newer and a C compiler. ./run installs the rest into .venv on first "
    "use.",
    "With random seed 0, python-louvain 0.16 finds a community around node 1684, a user whose "
    "friends the data set records.",
    "The second author's offline project (GitHub, abhishekumrawal/Community-IM, commit a2629fb) "
    "runs Facebook undirected, with probability 1 / in-degree, and holds a community with most of "
    "our nodes.",
    "Both get the same feedback as LOFA, but neither has a proven regret bound.",
    "LOFA and ETCG do similarly at small T, and have a similar pattern at every T",
    "LOFA's regret over ETCG's at each k as runs get longer, and over DART's with two choices of "
    "DART's constants",
    "A statement claims a range for an effect, such as a ratio of regrets below 1.",
    # Definitions, which test_answers.py applies:
    "Each part clearly holds: on average or, without an average, in all cases.",
    "Neither, and the clear tests agree.",
    "Neither, and the clear tests disagree.",
]
LONGEST = "horizon >= 720_000"
LAST = "horizon == 100_000"
VARIANTS = [MAIN, "directed-weighted", "undirected-0.1", "undirected-weighted"]
LOFAS = ["lofa", "lofa-mean"]
CURVE_RISK = 0.005 / (2 * 3 * 1001)  # two rivals and three k, at 1,000 points and over the run
CHECKS = []


def check(function):
    CHECKS.append(function)
    return function


@cache
def yielded(function):
    return [sentence for passage in function() for sentence in sentences(passage)]


def other(learner, rival, variant=MAIN, where="k > 0", column="regret"):
    return ratio(learner, rival, where, "sensitivity", variant, column)


def share(rows):
    return (rows.seed_set_reward / rows.value).mean()


def after_settling(rows):
    return ((rows.horizon - rows.explore_rounds) * (rows.value - rows.seed_set_reward)).mean()


def runs_in_a_case(study):
    (count,) = set(table(study, "runs").groupby(["variant", "algorithm", "k", "horizon"]).size())
    return count


@check
def what_was_run():
    for study in ("paper", "power", "sensitivity", "tuned"):
        assert sorted(set(table(study, "runs").horizon)) == HORIZONS
    for study in ("paper", "power", "sensitivity", "tuned", "long"):
        rows = table(study, "runs")
        assert sorted(set(rows.k)) == KS
        assert (rows.seed_set.map(lambda labels: len(json.loads(labels))) <= rows.k).all()
    for study in ("tuned", "long"):
        assert table(study, "greedy").equals(table("paper", "greedy"))
    assert table("long", "runs").horizon.max() == 1_000_000
    assert len(table("paper", "runs").drop_duplicates(["algorithm", "k", "horizon", "seed"])) == 450
    yield "20,000 to 100,000"
    yield "In a round, a learner picks up to k nodes of a network that it cannot see."
    yield "Of our settings of the network, we ran it on the main one only."
    yield "These runs have up to 100,000 rounds."
    yield "Only our main setting was run to a million rounds."
    yield "The tables, with a row for each cell in runs.csv"
    count = runs_in_a_case("power")
    yield f"The answers are for our main reading, untuned, with {count} runs at each k and T."


@check
def lofa_beats_etcg():
    overall = ratio("lofa", "etcg")
    by_k = [ratio("lofa", "etcg", f"k == {k}") for k in KS]
    assert all(each.high() < 1 for each in by_k)
    assert [k for k in KS if ratio("lofa", "etcg", f"k == {k} and {LAST}").high() < 1] == [16]
    less = [f"{1 - each.value:.0%}" for each in (overall, *by_k)]
    yield (
        f"In runs of 20,000 to 100,000 rounds, it has {less[0]} less regret on average: {less[1]} "
        f"at k = 4, {less[2]} at k = 8 and {less[3]} at k = 16. At 100,000 rounds the lead is "
        f"clear only at k = 16, although we ran each case {runs_in_a_case('power')} times."
    )
    yield (
        f"The ratio is {overall.value:.2f} (99.5% interval: {overall.low(0.005):.2f} to "
        f"{overall.high(0.005):.2f}). Summed over the horizons to a million, it is "
        f"{ratio('lofa', 'etcg', study='long').value:.2f}."
    )


@check
def the_lead_turns():
    found = ratio("lofa", "etcg", LONGEST, "long")
    at_4, at_8, at_16 = (ratio("lofa", "etcg", f"k == {k} and {LONGEST}", "long") for k in KS)
    assert at_4.high() < 1 < min(found.low(), at_8.low(), at_16.low())
    yield (
        f"In runs of 720,000 to 1,000,000 rounds, LOFA has {found.value:.2f} times ETCG's regret "
        f"(95% interval: {found.low():.2f} to {found.high():.2f}, from {runs_in_a_case('long')} "
        "runs at each k and length). It is behind at k = 8 and 16, but still ahead at k = 4."
    )
    yield "Other intervals are plain 95% ones."


@check
def darts_constants_decide():
    rivals = ["lofa", "etcg", "tuned lofa", "tuned etcg"]
    for rival, k, horizon in product(rivals, KS, HORIZONS):
        assert ratio("tuned dart", rival, f"k == {k} and horizon == {horizon}").high() < 1
    yield "At each k and T, it then has less regret than LOFA and ETCG, tuned or not."
    assert ratio("tuned dart", "lofa").high() < other("tuned dart", "lofa-mean").low()
    assert other("tuned dart", "lofa-mean").high() < 1
    by_mean = runs("sensitivity", "lofa-mean").regret.mean()
    cases = (f"k == {k} and horizon == {horizon}" for k, horizon in product(KS, HORIZONS))
    assert any(other("tuned dart", "lofa-mean", where=case).value > 1 for case in cases)
    yield (
        f"Against LOFA by mean, whose regret is {by_mean:,.0f}, it leads on average, but not at "
        "every k and T."
    )
    rows = table("benchmark", "runs").query("horizon == 50_000")
    means = rows.groupby(["variant", "algorithm"]).regret.mean().unstack()
    won = means.index[means["tuned dart"] < means["tuned lofa"]]
    assert (list(won), len(means)) == (["facebook-community", "les-miserables", "wiki-vote"], 7)
    yield (
        "Nor does tuned DART win everywhere: after 50,000 rounds of our benchmark, it has less "
        "mean regret than tuned LOFA on the three networks, and more on the four other problems."
    )
    yield (
        "With those from ETCG's own comparison with DART, LOFA has "
        f"{1 - ratio('lofa', 'dart', 'k < 16').value:.0%} less regret than DART at k = 4 and 8, "
        "where the paper reports a win. With one constant tuned on other problems, DART has "
        f"{1 - ratio('tuned dart', 'lofa').value:.0%} less than LOFA, and wins at each k."
    )
    at_4, at_8 = (ratio("lofa", "dart", f"k == {k}").value for k in (4, 8))
    yield f"The ratio is {at_4:.2f} at k = 4, and {at_8:.2f} at k = 8. Tuning DART reverses this."


@check
def what_tuning_does():
    search = pd.read_csv(ROOT / "benchmarks/rivals.csv")
    for name, column, value in [
        ("lofa", "plays_factor", 0.5),
        ("etcg", "plays_factor", 0.5),
        ("dart", "epoch_factor", 0.125),
    ]:
        assert set(runs("tuned", f"tuned {name}")[column]) == {value}
        tried = search[search.iloc[:, 0] == name]
        assert tried.iloc[tried.iloc[:, -1].argmin(), 1] == f"{column}={value}"
        yield f"{runs('power', name).regret.mean():,.0f}"
        yield f"{runs('tuned', f'tuned {name}').regret.mean():,.0f}"
    assert min(ratio("tuned lofa", "lofa").low(), ratio("tuned etcg", "etcg").low()) > 1
    assert ratio("tuned lofa", "tuned etcg").high() < 1
    yield "Tuning LOFA in the same way does not help it."
    yield (
        "We cannot confirm that m is best: half of it did worse here but better in the search that "
        "chose it, and we tried no larger one here."
    )
    yield (
        "The smaller m does LOFA and ETCG no good here, and LOFA keeps its lead over ETCG. DART "
        f"gains by exploring for {runs('tuned', 'tuned dart').explore_rounds.mean():,.0f} rounds "
        f"on average, in place of {runs('power', 'dart').explore_rounds.mean():,.0f}."
    )


@check
def where_the_regret_arises():
    lofa, etcg, dart = (runs("power", name) for name in ("lofa", "etcg", "dart"))
    assert lofa.explore_rounds.mean() < etcg.explore_rounds.mean() < dart.explore_rounds.mean()
    assert share(dart) > max(share(lofa), share(etcg))
    yield (
        "On average up to 100,000 rounds, LOFA settles sooner than ETCG, on a set that is about as "
        f"good: it earns {share(lofa):.0%} of what greedy's does, and ETCG's earns "
        f"{share(etcg):.0%}. So LOFA goes on losing reward, and "
        f"{after_settling(lofa) / lofa.regret.mean():.0%} of its regret comes after it has "
        "settled. DART explores longest, and ends on a better set than either."
    )
    lofa, etcg = runs("long", "lofa", LONGEST), runs("long", "etcg", LONGEST)
    saved = (etcg.regret.mean() - after_settling(etcg)) - (
        lofa.regret.mean() - after_settling(lofa)
    )
    gap = (lofa.horizon - lofa.explore_rounds) * (etcg.seed_set_reward - lofa.seed_set_reward)
    assert gap.mean() > saved > 0
    yield (
        f"In the longest runs, ETCG's set earns {share(etcg):.0%} of what greedy's does, and "
        f"LOFA's earns {share(lofa):.0%}. Over so many rounds, that gap outweighs what LOFA saves "
        "while exploring."
    )


@check
def other_readings():
    found = {(v, lofa): other(lofa, "etcg", v) for v, lofa in product(VARIANTS, LOFAS)}
    found[MAIN, "lofa"] = ratio("lofa", "etcg")
    longer = [ratio(lofa, "etcg", study="long") for lofa in LOFAS]
    yield from (f"{each.value:.2f}" for each in [*found.values(), *longer])  # in the matrix
    assert other("dart", "lofa", "undirected-weighted").high() < 1
    yield "Under one reading (undirected, 1 / in-degree, by gain), even untuned DART beats LOFA."
    assert all(found["undirected-0.1", lofa].value > 1 for lofa in LOFAS)
    assert 1 - found[MAIN, "lofa-mean"].high() > 2 * (1 - found[MAIN, "lofa"].value)
    yield (
        "In shorter runs, the lead over ETCG is much larger if LOFA ranks nodes as the paper's "
        "pseudocode says, and not as its text does. That lead is gone on an undirected network "
        "whose edges pass a message on with probability 0.1."
    )
    by_k = {k: ratio("lofa-mean", "etcg", f"k == {k} and {LONGEST}", "long") for k in KS}
    assert by_k[16].high() < 1 < min(by_k[4].low(), by_k[8].low())
    assert longer[1].low() < 1 < longer[1].high()
    yield (
        f"There the ratio to ETCG is {found[MAIN, 'lofa-mean'].value:.2f} up to 100,000 rounds, "
        f"but {ratio('lofa-mean', 'etcg', LONGEST, 'long').value:.2f} from 720,000 on, where LOFA "
        "stays ahead only at k = 16. Summed over its horizons, the two are level."
    )


@check
def dart_at_16():
    first, *middle, last = (ratio("dart", "lofa", f"k == 16 and horizon == {T}") for T in HORIZONS)
    assert last.low() < 1 < last.high()
    more = [each.value - 1 for each in middle]
    yield (
        f"DART has {1 - first.value:.0%} less regret at T = 20,000 and is level at 100,000, but "
        f"has {min(more):.0%} to {max(more):.0%} more in between."
    )


@check
def the_reward_curves():
    clear, behind, last_clear = reach(CURVE_RISK, freedom=2 * 199), [], 0
    for k in KS:
        ahead = lead("lofa", "etcg", k)
        assert len(ahead) == 1000
        assert (ahead.loc[:20_000] > clear).mean() > 0.5
        last_clear = max(last_clear, ahead.index[ahead.abs() > clear].max())
        rounds = ahead.index[(ahead < -clear) & (ahead.index > 100)]
        assert list(rounds) == list(range(rounds[0], rounds[-1] + 1, 100))
        assert (curve("lofa", k).value / curve("etcg", k).value)[rounds].max() < 0.8  # "much"
        behind.append(f"{rounds[0]:,} to {rounds[-1]:,} at k = {k}")
        # ETCG plays 534 nodes m times in its first phase, 533 in its second, and so on.
        (m,) = set(runs("power", "etcg", f"k == {k} and {LAST}").explore_rounds)
        m /= sum(range(534, 534 - k, -1))
        assert m * 534 < rounds[0] and rounds[-1] - 100 < m * (534 + 533)
        settled = runs("power", "dart", f"k == {k} and {LAST}").explore_rounds.max()
        assert (lead("dart", "lofa", k).loc[settled + 100 :] > clear).all()
    at_4, at_8, at_16 = (
        ratio("lofa", "dart", f"k == {k} and {LAST}", column="cumulative_reward") for k in KS
    )
    assert at_16.low() < 1 < at_16.high()
    yield (
        f"LOFA is ahead of ETCG for most of the first 20,000 rounds, and after round "
        f"{last_clear:,} neither is clearly ahead."
    )
    yield (
        f"But it is far behind in rounds {behind[0]}, {behind[1]} and "
        f"{behind[2]}, where ETCG is already choosing its second node. Over a whole run it earns "
        f"{at_4.value - 1:.0%} more than DART at k = 4, {at_8.value - 1:.0%} more at k = 8, and "
        "about the same at k = 16. But once DART has settled, DART earns more at each k."
    )


@check
def every_point_is_tested():
    """Between the rows of statements.csv too, a point has the verdict of the row before it."""
    for rival, k in product(["etcg", "dart"], KS):
        rows = table("power", "statements").dropna(subset="at_round")
        rows = rows[(rows.k == str(k)) & rows.measure.str.contains(rival.upper())]
        ahead = lead("lofa", rival, k)
        verdicts = rows.set_index("at_round").verdict.reindex(ahead.index).ffill()
        least, most = reach(CURVE_RISK), reach(CURVE_RISK, freedom=190)
        assert (ahead[verdicts == "supported"] > least).all()
        assert (ahead[verdicts == "contradicted"] < -least).all()
        assert (ahead[verdicts == "inconclusive"].abs() < most).all() and verdicts.notna().all()
    yield "A reward curve is tested at every stored point."


@check
def who_explores_longer():
    def rounds(learner, rival, where):
        return ratio(learner, rival, where, column="explore_rounds").value

    cases = {
        (name, k): rounds(name, "dart", f"k == {k} and {LAST}")
        for name, k in product(["lofa", "etcg"], KS)
    }
    exception = cases.pop(("etcg", 16))
    assert max(cases.values()) < 0.8 < exception < 1
    yield (
        f"At T = 100,000, LOFA explores for {rounds('lofa', 'dart', LAST):.2f} of DART's rounds on "
        f"average, and ETCG for {rounds('etcg', 'dart', LAST):.2f}. The exception is ETCG at "
        f"k = 16, which settles sooner, but not much ({exception:.2f})."
    )
    assert all(rounds("tuned dart", rival, LAST) < 1 for rival in ("lofa", "etcg"))
    yield "Tuned DART settles sooner than untuned LOFA and ETCG, on average."
    for variant, lofa in product(VARIANTS, LOFAS):
        assert other(lofa, "etcg", variant, column="explore_rounds").high(0.0025) < 1
        assert other(lofa, "etcg", variant, LAST, "rise_rounds").high(0.0025) < 1
    for lofa in LOFAS:
        assert ratio(lofa, "etcg", study="long", column="explore_rounds").high(0.0025) < 1
    rises = ratio("lofa", "etcg", LAST, column="rise_rounds").value
    yield (
        f"LOFA explores for {rounds('lofa', 'etcg', 'k > 0'):.2f} of ETCG's rounds, and needs "
        f"{rises:.2f} as many to reach 90% of its final reward. The statement holds under all the "
        "readings that we tried."
    )


@check
def etcgs_steps():
    steps = runs("power", "etcg", LAST).groupby("k").step_height.mean()
    yield (
        f"A typical step reaches a further {steps[4]:.1%} of the nodes at k = 4, and "
        f"{steps[16]:.1%} at k = 16."
    )
    flat = runs("sensitivity", "etcg", LAST, "undirected-0.1").step_height.mean()
    yield (
        "So the steps in ETCG's reward, which the paper calls obvious, are "
        f"{flat / steps.mean():.0%} as high as on our main setting."
    )


@check
def what_is_similar():
    start, end = (ratio("lofa", "etcg", f"horizon == {T}").value for T in (20_000, 100_000))
    limits = table("power", "statements")[["claimed_above", "claimed_below"]].abs()
    assert set(limits.stack()) == {0, 0.8, 1, 1.25, float("inf")}
    yield (
        f"LOFA has {start:.2f} of ETCG's regret at T = 20,000, and {end:.2f} at 100,000. "
        "We call 0.8 to 1.25 similar."
    )
    yield "Ours, 0.8 and 1.25, are customary in equivalence tests."


@check
def how_dart_grows():
    means = runs("power", "dart").groupby(["horizon", "k"])[["regret", "explore_rounds"]].mean()
    per_round = means.regret.unstack().div(HORIZONS, axis=0)
    jumps = (per_round / per_round.shift()).max()
    yield (
        "At each k, there is a step from one T to the next at which DART's regret per round grows "
        f"by a factor of {jumps.min():.1f} to {jumps.max():.1f}."
    )
    rounds = means.explore_rounds.unstack()
    (from_4,) = set((rounds[16] / rounds[4]).round(2))
    from_8 = list((rounds[16] / rounds[8]).round(1))
    assert set(from_8) == {0.5, 2}
    yield (
        "With the constants that we took, "
        f"DART explores as long at k = 16 as at k = 4 ({from_4:.2f} times, at every T). Against "
        f"k = 8, it explores twice as long at {from_8.count(2)} horizons, and half as long at the "
        f"other {from_8.count(0.5)}."
    )


@check
def ten_runs():
    few, many = (ratio("lofa", "etcg", f"k == 4 and {LAST}", study) for study in ("paper", "power"))
    yield f"They give it {few.value:.2f} of ETCG's regret, where 200 runs give {many.value:.2f}."
    ours, stricter = (table("paper", name).iloc[0] for name in ("statements", "claims"))
    found = ratio("lofa", "etcg", study="paper")
    assert [ours.effect, stricter.effect] == pytest.approx([found.value] * 2, abs=1e-4)
    assert ours.high - ours.low == pytest.approx(found.high(0.005) - found.low(0.005), rel=0.04)
    assert stricter.low < 1 < stricter.high
    yield (
        f"They give the ten runs of paper an interval of {ours.low:.2f} to {ours.high:.2f} for "
        "LOFA's regret over ETCG's. A stricter rule, one 5% risk for the whole of claims.csv, "
        f"gives {stricter.low:.2f} to {stricter.high:.2f}, which settles nothing."
    )


@check
def how_the_risk_is_shared():
    rows = table("power", "statements").query("statement == 'less-regret-than-etcg'")
    for row in rows.itertuples():
        is_average = row.k == "all"
        where = "k > 0" if is_average else f"k == {row.k} and horizon == {row.horizon}"
        found, risk = ratio("lofa", "etcg", where), 0.005 if is_average else 0.005 / 15
        assert row.high - row.low == pytest.approx(found.high(risk) - found.low(risk), rel=0.02)
    yield (
        "The usual 5% risk of a wrong verdict is split among the ten statements. So a statement's "
        "averages share a risk of 0.5%, and its cases share another 0.5% (Bonferroni's rule)."
    )


@check
def why_our_main_reading():
    for variant, lofa in product(VARIANTS, LOFAS):
        at_16 = other("dart", lofa, variant, "k == 16")
        assert at_16.high() < 1 if variant == "undirected-weighted" else at_16.low() > 1
    assert all(other("dart", "lofa", "undirected-weighted", f"k == {k}").high() < 1 for k in (4, 8))
    yield (
        "Undirected at 1 / in-degree is the only setting in which untuned DART beats LOFA at "
        "k = 16 on average. But there it also beats LOFA by gain at k = 4 and 8, where the paper "
        "says that it loses."
    )
    for horizon in HORIZONS:
        assert other("dart", "lofa-mean", where=f"k == 16 and horizon == {horizon}").low() > 1
    assert other("lofa-mean", "etcg", where="horizon == 20_000").high() < 0.8
    yield "Neither is true of lofa-mean there."


@check
def dart_never_decides():
    counts, rows = table("sensitivity", "dart_decisions"), table("sensitivity", "runs")
    assert counts.runs.sum() == (rows.algorithm == "dart").sum()
    assert not counts.runs_accepting.any() and not counts.runs_rejecting.any()
    assert not {"accepted", "rejected"} & set(rows)  # a run that decides a node notes that
    yield (
        f"In none of its {counts.runs.sum():,} runs in sensitivity does DART accept or reject a "
        "node."
    )
    for study in ("paper", "power", "long"):
        assert not {"accepted", "rejected"} & set(table(study, "runs"))
    yield (
        "Untuned DART never accepts or rejects a node in this experiment, although that is its "
        "main idea."
    )
    at_8, at_16 = (
        share(runs("sensitivity", "dart", f"k == {k} and {LAST}", "undirected-0.1"))
        for k in (8, 16)
    )
    yield (
        f"Undirected at 0.1, that fails: at T = 100,000 its final set earns {at_8:.0%} of greedy's "
        f"at k = 8, and {at_16:.0%} at k = 16."
    )


@check
def long_has_the_runs_whose_curves_it_borrows():
    for study, learner in ("paper", "lofa"), ("paper", "etcg"), ("sensitivity", "lofa-mean"):
        digests = set(runs("long", learner, LAST).rewards_sha256)
        assert digests <= set(runs(study, learner, LAST).rewards_sha256)
    assert table("long", "reward")["round"].max() == 1_000_000
    yield (
        "long keeps no reward curves at T = 100,000, so the last two rows take statements 4, 6 and "
        "7 from paper and sensitivity, which include its runs at that T."
    )


@check
def our_own_learners():
    means = table("benchmark", "runs").groupby(["horizon", "variant", "algorithm"]).regret.mean()
    best = means.unstack().idxmin(axis=1)
    assert list(best[365]) == ["frugal"] * 7 and list(best[50_000]) == ["thompson"] * 7
    yield (
        "On all seven, our frugal has the lowest mean regret after 365 rounds, and our thompson "
        "after 50,000."
    )

    def problems_lost(study, where):
        pairs = table(study, "head_to_head").query(where)
        return pairs[pairs.verdict.str.startswith("worse")].variant.nunique()

    published = "against not in ['thompson', 'uniform']"
    assert (
        problems_lost("benchmark", f"algorithm == 'frugal' and horizon > 365 and {published}") == 2
    )
    yield "After 50,000 rounds, published learners clearly beat frugal on two of the seven."
    assert (
        problems_lost("short", "algorithm == 'thompson' and against == 'lofa' and horizon == 52")
        == 2
    )
    yield "In the study short, LOFA clearly beats thompson on two problems after 52 rounds."


@cache
def written():
    return {sentence for page in PAGES for sentence in sentences(text(page))}


@pytest.mark.parametrize("function", CHECKS, ids=lambda function: function.__name__)
def test_the_pages_say_what_the_tables_give(function):
    assert [sentence for sentence in yielded(function) if sentence not in written()] == []


def test_no_such_sentence_is_without_a_check():
    checked = {sentence for function in CHECKS for sentence in yielded(function)}
    needing = set(filter(NEEDS_A_CHECK.search, written()))
    assert needing - checked == set(NOT_ABOUT_THE_TABLES)
