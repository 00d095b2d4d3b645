"""The paper's chain stands alone: it neither needs the extras, nor reruns when they change."""

import json
import shutil

import pytest
from project import Project


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """The demo stands in for the paper, with a community as the paper has."""
    project = Project.create(tmp_path_factory.mktemp("bare"))
    demo = (project / "config/demo.yaml").read_text().replace("seeds: 3", "seeds: 2")
    (project / "config/paper.yaml").write_text(demo + "community: {containing: Valjean}\n")
    shutil.rmtree(project / "src/lofa_extras")
    # Otherwise Python would find the package that is installed beside the tests.
    (project / "src/lofa_extras.py").write_text("raise SystemExit('the extras were imported')")
    return project


def test_the_study_tuned_which_verify_reads_needs_no_extras(bare):
    bare.edit("config/tuned.yaml", "seeds: 20", "seeds: 2")
    tables = (f"results/tuned/{name}" for name in ("regret.tex", "head_to_head.csv", "claims.csv"))
    assert "all 36 cells ran" in bare.snakemake(*tables)


def test_figures_one_cell_and_verify_run(bare):
    assert "all 36 cells ran" in bare.snakemake("figures/")
    assert "regret against offline greedy" in bare.snakemake(
        "results/paper/runs/dart/k2/T70/seed9.npz"
    )
    bare.snakemake("renew_reference")
    assert "IDENTICAL: 36 checked" in bare.snakemake("verify")
    recipes = [json.loads(path.read_bytes()) for path in bare.root.glob("results/**/*.recipe.json")]
    assert len(recipes) > 36
    assert {name.partition("/")[0] for each in recipes for name in each["code"]} == {
        "..",  # setup.py
        "lofa",
        "lofa_workflow",
    }
