"""The results page, as a real browser shows it."""

import json
import re
import shutil

import pytest
from fabricated import AWKWARD, regret_table, write_study
from project import ROOT

from lofa.analysis.figures import draw_figures
from lofa.analysis.tables import read_table
from lofa.errors import LofaError
from lofa.learners.registry import about
from lofa.verdict.statements import STATEMENTS
from lofa_extras.ranking.figure import draw_ranking
from lofa_workflow.pages.overview import write_overview
from lofa_workflow.verification.comparison import Finding

QUIET = [
    *("--disable-background-networking", "--disable-component-update"),
    *("--disable-sync", "--no-first-run"),
]
IDENTICAL = Finding("identical", ["cell"] * 450, [], [])
MARKUP = "<script>document.title = 'ran'</script> & <b>bold</b>"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs a browser: put chromium on the PATH")
    api = pytest.importorskip("playwright.sync_api", reason="needs the package playwright")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Open a study's page alone in a folder, as if it had been sent. It may ask for nothing."""
    context, asked, file = browser.new_context(offline=True), [], tmp_path / "sent.html"
    context.on("request", lambda request: asked.append(request.url))

    def visit(folder, match=None, width=1100):
        write_overview(folder, folder, file, match=match)
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(file.as_uri())
        return page

    yield visit
    context.close()
    assert {url for url in asked if not url.startswith("data:")} == {file.as_uri()}


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    for file in [*ROOT.glob("results/paper/*.csv"), *ROOT.glob("figures/paper/*.png")]:
        shutil.copy(file, folder)
    record = json.loads((ROOT / "reference/paper/provenance.json").read_text())
    record["config"]["inferred"] = {"direction": "One arc for each edge."}
    (folder / "provenance.json").write_text(json.dumps(record))
    return folder


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    means = {name: [10 + place, 30 - place] for place, name in enumerate(AWKWARD)}
    means |= {"sgb": 25, "thompson": [5, 40], "uniform": 50}
    regret = regret_table(means, horizons=(100, 10_000), variants=("net", "cover"))
    folder = tmp_path_factory.mktemp("awkward")
    write_study(folder, regret, tasks=["cover"], description=MARKUP, inferred={MARKUP: MARKUP})
    draw_figures(folder, folder)
    draw_ranking(folder, folder)
    return folder


def test_the_page_opens_with_the_finding_and_has_its_parts_in_order(visit, paper):
    page = visit(paper, IDENTICAL)
    assert page.locator("h2").all_inner_texts() == [
        *("What we found", "What was run", "Figures", "The paper's statements"),
        *("Regret", "Does this run match the reference?", "Provenance"),
    ]
    finding = page.inner_text(".finding")
    sums = read_table(paper / "regret.csv").groupby("algorithm").regret_mean.sum()
    assert all(statement.text in finding for statement in STATEMENTS.values())
    assert f"has {sums.lofa / sums.etcg:.2f} times ETCG's regret" in finding
    assert page.locator(".verdicts .badge").first.inner_text() == "Yes"
    assert not {"“", "contradicted", "claims"} & {*finding, *finding.split()}
    assert "One arc for each edge." in page.inner_text("body")
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth).length") == 6


def test_each_plot_agrees_with_its_verdicts(visit, paper):
    bars = (
        visit(paper)
        .locator(".claim g:not(.stretch)")
        .evaluate_all(
            """bars => bars.map(bar => [
          bar.classList[1],
          ...[bar.parentNode.querySelector(".claimed"), bar.querySelector("line")].map(part => {
            const box = part.getBBox()
            return [box.x, box.x + box.width]
          }),
        ])"""
        )
    )
    expected = read_table(paper / "statements.csv").query("at_round.isna()").verdict
    assert sorted(verdict for verdict, *_ in bars) == sorted(expected)
    for verdict, (start, end), (low, high) in bars:
        if verdict == "inconclusive":  # it reaches an edge of the range
            assert any(low - 0.01 <= edge <= high + 0.01 for edge in (start, end))
        elif verdict == "supported":
            assert start - 0.01 <= low <= high <= end + 0.01
        else:
            assert high <= start + 0.01 or end - 0.01 <= low


def test_an_exception_is_named_beside_the_average(visit, paper):
    page = visit(paper)
    assert "sooner than DART (on average, except at k = 16, T = 100,000)" in page.inner_text(
        ".finding"
    )
    sooner = page.locator(".statement").filter(has_text="much sooner").inner_text()
    assert "and fails in 1 (0.870 at k = 16, T = 100,000)." in sooner


def test_the_curves_are_shown_as_stretches_of_rounds(visit, paper):
    """In reward.csv, LOFA earns about half of ETCG's reward in these rounds."""
    statement = visit(paper).locator(".statement").filter(has_text="earns more per round")
    assert "for longest in rounds 4,900 to 9,600 at k = 4," in statement.inner_text()
    line = statement.locator(".stretch.contradicted line").first
    assert (line.get_attribute("x1"), line.get_attribute("x2")) == ("4.8%", "9.6%")


def test_the_page_has_the_reports_answers_or_says_what_more_runs_give(visit, paper, monkeypatch):
    monkeypatch.chdir(ROOT)
    report = (ROOT / "results/README.md").read_text("utf-8")
    answers = re.findall(r"^\| \d+ \|.*?\| \*\*(.*?)\.\*\*", report, re.M)
    rows = visit(paper, IDENTICAL).locator(".verdicts li").all()
    for answer, row in zip(answers, rows, strict=True):
        if row.locator(".badge").inner_text() != answer:
            assert f"With 200 runs, the answer is: {answer}" in row.inner_text()
    assert "flatter LOFA at k = 4" in rows[0].inner_text()
    assert "depends on DART's constants" in rows[1].inner_text()


def test_what_we_say_of_the_reference_runs_is_not_said_of_others(visit, paper, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert visit(paper, IDENTICAL.with_faults(["moved"])).locator(".caveat").count() == 0


def test_another_network_gives_no_verdict_on_the_paper(visit, paper, tmp_path):
    folder = shutil.copytree(paper, tmp_path / "other")
    record = json.loads((folder / "provenance.json").read_text())
    record["data"][0] |= {"nodes": 77, "variant": ""}
    (folder / "provenance.json").write_text(json.dumps(record))
    page = visit(folder)
    assert "no verdict on the paper" in page.inner_text(".finding")
    badges = " ".join(page.locator(".badge").all_text_contents())
    assert "Carries over" in badges
    assert "Yes" not in badges


def test_the_regret_table_has_the_numbers_of_the_csv(visit, paper):
    page, regret = visit(paper), read_table(paper / "regret.csv").sort_values("k", kind="stable")
    assert page.locator(".regret td").all_inner_texts() == [
        f"{row.regret_mean:,.0f} ± {row.regret_high - row.regret_mean:,.0f}"
        for row in regret.itertuples()
    ]
    lowest = regret.groupby(["k", "horizon"]).regret_mean.min()
    assert set(page.locator(".best .mean").all_inner_texts()) == {f"{x:,.0f}" for x in lowest}


@pytest.mark.parametrize(
    ("match", "words"),
    [
        (None, "no stored reference"),
        (IDENTICAL, "Yes, it is identical."),
        (IDENTICAL.with_faults(["<b> moved"]), "&lt;b&gt; moved"),
        (IDENTICAL._replace(verdict="different draws, statistically the same"), "Different draws"),
    ],
)
def test_the_page_says_whether_the_run_matches_the_reference(paper, tmp_path, match, words):
    write_overview(paper, paper, tmp_path / "page.html", match=match)
    text = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert words in text
    assert ("identical" in text) == (match is IDENTICAL)


def test_several_problems_open_with_the_ranking_and_our_losses(visit, awkward):
    page = visit(awkward)
    assert "ranked" in page.locator(".finding h2 + * img").get_attribute("alt")
    finding = page.inner_text(".finding")
    assert "Thompson has the lowest mean regret in 2 of 4 cases" in finding
    assert "Thompson is clearly beaten in 2 of 4 cases" in finding
    assert finding.count("on cover at k = 4") >= 2
    text = page.text_content("body")
    assert [text.count(about(name)) for name in ("thompson", "sgb", "uniform")] == [1, 1, 1]
    assert "net, k = 4, against offline greedy" in text
    assert "cover, k = 4, against the optimum" in text
    assert text.count("SGB") == text.count("SGB (our reconstruction)") > 0


def test_names_and_labels_are_text(visit, awkward):
    page = visit(awkward)
    assert set(AWKWARD) <= set(page.locator(".regret tbody th").all_text_contents())
    assert page.inner_text("body").count(MARKUP) == 3
    assert page.locator("script, [onerror]").count() == 0
    assert page.title().startswith("Results of the study")


@pytest.mark.parametrize("study", ["paper", "awkward"])
def test_the_page_fits_a_phone(visit, study, request):
    page = visit(request.getfixturevalue(study), width=375)
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_print_shows_what_the_screen_folds_away_and_cuts_nothing_off(visit, awkward):
    page = visit(awkward, width=700)  # A4, less its margins
    folded = page.locator("details:not([open]) code").first
    assert not folded.is_visible()
    page.emulate_media(media="print")
    assert folded.evaluate("element => element.checkVisibility()")
    edges = "all => all.map(each => each.getBoundingClientRect().right)"
    assert max(page.locator("img, table").evaluate_all(edges)) <= 700


@pytest.mark.parametrize("name", ["provenance.json", "regret_k4.png", "statements.csv"])
def test_a_missing_input_is_named_and_the_old_page_kept(paper, tmp_path, name):
    folder = shutil.copytree(paper, tmp_path / "study", ignore=shutil.ignore_patterns(name))
    (output := folder / "overview.html").write_text("old")
    with pytest.raises(LofaError, match=name):
        write_overview(folder, folder, output, match=None)
    assert output.read_text() == "old"
