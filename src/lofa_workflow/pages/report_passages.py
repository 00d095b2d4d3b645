"""The other written passages that rest on the tables: in the report, the README and the docs.

As in `report_answers`, each lists what its words assume.
"""

from lofa.verdict.outcomes import FAILS, HOLDS, HOLDS_WHERE_CLEAR
from lofa.verdict.statements import CURVE_HORIZON
from lofa_workflow.formatting import listed
from lofa_workflow.pages.report_answers import Passage
from lofa_workflow.pages.report_evidence import (
    BY_MEAN,
    KS,
    LONGEST,
    TEN_RUNS,
    UNDIRECTED,
    UNDIRECTED_WEIGHTED,
    Evidence,
)

LEAD = "less-regret-than-etcg"


def lofa_beats_etcg(evidence: Evidence) -> Passage:
    main = evidence.outcome(LEAD)
    by_k = {k: evidence.regret_ratio("lofa", "etcg", k=k) for k in KS}
    leads = listed(f"{1 - ratio.effect:.0%} at k = {k}" for k, ratio in by_k.items())
    at_end = {k: evidence.regret_ratio("lofa", "etcg", k=k, horizons=[CURVE_HORIZON]) for k in KS}
    return Passage(
        "**LOFA beats ETCG, by a little.** In runs of 20,000 to 100,000 rounds, it has "
        f"{1 - main.effect:.0%} less regret on average: {leads}. At 100,000 rounds the lead is "
        f"clear only at k = 16, although we ran each case {evidence.seeds('power')} times.",
        [
            main.outcome == HOLDS,
            all(ratio.high < 1 for ratio in by_k.values()),
            [k for k in KS if at_end[k].high < 1] == [16],
        ],
    )


def the_lead_turns(evidence: Evidence) -> Passage:
    ratio = evidence.regret_ratio("lofa", "etcg", "long", horizons=LONGEST)
    by_k = {k: evidence.regret_ratio("lofa", "etcg", "long", k, LONGEST) for k in KS}
    return Passage(
        "**In long runs the lead turns, and ETCG beats LOFA.** The paper also lists such lengths. "
        f"In runs of {LONGEST[0]:,} to {LONGEST[-1]:,} rounds, "
        f"LOFA has {ratio.effect:.2f} times ETCG's regret (95% interval: {ratio.low:.2f} to "
        f"{ratio.high:.2f}, from {evidence.seeds('long')} runs at each k and length). It is behind "
        "at k = 8 and 16, but still ahead at k = 4.",
        [ratio.low > 1, by_k[4].high < 1, by_k[8].low > 1, by_k[16].low > 1],
    )


def the_win_over_dart(evidence: Evidence) -> Passage:
    published = evidence.outcome("less-regret-than-dart")
    tuned = evidence.regret_ratio("tuned dart", "lofa")
    return Passage(
        "**The win over DART depends on DART's constants,** which the paper does not give. With "
        f"those from ETCG's own comparison with DART, LOFA has {1 - published.effect:.0%} less "
        "regret than DART at k = 4 and 8, where the paper reports a win. With one constant tuned "
        f"on other problems, DART has {1 - tuned.effect:.0%} less than LOFA, and wins at each k. "
        "Tuning LOFA in the same way does not help it. These runs have up to 100,000 rounds.",
        [
            published.outcome == HOLDS,
            all(evidence.regret_ratio("tuned dart", "lofa", k=k).high < 1 for k in KS),
            evidence.regret_ratio("tuned lofa", "lofa").effect > 1,
        ],
    )


def it_is_one_reading(evidence: Evidence) -> Passage:
    holding = evidence.readings_where(LEAD, HOLDS)
    return Passage(
        "A *reading* is a way to fill in what the paper leaves open. These findings start from "
        "our main one. In shorter runs, the lead over ETCG is much larger if LOFA ranks nodes as "
        "the paper's pseudocode says, and not as its text does. That lead is gone on an undirected "
        "network whose edges pass a message on with probability 0.1.",
        [
            1 - evidence.outcome(LEAD, BY_MEAN).high > 2 * (1 - evidence.outcome(LEAD).effect),
            not any(reading.variant == UNDIRECTED.variant for reading in holding),
        ],
    )


def why_the_lead_is_small(evidence: Evidence) -> Passage:
    lofa, etcg, dart = map(evidence.split, ("lofa", "etcg", "dart"))
    return Passage(
        "On average up to 100,000 rounds, LOFA settles sooner than ETCG, on a set that is about as "
        f"good: it earns {lofa.share_of_greedy:.0%} of what greedy's does, and ETCG's earns "
        f"{etcg.share_of_greedy:.0%}. So LOFA goes on losing reward, and "
        f"{lofa.after_settling / lofa.regret:.0%} of its regret comes after it has settled. DART "
        "explores longest, and ends on a better set than either.",
        [
            lofa.explore_rounds < etcg.explore_rounds < dart.explore_rounds,
            dart.share_of_greedy > max(lofa.share_of_greedy, etcg.share_of_greedy),
            abs(lofa.share_of_greedy - etcg.share_of_greedy) < 0.02,
        ],
    )


def why_the_lead_turns(evidence: Evidence) -> Passage:
    lofa, etcg = evidence.split("lofa", "long", LONGEST), evidence.split("etcg", "long", LONGEST)
    return Passage(
        f"In the longest runs, ETCG's set earns {etcg.share_of_greedy:.0%} of what greedy's does, "
        f"and LOFA's earns {lofa.share_of_greedy:.0%}. Over so many rounds, that gap outweighs "
        "what LOFA saves while exploring.",
        [
            etcg.share_of_greedy > lofa.share_of_greedy,
            lofa.while_exploring < etcg.while_exploring,
            lofa.regret > etcg.regret,
        ],
    )


def dart_wins_elsewhere(evidence: Evidence) -> Passage:
    return Passage(
        "Under one reading (undirected, 1 / in-degree, by gain), even untuned DART beats LOFA.",
        [
            evidence.outcome("less-regret-than-dart", UNDIRECTED_WEIGHTED).outcome == FAILS,
            evidence.outcome("dart-ahead-at-large-k", UNDIRECTED_WEIGHTED).contradicted == 0,
        ],
    )


def as_printed(evidence: Evidence) -> Passage:
    early = evidence.outcome(LEAD, BY_MEAN)
    overall = evidence.regret_ratio("lofa-mean", "etcg", "long")
    longest = evidence.regret_ratio("lofa-mean", "etcg", "long", horizons=LONGEST)
    by_k = {k: evidence.regret_ratio("lofa-mean", "etcg", "long", k, LONGEST) for k in KS}
    return Passage(
        "The most literal reading ranks by mean and runs to a million. There the ratio to ETCG is "
        f"{early.effect:.2f} up to 100,000 rounds, but {longest.effect:.2f} from {LONGEST[0]:,} "
        "on, where LOFA stays ahead only at k = 16. Summed over its horizons, the two are level.",
        [
            overall.low < 1 < overall.high,
            longest.low > 1,
            [k for k in KS if by_k[k].effect < 1] == [16],
        ],
    )


def what_tuning_does(evidence: Evidence) -> Passage:
    lead = evidence.regret_ratio("tuned lofa", "tuned etcg")
    dart, tuned_dart = evidence.split("dart"), evidence.split("tuned dart")
    case = ["algorithm", "k", "horizon"]
    means = evidence.tables["sensitivity"].groupby(["variant", *case]).regret.mean()
    by_mean_in_cases = means[BY_MEAN.variant, BY_MEAN.lofa]
    dart_in_cases = evidence.tables["tuned"].groupby(case).regret.mean()["tuned dart"]
    by_mean = by_mean_in_cases.mean()
    cases = [
        evidence.regret_ratio("tuned dart", rival, k=k, horizons=[horizon])
        for rival in ("lofa", "etcg", "tuned lofa", "tuned etcg")
        for k in KS
        for horizon in evidence.runs["power"].horizons
    ]
    return Passage(
        "The smaller m does LOFA and ETCG no good here, and LOFA keeps its lead over ETCG. DART "
        f"gains by exploring for {tuned_dart.explore_rounds:,.0f} rounds on average, in place of "
        f"{dart.explore_rounds:,.0f}. At each k and T, it then has less regret than LOFA and ETCG, "
        f"tuned or not. Against LOFA by mean, whose regret is {by_mean:,.0f}, it leads on average, "
        "but not at every k and T.",
        [
            evidence.regret_ratio("tuned lofa", "lofa").effect > 1,
            evidence.regret_ratio("tuned etcg", "etcg").effect > 1,
            lead.high < 1,
            tuned_dart.regret < by_mean < evidence.split("lofa").regret,
            (by_mean_in_cases < dart_in_cases).any(),
            tuned_dart.while_exploring < dart.while_exploring,
            all(ratio.high < 1 for ratio in cases),
        ],
    )


def ten_runs_flatter_lofa(evidence: Evidence) -> Passage:
    few = evidence.regret_ratio("lofa", "etcg", "paper", 4, [CURVE_HORIZON])
    many = evidence.regret_ratio("lofa", "etcg", "power", 4, [CURVE_HORIZON])
    return Passage(
        f"These {evidence.seeds('paper')} runs, as many as the paper has, flatter LOFA at k = 4 "
        f"and T = 100,000. They give it {few.effect:.2f} of ETCG's regret, where "
        f"{evidence.seeds('power')} runs give {many.effect:.2f}.",
        [few.effect < many.low],
    )


def other_settings(evidence: Evidence) -> Passage:
    nodes = evidence.greedy["sensitivity"].set_index(["variant", "k"]).nodes[UNDIRECTED.variant]
    step = evidence.outcome("etcg-rises-in-steps").effect
    flat_step = evidence.outcome("etcg-rises-in-steps", UNDIRECTED).effect
    dart_ahead = evidence.readings_where("dart-ahead-at-large-k", HOLDS, HOLDS_WHERE_CLEAR)
    return Passage(
        f"Undirected at 0.1, greedy's set of 4 already reaches {nodes[4]:.0f} nodes, and its set "
        f"of 16 reaches {nodes[16]:.0f}. So the steps in ETCG's reward, which the paper calls "
        f"obvious, are {flat_step / step:.0%} as high as on our main setting. Undirected at "
        "1 / in-degree is the only setting in which untuned DART beats LOFA at k = 16 on average. "
        "But there it also beats LOFA by gain at k = 4 and 8, where the paper says that it loses.",
        [
            nodes[16] < 1.1 * nodes[4],
            flat_step < step / 4,
            dart_ahead == [UNDIRECTED_WEIGHTED],
            evidence.outcome("less-regret-than-dart", UNDIRECTED_WEIGHTED).outcome == FAILS,
        ],
    )


def why_we_rank_by_gain(evidence: Evidence) -> Passage:
    return Passage(
        "On our main setting `lofa-mean` has less regret than `lofa`. We keep the gains as our "
        "main reading, because the paper calls LOFA similar to ETCG at small T, and "
        "slightly behind DART at k = 16. Neither is true of `lofa-mean` there.",
        [
            evidence.outcome(LEAD, BY_MEAN).high < evidence.outcome(LEAD).low,
            evidence.outcome("similar-to-etcg", BY_MEAN).outcome == FAILS,
            evidence.outcome("dart-ahead-at-large-k", BY_MEAN).outcome == FAILS,
        ],
    )


def dart_never_decides(evidence: Evidence) -> Passage:
    counts = evidence.dart_decisions
    runs = evidence.tables["sensitivity"]
    runs = runs[(runs.algorithm == "dart") & (runs.variant == "undirected-0.1")]
    runs = runs[runs.horizon == CURVE_HORIZON]
    share = (runs.seed_set_reward / runs.value).groupby(runs.k).mean()
    return Passage(
        f"**In none of its {counts.runs.sum():,} runs in `sensitivity` does DART accept or reject "
        "a node.** Its margin is too wide, so in effect it plays random groups and then takes "
        "the k best means. Undirected at 0.1, that fails: at T = 100,000 its final set earns "
        f"{share[8]:.0%} of greedy's at k = 8, and {share[16]:.0%} at k = 16.",
        [
            counts.runs_accepting.sum() == 0,
            counts.runs_rejecting.sum() == 0,
            max(share[8], share[16]) < 0.5,
        ],
    )


def rules_came_after_the_results(evidence: Evidence) -> Passage:
    stricter = evidence.ratio_under_one_correction()
    ours = evidence.outcome(LEAD, TEN_RUNS)
    main = evidence.outcome(LEAD)
    return Passage(
        "**We chose these tests and rules after we had seen the results.** They give the ten runs "
        f"of `paper` an interval of {ours.low:.2f} to {ours.high:.2f} for LOFA's regret over "
        "ETCG's. A stricter rule, one 5% risk for the whole of `claims.csv`, gives "
        f"{stricter.low:.2f} to {stricter.high:.2f}, which settles nothing. The report rests on "
        f"{evidence.seeds('power')} runs, whose interval is far from 1.",
        [stricter.low < 1 < stricter.high, 1 - main.high > main.high - main.low],
    )


REPORT_PASSAGES = {  # by the name that a template gives it
    "beats_etcg": lofa_beats_etcg,
    "turns": the_lead_turns,
    "dart": the_win_over_dart,
    "one_reading": it_is_one_reading,
    "why_small": why_the_lead_is_small,
    "why_turns": why_the_lead_turns,
    "dart_elsewhere": dart_wins_elsewhere,
    "as_printed": as_printed,
    "tuning": what_tuning_does,
    "ten_runs": ten_runs_flatter_lofa,
}
DOCS_PASSAGES = {  # by its marker in docs/readings.md
    "other-settings": other_settings,
    "ranking": why_we_rank_by_gain,
    "dart-decisions": dart_never_decides,
    "stricter-rule": rules_came_after_the_results,
}
