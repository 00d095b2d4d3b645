"""The demo study end to end: tables, figures, the report and the notebook."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
from project import Project

from lofa.experiment.cell import Cell


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("demo"))
    project.edit("config/demo.yaml", "A quick check", "A <i>quick</i> check")
    said = project.snakemake("demo", "--report", "report.html", "--report-after-run")
    assert "The demo only checks the installation." in said
    assert "Holds" not in said
    return project


def table(project, name):
    return pd.read_csv(project / f"results/demo/{name}.csv")


def test_runs_has_the_public_columns_and_a_row_for_each_cell(demo):
    runs = table(demo, "runs")
    public = "algorithm,k,horizon,seed,cumulative_reward,regret,explore_rounds,seed_set"
    assert list(runs.columns[:8]) == public.split(",")
    assert len(runs) == len(demo.cell_times()) == 54
    assert [len(json.loads(labels)) for labels in runs.seed_set] == runs.k.tolist()


def test_the_tables_follow_from_the_traces(demo):
    paths = sorted(demo.root.glob("results/demo/runs/etcg/k4/T10000/*.npz"))
    rewards = pd.DataFrame([Cell.load(path).trace / 77 for path in paths]).T
    regrets = 10_000 * table(demo, "greedy").set_index("k").value[4] - rewards.sum()
    summary = table(demo, "regret").set_index(["algorithm", "k", "horizon"]).loc["etcg", 4, 10_000]
    assert summary.regret_mean == pytest.approx(regrets.mean(), abs=1e-3)
    assert summary.regret_sd == pytest.approx(regrets.std(), abs=1e-3)

    curve = table(demo, "reward").query("algorithm == 'etcg' and k == 4")
    smooth = rewards.rolling(100).mean().iloc[curve["round"] - 1]
    np.testing.assert_allclose(curve["mean"], smooth.mean(axis=1), atol=1e-5)
    np.testing.assert_allclose(curve.sd, smooth.std(axis=1), atol=1e-5)


def test_only_the_plotted_horizon_stores_traces(demo):
    cells = [Cell.load(path) for path in demo.root.glob("results/demo/runs/**/*.npz")]
    assert {cell.key.horizon for cell in cells if cell.trace is not None} == {10_000}


def test_figures_are_redrawn_from_the_csvs_alone(demo, tmp_path):
    bare = demo.copy(tmp_path)
    shutil.rmtree(bare / "figures")
    for path in bare.root.glob("results/**/*.npz"):
        path.unlink()
    bare.run("lofa", "redraw", "demo")
    figures = {name: data for name, data in bare.contents().items() if name.startswith("figures")}
    assert len(figures) == 8
    assert figures.items() <= demo.contents().items()
    assert b"/Subtype /Image" not in figures["figures/demo/reward_k4.pdf"]


def test_the_report_gives_no_verdict_and_keeps_text_as_text(demo):
    report = (demo / "report.html").read_text()
    assert "The demo only checks the installation." in report
    assert "regret_k4.png" in report
    assert "<i>quick" not in (demo / "results/demo/overview.html").read_text()


def test_provenance_records_the_data_config_and_packages(demo):
    record = json.loads((demo / "results/demo/provenance.json").read_text())
    assert record["packages"]["numpy"] == np.__version__
    assert (record["data"][0]["nodes"], record["data"][0]["arcs"]) == (77, 508)
    assert record["config"]["k"] == [2, 4]


def test_the_notebook_runs(demo):
    assert "results/demo/walkthrough.html" in demo.snakemake("results/demo/walkthrough.html")
    assert "lofa/k2/T10000/seed0 explored" in (demo / "results/demo/walkthrough.html").read_text()
