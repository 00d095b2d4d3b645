"""The committed replication report is what the committed tables give, and the README agrees."""

import re
import shutil

import pandas as pd
import pytest
from project import ROOT, Project

from lofa_extras.replication.report import SOURCES, report_files

FILES = ["results/README.md", "figures/statements.svg", "reference/readings.csv"]


@pytest.fixture
def tables(tmp_path):
    for source in SOURCES:
        (tmp_path / source).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / source, tmp_path / source)
    return tmp_path


def test_the_committed_report_is_up_to_date(tables):
    shutil.copytree(ROOT / "results/paper", tables / "results/paper")
    assert "results/README.md" in Project(tables).run("lofa", "redraw")
    for name in FILES:
        assert (tables / name).read_bytes() == (ROOT / name).read_bytes(), "run: lofa redraw"


def test_the_report_follows_the_tables(tables):
    for path in (tables / source for source in SOURCES[:2]):
        rows = pd.read_csv(path, dtype=str)
        rows.loc[rows.statement == "etcg-rises-in-steps", "verdict"] = "contradicted"
        rows.to_csv(path, index=False)
    report = report_files(tables)[tables / FILES[0]]
    assert re.search(r"rises in steps.* \| \*\*Fails under every reading", report)
    assert "1 fails under every reading" in report


def test_the_readme_gives_the_reports_ratios_and_standings():
    finding = (ROOT / "README.md").read_text("utf-8").partition("## What we found")[2]
    finding = " ".join(finding.partition("\n## ")[0].split())
    report = (ROOT / FILES[0]).read_text("utf-8")
    lead = re.search(r"^The main statement.*", report, re.M)[0]
    assert set(re.findall(r"\d\.\d\d", finding)) == set(re.findall(r"\d\.\d\d", lead))
    count = ["No", "One", "Two", "Three", "Four", "Five"][report.count("**Holds under every")]
    assert f"{count} statements hold under every reading" in finding
    assert ("none fails" in finding) == ("none fails" in report)
