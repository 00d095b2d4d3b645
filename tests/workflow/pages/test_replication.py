"""The committed report is what the committed tables give, and its sentences follow the tables."""

import shutil

import pandas as pd
import pytest
from project import ROOT, Project

from lofa.errors import LofaError
from lofa.verdict.table import write_statements
from lofa_workflow.pages.replication import REPORT, SOURCES, report_of
from lofa_workflow.pages.report_answers import MARK


@pytest.fixture
def root(tmp_path):
    for path in [*SOURCES, "README.md", "docs/readings.md"]:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, tmp_path / path)
    return tmp_path


def scale(root, study, runs, column, factor):
    """Change some of a study's runs, and judge its statements again."""
    folder = root / "results" / study
    table = pd.read_csv(folder / "runs.csv", dtype={"rewards_sha256": str, column: float})
    table.loc[table.eval(runs), column] *= factor
    table.to_csv(folder / "runs.csv", index=False)
    reward = ROOT / "results" / study / "reward.csv"
    write_statements(folder / "runs.csv", reward, folder / "statements.csv")


def test_the_committed_files_are_up_to_date_and_every_sentence_is_supported():
    files = report_of(ROOT).files
    assert {ROOT / "README.md", ROOT / "docs/readings.md", ROOT / REPORT} < set(files)
    for path, content in files.items():
        assert path.read_bytes() == content, f"{path} is out of date. Run: lofa redraw"
    assert report_of(ROOT).unsupported == []


@pytest.mark.parametrize(
    ("study", "runs", "column", "factor", "words"),
    [
        ("long", "algorithm == 'lofa'", "regret", 0.5, "In long runs the lead turns"),
        ("power", "algorithm == 'dart' and k == 16", "explore_rounds", 3, "explores as long"),
        ("tuned", "algorithm == 'tuned dart' and k == 4", "regret", 2, "wins at each k"),
        ("paper", "algorithm == 'lofa' and k == 4", "regret", 1.4, "flatter LOFA"),
    ],
)
def test_a_sentence_needs_its_tables(root, study, runs, column, factor, words):
    scale(root, study, runs, column, factor)
    assert any(words in sentence for sentence in report_of(root).unsupported)


def test_redraw_marks_what_the_tables_no_longer_support(root):
    scale(root, "power", "algorithm == 'lofa'", "regret", 1.2)
    shutil.copytree(ROOT / "results/weighted-cover", root / "results/small")
    assert "is marked: **LOFA beats ETCG" in Project(root).run("lofa", "redraw", "small")
    for page in (REPORT, "README.md"):
        assert f"{MARK} **LOFA beats ETCG" in (root / page).read_text("utf-8")
    report = (root / REPORT).read_text("utf-8")
    assert f"**No.** {MARK} The ratio is 1.10" in report
    assert "**Yes.** A typical step" in report


def test_a_readme_of_your_own_is_left_alone_but_ours_must_keep_its_markers(root):
    readme = root / "README.md"
    readme.write_text(readme.read_text("utf-8").replace("<!-- end of answer -->", ""), "utf-8")
    with pytest.raises(LofaError, match=r"README\.md needs the lines"):
        report_of(root)
    readme.write_text("# My experiments\n", "utf-8")
    assert readme not in report_of(root).files
