"""The other written passages that rest on the tables: in the report, the README and the docs.

As in `report_answers`, each lists what its words assume.
"""

from itertools import pairwise

from lofa.verdict.outcomes import FAILS, HOLDS, HOLDS_WHERE_CLEAR, UNDECIDED
from lofa.verdict.statements import CURVE_HORIZON
from lofa_workflow.pages.report_answers import UNDIRECTED_WEIGHTED, Passage
from lofa_workflow.pages.report_evidence import (
    LONG,
    MAIN,
    MAIN_SETTING,
    READINGS,
    Evidence,
    Reading,
)
from lofa_workflow.pages.wording import CONFIDENCE

LEAD = "less-regret-than-etcg"


def headline(evidence: Evidence) -> list[Passage]:
    """Return the answer to whether the paper replicates, and then the four facts behind it."""
    main = evidence.outcome(LEAD)
    long = evidence.outcome(LEAD, LONG)
    bands = evidence.bands()
    early = [band.ratio.effect for band in bands if band.study == "power"]
    last = bands[-1]
    dart = evidence.outcome("less-regret-than-dart")
    ahead = len(evidence.readings_where(LEAD, HOLDS))
    behind = len(evidence.readings_where(LEAD, FAILS))
    unclear = len(evidence.readings_where(LEAD, UNDECIDED))
    return [
        Passage(
            "**The paper's main result, that its algorithm LOFA beats its closest rival ETCG, "
            "replicates in runs of up to 100,000 rounds, but not in runs of a million.**",
            [main.outcome == HOLDS, long.outcome == FAILS],
        ),
        Passage(
            f"Between 20,000 and 100,000 rounds, LOFA has **{1 - main.effect:.0%} less regret** "
            f"(reward lost while learning) than ETCG: the ratio is {main.effect:.2f}, with a "
            f"{CONFIDENCE} interval of {main.low:.2f} to {main.high:.2f}, from "
            f"{evidence.seeds('power')} runs of each case.",
            [main.high < 1, evidence.regret_ratio("power", "etcg").high < 1],
        ),
        Passage(
            f"That lead shrinks from {1 - early[0]:.0%} at 20,000 rounds to {1 - early[-1]:.0%} at "
            "100,000, and is gone by about 200,000; near a million, where the paper's list of run "
            f"lengths ends (perhaps by a misprint), LOFA has **{last.ratio.effect - 1:.0%} more**.",
            [
                all(a < b < 1 for a, b in pairwise(early)),
                all(band.ratio.effect > 1 for band in bands if band.study == "long"),
                last.ratio.low > 1,
            ],
        ),
        Passage(
            "Against the other rival, DART, LOFA wins where the paper says that it does: it has "
            f"{1 - dart.effect:.0%} less regret on average when it picks 4 or 8 nodes.",
            [dart.outcome == HOLDS],
        ),
        Passage(
            "These numbers are for our main *reading*, or way to fill in what the paper leaves "
            f"open; of the nine readings that we tried, {ahead} favour LOFA over ETCG, {behind} "
            "favour ETCG (one being the long runs), and one is too close to call.",
            [ahead + behind == len(READINGS) - 1, unclear == 1, long.outcome == FAILS],
        ),
    ]


def why_the_lead_is_small(evidence: Evidence) -> Passage:
    horizons = evidence.runs["power"].horizons
    lofa = evidence.split("power", "lofa", horizons)
    etcg = evidence.split("power", "etcg", horizons)
    saved = etcg.while_exploring - lofa.while_exploring
    lost = lofa.after_settling - etcg.after_settling
    return Passage(
        "LOFA settles sooner than ETCG, and on a set that is about as good. But that set falls "
        "short of greedy's, so LOFA goes on losing reward in every later round: "
        f"{lofa.after_settling / lofa.regret:.0%} of its regret comes after it has settled. Of the "
        f"{saved:,.0f} in regret that it saves on ETCG while exploring, it gives back {lost:,.0f} "
        "after settling, because it plays its imperfect set for longer.",
        [
            lofa.explore_rounds < etcg.explore_rounds,
            abs(lofa.share_of_greedy - etcg.share_of_greedy) < 0.02,
            lofa.after_settling > lofa.while_exploring,
            0 < lost < saved,
        ],
    )


def why_the_lead_turns(evidence: Evidence) -> Passage:
    horizons = evidence.bands()[-1].horizons
    lofa = evidence.split("long", "lofa", horizons)
    etcg = evidence.split("long", "etcg", horizons)
    return Passage(
        "In the longest runs ETCG ends on a slightly better set than LOFA. Over so many rounds, "
        "that outweighs what LOFA saves.",
        [
            0 < etcg.share_of_greedy - lofa.share_of_greedy < 0.05,
            lofa.while_exploring < etcg.while_exploring,
            lofa.regret > etcg.regret,
        ],
    )


def ten_runs_flatter_lofa(evidence: Evidence) -> Passage:
    few = evidence.regret_ratio("paper", "etcg", (4,), [CURVE_HORIZON])
    many = evidence.regret_ratio("power", "etcg", (4,), [CURVE_HORIZON])
    few_at_every_t = evidence.regret_ratio("paper", "etcg", (4,))
    many_at_every_t = evidence.regret_ratio("power", "etcg", (4,))
    return Passage(
        f"**These {evidence.seeds('paper')} runs flatter LOFA at k = 4.** At T = 100,000 they give "
        f"it {few.effect:.2f} of ETCG's regret, where {evidence.seeds('power')} runs give "
        f"{many.effect:.2f}.",
        [few.effect < many.low, few_at_every_t.effect < many_at_every_t.effect],
    )


def long_repeats_the_paper(evidence: Evidence) -> Passage:
    digests = []
    for study in ("paper", "long"):
        runs = evidence.tables[study]
        digests.append(list(runs.rewards_sha256[runs.horizon == CURVE_HORIZON]))
    return Passage(
        "The paper describes its reward curves at T = 100,000, so statements 4 to 7 are read there "
        "in the last row too. At that T, the runs of `long` are those of `paper`.",
        [digests[0] == digests[1]],
    )


def other_settings(evidence: Evidence) -> Passage:
    undirected = Reading("sensitivity", "undirected-0.1", "lofa")
    nodes = evidence.greedy["sensitivity"].set_index(["variant", "k"]).nodes[undirected.variant]
    step = evidence.outcome("etcg-rises-in-steps").effect
    flat_step = evidence.outcome("etcg-rises-in-steps", undirected).effect
    dart_ahead = evidence.readings_where("dart-ahead-at-large-k", HOLDS, HOLDS_WHERE_CLEAR)
    return Passage(
        f"Undirected at 0.1, greedy's set of 4 already reaches {nodes[4]:.0f} nodes, and its set "
        f"of 16 only {nodes[16]:.0f}. So the steps in ETCG's reward, which the paper calls "
        f"obvious, are {flat_step / step:.0%} as high as on our main setting. Undirected at "
        "1 / in-degree is the only setting that gives DART a steady lead over LOFA at k = 16. "
        "But there LOFA, ranking by gain, loses its lead at k = 4 and 8.",
        [
            nodes[16] < 1.1 * nodes[4],
            flat_step < step / 4,
            dart_ahead == [UNDIRECTED_WEIGHTED],
            evidence.outcome("less-regret-than-dart", UNDIRECTED_WEIGHTED).outcome == FAILS,
        ],
    )


def why_we_rank_by_gain(evidence: Evidence) -> Passage:
    by_mean = Reading("sensitivity", MAIN_SETTING, "lofa-mean")
    return Passage(
        "On our main setting `lofa-mean` has less regret than `lofa`. We keep the gains as our "
        "main reading all the same, because the paper calls LOFA similar to ETCG at small T, and "
        "slightly behind DART at k = 16. Neither is true of `lofa-mean` there.",
        [
            evidence.outcome(LEAD, by_mean).high < evidence.outcome(LEAD).low,
            evidence.outcome("similar-to-etcg", by_mean).outcome == FAILS,
            evidence.outcome("dart-ahead-at-large-k", by_mean).outcome == FAILS,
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
        "a node.** The margin 2Δ is too wide, so in effect it plays random groups and then takes "
        "the k best means. Undirected at 0.1, that fails: at T = 100,000 its final set earns "
        f"{share[8]:.0%} of greedy's at k = 8, and {share[16]:.0%} at k = 16.",
        [
            counts.runs_accepting.sum() == 0,
            counts.runs_rejecting.sum() == 0,
            max(share[8], share[16]) < 0.5,
        ],
    )


def rules_came_after_the_results(evidence: Evidence) -> Passage:
    earlier = evidence.ratio_under_one_correction()
    now = evidence.outcome(LEAD, MAIN._replace(study="paper"))
    main = evidence.outcome(LEAD)
    return Passage(
        "**We chose these tests and rules after we had seen the results.** Our earlier rule split "
        "the 5% risk among all tests at once. It gave the ten runs of `paper` an interval of "
        f"{earlier.low:.2f} to {earlier.high:.2f} for LOFA's regret over ETCG's, which "
        f"settles nothing. The rules above give them {now.low:.2f} to {now.high:.2f}. The report "
        f"rests on {evidence.seeds('power')} runs, whose interval is far from 1.",
        [earlier.low < 1 < earlier.high, 1 - main.high > main.high - main.low],
    )
