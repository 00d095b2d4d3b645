"""Snakemake's usual ways to run a workflow from somewhere else."""

import re

import pandas as pd
import pytest
from project import ROOT, Project

TINY = "extends: demo\nalgorithms: [lofa]\nk: [2]\nhorizons: [200]\nseeds: {}\n"


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    project = Project.create(tmp_path_factory.mktemp("checkout"))
    project.edit("config/demo.yaml", "k: [2, 4]", "k: [2]")
    project.edit("config/demo.yaml", "seeds: 3", "seeds: 1")
    yield project
    assert not {"results", "figures", "logs"} & {path.name for path in project.root.iterdir()}


def test_directory_takes_the_results_of_a_shipped_study(checkout, tmp_path):
    said = checkout.snakemake("--directory", tmp_path / "else where", "demo")
    assert "all 9 cells ran" in said
    assert (tmp_path / "else where/figures/demo/regret_k2.png").is_file()
    assert (tmp_path / "else where/results/demo/overview.html").is_file()


def test_snakefile_works_from_another_folder_whose_study_comes_first(checkout, tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/demo.yaml").write_text(TINY.format(2))
    said = checkout.snakemake("--snakefile", checkout / "Snakefile", "demo", cwd=tmp_path)
    assert "all 2 cells ran" in said
    assert (tmp_path / "figures/demo/regret_k2.png").is_file()


@pytest.mark.parametrize(
    ("prefix", "use", "target"),
    [("", "", "demo"), ("sub/", " as lofa_*", "sub/results/demo/runs.csv")],
    ids=["plain", "renamed and prefixed"],
)
def test_the_workflow_is_a_module_of_another(checkout, tmp_path, prefix, use, target):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/demo.yaml").write_text(TINY.format(1))
    (tmp_path / "Snakefile").write_text(
        f"module lofa:\n    snakefile: {str(checkout / 'Snakefile')!r}\n"
        + f"    prefix: {prefix!r}\n" * bool(prefix)
        + f"use rule * from lofa{use}\n"
        + f"rule mine:\n    input: '{prefix}results/demo/runs.csv'\n    output: 'mine.csv'\n"
        + "    shell: 'cp {input} {output}'\n"
    )
    checkout.snakemake("mine", target, cwd=tmp_path)
    assert pd.read_csv(tmp_path / "mine.csv").horizon.tolist() == [200]
    assert (tmp_path / "figures/demo/regret_k2.png").is_file() == (target == "demo")


def test_the_rules_of_the_docs_run(tmp_path):
    page = (ROOT / "docs/your-rule.md").read_text()
    project = Project.create(tmp_path, s={"community": None, "graph": {"file": "friends.csv"}})
    project.edit("Snakefile", new="".join(re.findall(r"```snakemake(.*?)```", page, re.S)))
    (project / "worst.py").write_text(re.search(r"```python(.*?)```", page, re.S)[1])
    (project / "raw.csv").write_text("# friends\nsource,target\na,b\nb,c\nc,d\n")
    tables = "results/s/best.csv", "results/s/worst.csv"
    assert f"Made: {tables[0]}" in project.snakemake(*tables)
    project.edit("worst.py", "nlargest(rows", "nlargest(rows - 3")
    assert project.rerun(*tables) == (set(), {"worst"})
    assert [len(pd.read_csv(project / table)) for table in tables] == [4, 2]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cell", 'two rules call recipe("cell")'),
        ("mien", 'recipe("mien") names no rule'),
        ("mine", "the rule mine has a recipe, so it needs a `log:`"),
    ],
)
def test_a_slip_in_a_new_rule_gets_one_line(tmp_path, name, message):
    project = Project.create(tmp_path)
    rule = f"\nrule mine:\n    input: recipe({name!r})\n    output: 'x'\n    run: pass\n"
    project.edit("workflow/rules/extras.smk", new=rule)
    assert message in project.snakemake("-n", "x", status=1).splitlines()[-1]
