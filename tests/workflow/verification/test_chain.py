"""`replication` writes a chain of files, and `verify` fails on a change to any link.

Small studies stand in for the real ones. The report's sentences need those, so a short page
stands in for it too, and the real report is checked against the real tables.
"""

import json
import re
import shutil
from contextlib import ExitStack, chdir
from pathlib import Path

import pandas as pd
import pytest
from project import ROOT, Project

from lofa.analysis.tables import read_table, to_csv
from lofa.experiment.yardstick import Yardstick
from lofa.networks.network import Network
from lofa_workflow import review
from lofa_workflow.pages.replication import SOURCES, STUDIES, Report, report_of
from lofa_workflow.verification.differences import faults_of
from lofa_workflow.verification.simulation import simulating

# So few arcs are live that greedy's value is soon known.
PAPER = {"community": None, "probability": 0.002, "algorithms": ["lofa", "etcg", "dart"]}
PAPER |= {"graph": {"dataset": "les-miserables"}, "horizons": [400, 800]}
CONFIGS = {
    "paper": PAPER,
    "power": PAPER | {"seeds": 5},
    "long": PAPER | {"horizons": [400, 800, 1200]},
    "tuned": PAPER | {"horizons": [600]},
    "sensitivity": PAPER | {"variants": {"main": {}, "other": {"probability": 0.001}}},
}
SHORT_REPORT = """
def report_of(root):
    content = (root / "results/power/regret.csv").read_bytes()
    return Report({root / "results/README.md": content}, [])
"""
RESULTS = Path("results")
DERIVED = ["regret.csv", "claims.csv", "statements.csv", "head_to_head.csv", "regret.tex"]
LINKS = {  # each file, and the check that must name its line
    "reference/paper/runs.csv": "the reference",
    "reference/paper/greedy.csv": "the reference",
    "results/paper/runs.csv": "the tables of paper",
    "results/paper/reward.csv": "the tables of paper",
    "results/paper/greedy.csv": "the tables of paper",
    "results/sensitivity/dart_decisions.csv": "the tables of sensitivity",
    "results/checksums.csv": "the checksums",
    "results/README.md": "the report",
}
for study in STUDIES:
    LINKS |= {f"results/{study}/{table}": f"the tables of {study}" for table in DERIVED}
for study in review.LARGE_STUDIES:
    LINKS[f"results/{study}/greedy.csv"] = f"the runs of {study}"
    LINKS[f"results/{study}/runs.csv"] = "the checksums"
    LINKS[f"results/{study}/reward.csv"] = "the checksums"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """A checkout without the extras, in which `replication` has run."""
    project = Project.create(tmp_path_factory.mktemp("chain"), **CONFIGS)
    shutil.rmtree(project / "src/lofa_extras")
    (project / "src/lofa_extras.py").write_text("raise SystemExit('the extras were imported')")
    project.edit("src/lofa_workflow/pages/replication.py", new=SHORT_REPORT)
    assert "Wrote results/README.md" in project.snakemake("replication")
    (project / "reference/paper").mkdir(parents=True)
    with chdir(project.root):
        for name in ("runs.csv", "greedy.csv"):
            shutil.copy(RESULTS / "paper" / name, "reference/paper")
        digest = Network.load(RESULTS / "paper/network.npz").digest()
    provenance = json.dumps({"data": [{"network_sha256": digest}]})
    (project / "reference/paper/provenance.json").write_text(provenance)
    return project


@pytest.fixture(scope="module")
def checks(finished):
    """Each link's check, in this process, once all but the slow one of the figures have passed."""
    short_report = {"Report": Report}
    exec(SHORT_REPORT, short_report)
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        patch.setattr(review, "report_of", short_report["report_of"])
        with chdir(finished.root):
            checks = review.Chain(RESULTS, 0, stack.enter_context(simulating(2))).checks()
            del checks["the paper's figures"]
            for link, check in checks.items():
                assert not list(check()), link
        yield checks


@pytest.fixture
def faults(finished, checks, monkeypatch):
    """Return a function that runs checks on the files as they are. Edits are undone afterwards."""
    monkeypatch.chdir(finished.root)
    before = committed(finished)

    def run(*links):
        return " ".join(fault for link in links for fault in faults_of(checks[link]))

    yield run
    for path, content in before.items():
        if not path.exists() or path.read_bytes() != content:
            path.write_bytes(content)
    assert not run("the studies' cells")  # which reads each runs.csv again


def committed(project):
    files = [
        path for top in ("results", "figures", "reference") for path in (project / top).rglob("*")
    ]
    kinds = (".csv", ".tex", ".md", ".png", ".pdf")
    return {path: path.read_bytes() for path in files if path.suffix in kinds}


def change_a_digit(path, containing=""):
    """Change the last decimal, or else the last digit, of the last such line. Return its number."""
    lines = Path(path).read_text("utf-8").splitlines(keepends=True)
    index = max(i for i, line in enumerate(lines) if containing in line and re.search(r"\d", line))
    line = lines[index]
    numbers = [*re.finditer(r"\d\.\d+", line)] or [*re.finditer(r"\d", line)]
    last = numbers[-1].end() - 1
    lines[index] = f"{line[:last]}{int(line[last]) % 9 + 1}{line[last + 1 :]}"
    Path(path).write_text("".join(lines), "utf-8")
    return index + 1


def names(said, path, line):
    places = re.findall(rf"{path}, lines? (\d+)(?: to (\d+))?,", said)
    return any(int(first) <= line <= int(last or first) for first, last in places)


def rewrite(path, change):
    table = read_table(Path(path))
    Path(path).write_bytes(to_csv(change(table).drop(columns="variant")).encode())


@pytest.mark.parametrize("path", LINKS)
def test_a_change_of_one_digit_is_named_by_file_and_line(faults, path):
    line = change_a_digit(path)
    assert names(faults(LINKS[path]), path, line)


@pytest.mark.parametrize("damage", [None, b"", b'\xff\x00\n,,"', b"k,seed_set\n2,[\n"])
def test_a_missing_or_damaged_table_is_named(faults, checks, damage):
    for name in ("runs.csv", "greedy.csv", "reward.csv", "dart_decisions.csv", "regret.csv"):
        path = RESULTS / "sensitivity" / name
        original = path.read_bytes()
        path.unlink()
        if damage is not None:
            path.write_bytes(damage)
        links = ["the studies' cells", "the runs of sensitivity", "the checksums"]
        links.append("the tables of sensitivity")
        assert str(path) in next(filter(None, map(faults, links)))
        path.write_bytes(original)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda runs: runs.drop(3), "line 5, has lofa/k2/T400/seed4, where config/power.yaml has"),
        (lambda runs: runs.iloc[:-1], "line 31, has no cell"),
        (lambda runs: pd.concat([runs, runs.tail(1)]), "config/power.yaml has no cell"),
        (lambda runs: runs.assign(explore_rounds=7), "same cell, but differ in explore_rounds"),
        (
            lambda runs: runs.assign(regret=runs.regret + 1e-4 * (runs.seed == 4)),
            "line 6, has the regret",
        ),
    ],
)
def test_runs_must_fit_their_config_the_other_studies_and_their_rewards(faults, change, expected):
    rewrite("results/power/runs.csv", change)
    assert expected in (faults("the studies' cells") or faults("the runs of power"))


def test_a_curve_must_average_to_what_its_runs_earned(faults):
    rewrite("results/long/reward.csv", lambda curves: curves.assign(mean=curves["mean"] + 0.2))
    assert "results/long/reward.csv, lines 2 to " in faults("the runs of long")


@pytest.mark.parametrize(("seeds", "nodes"), [([2, 3, 4], 1), ([3], 500)], ids=["many", "large"])
def test_a_forgery_that_agrees_with_itself_is_caught_by_the_sample(faults, seeds, nodes):
    def forge(runs):
        forged = runs.seed.isin(seeds) & (runs.algorithm == "lofa")
        activated = (runs.cumulative_reward * 77).round() + nodes * forged
        value = Yardstick.load(RESULTS / "paper/greedy/k2.npz").value
        regret = runs.horizon * value - activated / 77
        return runs.assign(cumulative_reward=(activated / 77).round(4), regret=regret.round(4))

    rewrite("results/power/runs.csv", forge)
    assert not faults("the studies' cells", "the runs of power")
    said = faults("a sample of power")
    assert re.search(r"line \d+, is not what lofa/\S+ gives now, in cumulative_reward", said)


def test_a_fresh_clone_is_checked_and_never_changed(project):
    for path in list((project / "results").rglob("*")):
        if path.suffix in (".npz", ".json"):
            path.unlink()
    figure = project / "figures/paper/regret_k2.png"
    original = figure.read_bytes()
    figure.write_bytes(b"edited")
    before = committed(project)
    said = project.snakemake("verify", status=1)
    assert "figures/paper/regret_k2.png cannot be read as a picture" in said
    assert committed(project) == before
    assert not list(project.root.glob("results/power/**/*.npz"))

    figure.write_bytes(original)
    said = " ".join(project.snakemake("verify").split())
    assert "IDENTICAL: 12 checked" in said
    assert re.search(r"By sample \(LOFA_SAMPLE=\d+ repeats it\): \d+ of the 78 cells", said)


def test_the_real_report_and_its_passages_are_links_too(tmp_path, monkeypatch):
    monkeypatch.setattr(review, "report_of", report_of)
    edits = {
        "results/README.md": "ETCG",
        "README.md": "less regret",
        "reference/readings.csv": "",
        "reference/caveats.csv": "",
    }
    edits["figures/replication.svg"] = "<text"
    for path in [*SOURCES, *edits]:
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, tmp_path / path)
    lines = {path: change_a_digit(tmp_path / path, text) for path, text in edits.items()}
    _, faults = review.report_faults(tmp_path)
    assert len(faults) == len(edits)
    for path, line in lines.items():
        assert names(" ".join(faults), tmp_path / path, line)
