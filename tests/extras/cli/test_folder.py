"""A folder that an older `lofa workflow` wrote is renewed, and nothing of the user's is lost."""

import re
import shlex

import pytest
from hypothesis import given
from hypothesis import strategies as st
from project import Project

from lofa import LofaError
from lofa_extras.cli import folder
from lofa_extras.cli.bundled import contents

RULE = "\n\nrule mine:\n    output: 'mine.txt'\n    shell: 'echo mine > {output}'\n"


@pytest.fixture(params=["v1", "v2", "v3", "v4"])
def released(tmp_path, request):
    return Project.stored(f"{request.param}/workflow-folder", tmp_path / "old folder")


def test_the_first_releases_manifest_describes_its_folder(tmp_path):
    first = Project.stored("v1/workflow-folder", tmp_path)
    assert folder.manifest(contents(first.root)) == folder.FIRST_RELEASE.read_bytes()


def test_an_old_folder_names_one_command_and_runs_after_it(released):
    own = {
        "mine.py": "from lofa import Batch\ndef mine(*_):\n    yield Batch([[0]])\n    return [0]",
        "config/own.yaml": "extends: demo\nalgorithms: ['mine.py:mine']\nk: [1]\nseeds: 1\n",
        "results/earlier/runs.csv": "kept",
    }
    for name, text in own.items():
        (released / name).parent.mkdir(parents=True, exist_ok=True)
        (released / name).write_text(text)
    released.edit("config/paper.yaml", "seeds: 10", "seeds: 11")
    released.edit("Snakefile", new=RULE)
    released.edit("profiles/slurm/config.yaml", "jobs: 50", "jobs: 7")
    own |= {name: (released / name).read_text() for name in ["config/paper.yaml"]}

    command = shlex.split(released.snakemake("own", status=1).splitlines()[-1])
    assert command == ["lofa", "workflow", "--update", "."]
    released.run(*command)
    assert "all 3 cells ran" in released.snakemake("own", "mine")
    assert (released / "mine.txt").read_text() == "mine\n"
    assert "jobs: 7" in (released / "profiles/slurm/config.yaml").read_text()
    assert {name: (released / name).read_text() for name in own} == own
    assert folder.update_workflow(released.root) == []


def test_an_untouched_old_folder_becomes_a_new_one(released):
    assert folder.update_workflow(released.root) == []
    assert contents(released.root) == contents()


@pytest.mark.parametrize("released", ["v1", "v2"], indirect=True)
def test_an_edit_of_a_rule_file_that_is_gone_is_kept(released):
    rules = released / "workflow/rules/simulate.smk"
    rules.write_text(edited := rules.read_text().replace('"{', '"nice {'))
    assert "nice" in edited
    (note,) = folder.update_workflow(released.root)
    assert f"Redo your edits from {rules}.yours" in note
    assert (released / f"{rules}.yours").read_text() == edited
    assert not rules.exists()


def test_an_edit_that_clashes_with_ours_is_kept_beside_the_new_rule(released):
    rules = released / "workflow/rules/review.smk"
    rules.write_text(edited := re.sub(r"(shell:|write_latex)", r"\1 # mine", rules.read_text()))
    (note,) = folder.update_workflow(released.root)
    assert f"Redo those edits from {rules}.yours" in note
    assert (released / f"{rules}.yours").read_text() == edited
    assert rules.read_bytes() == contents()["workflow/rules/review.smk"]


@pytest.mark.parametrize("damage", ["", "[]", '{"lines": 1}', '{"version": 2, "lines": {}}'])
def test_a_damaged_manifest_changes_nothing(released, damage):
    before = contents(released.root)
    (released / folder.MANIFEST).write_text(damage)
    with pytest.raises(LofaError, match=folder.MANIFEST):
        folder.update_workflow(released.root)
    assert contents(released.root) == before


EDITS = st.sampled_from(["", "", "ours", "theirs", "ours removed", "theirs removed"])


@given(st.lists(EDITS, max_size=8))
def test_edits_of_different_lines_are_both_applied(edits):
    def text(*sides):
        lines = []
        for number, edit in enumerate(edits):
            if not edit.startswith(sides):
                lines.append(f"{number}\n")
            elif "removed" not in edit:
                lines.append(f"{edit} {number}\n")
            lines.append(f"after {number}\n")
        return "".join(lines).encode()

    merged = folder.merge(folder.checksums(text()), text("theirs"), text("ours"))
    assert merged == (text("ours", "theirs"), True)
