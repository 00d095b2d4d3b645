"""Each change reruns exactly the cells that it affects, through the real Snakemake."""

import os
import re

import pandas as pd
import pytest
from project import Project

from lofa.experiment.yardstick import Yardstick
from lofa.networks.network import Network

TABLE = "results/small/runs.csv"
LEARNER = """
from lofa import Batch
from choice import ARM


def mine(n, k, horizon, rng):
    yield Batch([[ARM]])
    return [ARM]
"""


def cells(algorithms=("lofa", "dart"), ks=(2,), horizons=(500,), seeds=(0, 1)):
    return {
        f"{a}/k{k}/T{t}/seed{s}" for a in algorithms for k in ks for t in horizons for s in seeds
    }


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("base"), small={})
    assert project.rerun("small")[0] == cells()
    return project


def test_a_second_call_runs_nothing(finished):
    assert finished.rerun("small") == (set(), set())


def test_a_fresh_clone_simulates_although_it_has_tables_and_figures(project):
    before = project.contents()
    for path in [*project.root.glob("results/**/*.*"), *project.root.glob(".snakemake/metadata/*")]:
        if path.suffix != ".csv":
            path.unlink()
    assert project.rerun("small")[0] == cells()
    assert project.contents() == before
    assert "All 4 results match the committed table." in project.said


def test_a_learner_reruns_its_own_cells_and_what_follows(project):
    project.edit("src/lofa/learners/dart.py")
    written, rules = project.rerun("small")
    assert written == cells(["dart"])
    assert {"tables", "claims", "draw"} <= rules
    assert not {"louvain", "greedy"} & rules


def test_greedy_searches_once_for_every_k_and_a_run_may_end_there(project):
    project.configure("small", k=[1, 2, 3])
    written, rules = project.rerun("small", "--until", "greedy")
    assert (written, rules) == (set(), {"greedy_order", "greedy"})
    assert "Done as far as asked" in project.said
    network = Network.load(project / "results/small/network.npz")
    for k in (1, 2, 3):
        found = Yardstick.load(project / f"results/small/greedy/k{k}.npz")
        assert found == Yardstick.measure(network, "independent-cascade", k)


def test_the_kernel_is_rebuilt_before_any_cell(project):
    # Only a rebuilt kernel can report that no play activates anything.
    end = "PyBuffer_Release(&sets);"
    erase = "if (result) memset(spreads, 0, plays * sizeof *spreads);"
    project.edit("src/lofa/environments/kernel/module.c", end, erase + end)
    assert project.rerun(TABLE)[0] == cells()
    assert set(pd.read_csv(project / TABLE).cumulative_reward) == {0}


def test_a_stale_kernel_never_runs_outside_snakemake(project):
    project.edit("src/lofa/environments/kernel/kernel.h", new="#error unfinished\n")
    output = project.run("lofa", "spread", "my graph.txt", "--seeds", "Valjean", status=2)
    assert "did not build" in output
    assert "mean" not in output


def test_plotting_and_table_code_reruns_no_cell(project):
    project.edit("src/lofa/analysis/figures.py")
    assert project.rerun("small") == (set(), {"draw", "overview", "small"})
    project.edit("src/lofa/analysis/tables.py")
    assert project.rerun(TABLE) == (set(), {"tables"})


def test_an_added_seed_k_or_horizon_runs_only_the_new_cells(project):
    project.configure("small", algorithms=["lofa"], seeds=3, k=[2, 3], horizons=[500, "1e3"])
    grid = cells(["lofa"], [2, 3], [500, 1000], [0, 1, 2])
    assert project.rerun(TABLE)[0] == grid - cells()
    assert len(pd.read_csv(project / TABLE)) == len(grid)


def test_a_newly_registered_learner_runs_only_its_cells(project):
    source = LEARNER.replace("from choice import ARM", "ARM = 0")
    (project / "src/lofa_extras/learners/mine.py").write_text(source)
    entry = 'LEARNERS | {"mine": "lofa_extras.learners.mine:mine",'
    project.edit("src/lofa_extras/learners/registry.py", "LEARNERS | {", entry)
    project.configure("small", algorithms=["lofa", "dart", "mine"])
    assert project.rerun(TABLE)[0] == cells(["mine"])


def test_what_is_removed_reruns_no_cell_and_reaches_no_table(project):
    project.configure("small", algorithms=["dart"], seeds=[1])
    assert project.rerun(TABLE)[0] == set()
    assert set(project.cell_times()) == cells()
    assert pd.read_csv(project / TABLE)[["algorithm", "seed"]].values.tolist() == [["dart", 1]]
    assert set(pd.read_csv(project / "results/small/reward.csv").algorithm) == {"dart"}


@pytest.mark.parametrize("change", [{"probability": 0.3}, {"directed": True}])
def test_probability_and_direction_rerun_every_cell_and_no_louvain(project, change):
    project.configure("small", **change)
    assert project.rerun(TABLE) == (cells(), {"network", "greedy", "cell", "tables"})
    assert f"because the setting `{next(iter(change))}` changed" in project.said


def test_a_deleted_cell_returns_with_the_same_bytes(project):
    before = project.contents()
    (project / "results/small/runs/dart/k2/T500/seed1.npz").unlink()
    written, rules = project.rerun("small")
    assert written == {"dart/k2/T500/seed1"}
    assert {"tables", "claims", "draw"} <= rules
    assert project.contents() == before


def test_a_file_swapped_for_an_older_one_reruns_what_uses_it(project):
    for name, text, rule in [
        ("src/lofa/experiment/greedy.py", "CHANGED = True\n", "greedy"),
        ("my graph.txt", "Valjean Newcomer\n", "cell"),
    ]:
        project.edit(name, new=text)
        os.utime(project / name, (0, 0))
        assert rule in project.rerun(TABLE)[1]


def test_a_config_whose_name_cannot_be_a_target_is_named_and_harms_no_other(project):
    project.configure("my study")
    output = project.snakemake("small")
    assert "my study.yaml is ignored" in output
    assert "no cell had to run" in output


@pytest.mark.parametrize("target", ["figures/", "figures"])
def test_the_main_target_plans_every_cell_of_the_paper_although_the_folder_exists(finished, target):
    assert re.search(r"^cell +450$", finished.snakemake("--dry-run", target), re.M)
