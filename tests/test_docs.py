"""The docs' code runs, their links lead somewhere, and the examples find good sets."""

import re
import runpy
import shutil

import matplotlib
import pytest
from project import ROOT, Project

from lofa import Campaign
from lofa_workflow.studies.config import load_study

matplotlib.use("Agg")
PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page):
    return re.findall(r"^```(python|yaml|json)\n(.*?)^```", page.read_text(), re.M | re.S)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
@pytest.mark.filterwarnings("error::UserWarning")
def test_a_pages_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "config", "config")
    shutil.copytree(ROOT / "results/paper", "results/paper", ignore=shutil.ignore_patterns("runs"))
    (tmp_path / "friends.csv").write_text("a,b\n")
    names = {}
    for language, text in blocks(page):
        named = re.match(r"# (\S+\.(py|yaml))\n", text)
        file = tmp_path / (named[1] if named else "block")
        file.write_text(text)
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif language == "yaml":
            assert list(load_study(file.stem).grid())
        else:
            assert Campaign.load(file).rounds == text.count("\n") - 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


@pytest.mark.parametrize("name", ["sensors", "advertising", "drug_trial"])
def test_an_example_comes_close_to_the_enumerated_optimum(name):
    assert 0.9 < runpy.run_path(ROOT / f"examples/{name}.py")["share"] <= 1 + 1e-12


def test_the_page_from_a_learner_to_its_table_works_outside_the_checkout(tmp_path):
    page = ROOT / "docs/your-learner.md"
    Project(tmp_path).run("lofa", "workflow", "experiments")
    project = Project(tmp_path / "experiments")
    for _, text in blocks(page):
        if named := re.match(r"# (\S+)\n", text):
            (project / named[1]).write_text(text)
    for command, shown in re.findall(r"```console\n\$ (.*?)\n(.*?)```", page.read_text(), re.S):
        said = project.run(*command.split())
        assert all(part in said for part in shown.split("...\n")), said
    for file in re.findall(r"`((?:results|figures)/\S+)`", page.read_text()):
        assert (project / file).is_file()
    assert "best_mean" in (project / "results/mine/runs.csv").read_text()
    assert "Best singles" in (project / "results/confirm/regret.tex").read_text()
