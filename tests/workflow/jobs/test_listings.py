"""What counts when a job lists a folder."""

import pytest

from lofa_workflow.jobs.listings import listing

FILES = [
    "a.txt",
    ".git/b.txt",
    ".venv/lib/site-packages/c.txt",
    "results/priors/d.txt",
    "results/pilot/made.txt",
    "results/s/made.txt",
    "results/s/made.txt.recipe.json",
]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("**/*.txt", ["a.txt", "results/priors/d.txt"]),
        (".git/*", [".git/b.txt"]),
        ("results/s/*", []),
        ("results/pilot/*", ["results/pilot/made.txt"]),
    ],
)
def test_files_that_come_as_a_run_goes_are_left_out(tmp_path, monkeypatch, pattern, expected):
    monkeypatch.chdir(tmp_path)
    for file in FILES:
        (tmp_path / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / file).touch()
    assert listing("s", lambda name: name.endswith("made.txt"), pattern) == expected
