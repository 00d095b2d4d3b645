"""One study with variants, a task, a sweep and a style, run despite broken personal settings."""

import pytest
from matplotlib.image import imread
from project import ROOT, Project, environment

from lofa.analysis.tables import read_table
from lofa.experiment.cell import Cell
from lofa_extras.cumulative.figure import cumulative_figure
from lofa_extras.cumulative.table import regret_curve

CONFIG = """
variants:
  club: {graph: {dataset: karate}}
  cover: {task: weighted-cover}
algorithms: [uniform, {use: etcg, with: {plays_factor: [2, 3]}}]
k: [2]
horizons: [50, 1001]
seeds: 2
style: [my.mplstyle, bmh, small.mplstyle]
"""
NAMES = "cumulative_k2", "regret_k2", "ranking", "sweep_plays_factor_k2"
FIGURES = [f"figures/s/{name}.png" for name in NAMES]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("cumulative"))
    (project / "config/s.yaml").write_text(CONFIG)
    (project / "my.mplstyle").write_text("figure.figsize: 8, 5\nsavefig.dpi: 90")
    (project / "small.mplstyle").write_text("savefig.dpi: 20")
    (project / "matplotlibrc").write_bytes(b"text.usetex: True  # caf\xe9")
    personal = {"MPLBACKEND": "of_another_environment", "PYTHONPATH": project.search_path()}
    project.snakemake(*FIGURES, env=environment() | personal)
    return project


def test_the_regret_so_far_of_a_run_worked_on_paper():
    """On four nodes it activates 4, 4, 3, 3, 2, 2, 1, 1, and then all of them in each round."""
    cell = Cell.load(ROOT / "tests/stored/v1/cell.npz")
    assert regret_curve(cell, 1, points=5).to_dict() == {4: 0.5, 8: 3, 12: 3, 16: 3, 20: 3}


def test_the_last_round_agrees_with_the_regret_table(finished):
    cumulative = read_table(finished / "results/s/cumulative.csv")
    regret = read_table(finished / "results/s/regret.csv").query("horizon == 1001")
    same = [column for column in cumulative if column != "round"]
    last = cumulative[cumulative["round"] == 1001]
    assert last[same].to_dict("records") == regret[same].to_dict("records")
    assert len(last) == 6

    _, task = cumulative_figure(cumulative, 2).axes
    assert task.get_ylabel().endswith("the optimum")
    assert [line.get_ydata()[-1] for line in task.lines] == list(last.regret_mean[3:])


def test_each_row_of_runs_names_its_parameters_and_its_cell(finished):
    runs = read_table(finished / "results/s/runs.csv")
    assert runs.plays_factor.fillna(0).tolist() == ([0] * 4 + [2] * 4 + [3] * 4) * 2
    for run in runs.itertuples():
        assert Cell.load(finished / run.cell).rewards_sha256.startswith(run.rewards_sha256)


def test_a_new_style_redraws_every_figure_and_nothing_else(project):
    assert {imread(project / figure).shape[:2] for figure in FIGURES} == {(100, 160)}
    project.edit("my.mplstyle", "8, 5", "9, 5")
    rules = {"draw", "draw_ranking", "draw_cumulative", "draw_sweep"}
    assert project.rerun(*FIGURES) == (set(), rules)
    assert {imread(project / figure).shape[:2] for figure in FIGURES} == {(100, 180)}

    project.run("lofa", "redraw", "s", "--output", "again")
    for figure in (project / "figures/s").iterdir():
        assert (project / "again" / figure.name).read_bytes() == figure.read_bytes()

    project.edit("my.mplstyle", "savefig.dpi", "savefig.dip")
    said = project.snakemake("s", status=1).splitlines()
    assert said[-1].startswith("lofa: my.mplstyle, line 2: matplotlib has no setting")

    project.edit("config/s.yaml", "style: [my.mplstyle, bmh, small.mplstyle]", "")
    assert "`style` changed" in project.snakemake("--dry-run", "figures/s/regret_k2.png")


def test_the_summary_names_the_sweeps_figure_and_another_is_refused(project):
    assert "figures/s/sweep_plays_factor_k2.pdf" in project.snakemake("s")
    said = project.snakemake("figures/s/sweep_play_factor_k2.pdf", status=1)
    assert "config/s.yaml: no learner sweeps 'play_factor'. Did you mean 'plays_factor'?" in said
