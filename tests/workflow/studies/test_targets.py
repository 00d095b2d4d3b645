"""What each word of a command line means, where no rule of Snakemake's answers to it."""

import re

import pytest
from project import Project

from lofa.errors import LofaError
from lofa_workflow.studies import results
from lofa_workflow.studies.checks import check_study
from lofa_workflow.studies.targets import IMPLIED, Asked, Targets

CELL = "results/mine/runs/lofa/k2/T500/seed0.npz"
RULES = ["mine", "cell", "verify", "own"]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    studies = {name: {"community": None} for name in ["mine", "verify", "cell", "own"]}
    return Project.create(tmp_path_factory.mktemp("base"), **studies)


@pytest.fixture
def targets(checkout, monkeypatch):
    monkeypatch.chdir(checkout.root)
    results.begin_run(check_study)
    is_made = {"results/mine/runs/plots", "results/plots"}.__contains__
    return Targets(Asked(), RULES, ["cell"], is_made, results.CELL.fullmatch)


@pytest.mark.parametrize("word", ["own", "results/plots/", "results/mine/runs/plots", "top.txt"])
def test_a_users_own_word_stays(targets, word):
    assert targets.spelled_out(word, True) == [word]
    assert not targets.asked.implied_studies


@pytest.mark.parametrize("word", ["figures/mine/", "./figures/mine", "verify", "cell"])
def test_a_study_is_known_by_its_figures_and_before_a_rule_of_ours(targets, word):
    assert targets.spelled_out(word, True) == [IMPLIED]
    assert targets.asked.implied_studies == [word.strip("/").rpartition("/")[2]]


def test_a_flag_names_the_rule(targets):
    assert targets.spelled_out("cell", False) == ["cell"]


def test_an_absolute_path_may_lead_through_a_link(targets, checkout, tmp_path):
    (tmp_path / "link").symlink_to(checkout.root)
    assert targets.spelled_out(f"{tmp_path}/link/{CELL}", True) == [CELL, IMPLIED]
    assert targets.asked.yardsticks() == ["results/mine/greedy/k2.npz"]


@pytest.mark.parametrize(
    ("folder", "cells"),
    [("results/mine/", 4), ("results/mine/runs", 4), ("results/mine/runs/lofa/k2/T500/", 2)],
)
def test_a_folder_has_the_grids_cells_below_it(targets, folder, cells):
    *paths, last = targets.spelled_out(folder, True)
    assert (len(paths), paths[0], last) == (cells, CELL, IMPLIED)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("mien", "mien is no study, and no rule makes it. Did you mean 'mine'?"),
        ("config/mine.yaml", "Did you mean 'mine'?"),
        ("figures/mien/", "Did you mean 'mine'?"),
        ("results/mien/runs/lofa", "Did you mean 'mine'?"),
        ("xyzzy", "The studies are ablation, "),
        ("results/mine/runs/lofa/k3/", "Below results/mine/runs/lofa/ it has k2."),
        ("results/mine/runs/lfoa/k2", "Below results/mine/runs/ it has lofa and dart."),
        ("results/mine/other/runs/lofa", "Below results/mine/ it has runs."),
    ],
)
def test_a_near_miss_gets_one_line_with_what_there_is(targets, word, message):
    with pytest.raises(LofaError, match=re.escape(message)):
        targets.spelled_out(word, True)


def test_a_study_named_like_our_target_runs_in_its_place_and_a_dry_run_is_short(checkout):
    said = checkout.snakemake("--dry-run", "verify", "demo")
    assert "Study verify: all 4 cells would run" in said
    assert "Study paper" not in said
    assert len(said.splitlines()) <= 28


def test_config_changes_no_study(checkout):
    said = checkout.snakemake("-n", "mine", "--config", "seeds=3", status=1)
    assert "set seeds in config/<study>.yaml" in said
