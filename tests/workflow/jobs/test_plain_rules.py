"""A user's plain rules run the same jobs under our Snakefile as under a bare one.

LOFA_TEST_SEQUENCES and LOFA_TEST_STEPS make the random test longer.
"""

import os
import random
import shutil

import pytest
from project import ROOT, Project

SEQUENCES = int(os.environ.get("LOFA_TEST_SEQUENCES", 1))
STEPS = int(os.environ.get("LOFA_TEST_STEPS", 3))
# Some of the names are also ours: two variables, a study, and the path of a table.
RULES = """
import sys
results, targets = "results/merged/runs.csv", ["a", "b", "c"][:PARTS]

onstart:
    shell("echo onstart >> ran")

rule part:
    input: "raw/{name}.txt"
    output: temp("parts/{name}.txt")
    params: lines=LINES
    shell: "head -n {params.lines} {input} > {output}; echo part {wildcards.name} >> ran"

rule merge:
    input: expand("parts/{name}.txt", name=targets)
    output: results
    shell: "cat {input} > {output}; echo merge >> ran # REMARK"

rule plots:
    input: results
    output: directory("results/plots")
    params: n=config.get("number", 0)
    shell: "mkdir {output}; echo plots >> ran"

rule tuned:
    input: "raw/a.txt"
    output: "results/demo/dotless"
    run:
        Path(output[0]).write_text("WORD")
        with open("ran", "a") as file:
            has_its_own_process = "--target-jobs" in sys.argv
            print("tuned", has_its_own_process, file=file)
"""
BARE = "rule first:\n    input: []\n"  # Snakemake treats the first rule as a special one
CHOICES = {"PARTS": "123", "LINES": "12", "REMARK": "xy", "WORD": "vw"}
RULE_NAMES = ["merge", "plots", "tuned"]
PATHS = ["results/merged/runs.csv", "results/plots", "results/demo/dotless"]
CHANGES = [*CHOICES, "edit", "edit", "touch", "delete", "metadata", "nothing"]


class Twins:
    def __init__(self, parent):
        self.ours, self.bare = Project(parent / "ours"), Project(parent / "bare")
        for name in ("workflow", "profiles", "config"):
            shutil.copytree(ROOT / name, self.ours / name)
        self.state = {name: values[0] for name, values in CHOICES.items()}
        for project in (self.ours, self.bare):
            (project / "raw").mkdir(parents=True)
            for name in "abc":
                (project / f"raw/{name}.txt").write_text("1\n2\n")

    def change(self, rng):
        kind, raw, path = rng.choice(CHANGES), f"raw/{rng.choice('abc')}.txt", rng.choice(PATHS)
        if kind in CHOICES:
            self.state[kind] = rng.choice(CHOICES[kind].replace(self.state[kind], ""))
        for project in (self.ours, self.bare):
            if kind == "edit":
                project.edit(raw, new="more\n")
            elif kind == "touch":
                (project / raw).touch()
            elif kind == "delete" and (project / path).is_file():
                (project / path).unlink()
            elif kind in ("delete", "metadata"):
                shutil.rmtree(project / (path if kind == "delete" else ".snakemake"), True)
        return kind

    def run(self, *words):
        """Return the exit status and the jobs that ran, once both folders agree on them."""
        rules, outcomes = RULES, []
        for name, value in self.state.items():
            rules = rules.replace(name, value)
        for project, head in ((self.ours, (ROOT / "Snakefile").read_text()), (self.bare, BARE)):
            (project / "Snakefile").write_text(head + rules)
            (project / "ran").write_text("")
            status, said = project.run_warm(["--cores", 2, *words])
            outcomes.append((status, sorted((project / "ran").read_text().splitlines())))
            project.said = said
        assert outcomes[0] == outcomes[1], (words, self.ours.said, self.bare.said)
        assert "Traceback" not in self.ours.said
        assert "Up to date" not in self.ours.said  # only a recipe can tell
        return outcomes[0]


def flags(rng):
    one = rng.choice([*RULE_NAMES, *PATHS])
    return rng.choice(
        [
            *[[]] * 5,
            ["--force"],
            ["--forceall"],
            ["--forcerun", one],
            ["--forcerun", "part"],
            ["--until", one],
            ["--omit-from", one],
            ["--touch"],
            ["--dry-run"],
            ["--rerun-triggers", rng.choice(["mtime", "params", "code", "input"])],
            ["--config", f"number={rng.randrange(2)}"],
        ]
    )


@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_any_sequence_of_edits_and_flags_runs_the_same_jobs(seed, tmp_path):
    rng, twins = random.Random(seed), Twins(tmp_path)
    everything = ["merge", "onstart", "part a", "plots", "tuned True"]
    assert twins.run("tuned", "results/plots") == (0, everything)
    for _ in range(STEPS):
        changes = [twins.change(rng) for _ in range(rng.randint(1, 3))]
        words = [*rng.sample([*RULE_NAMES, *PATHS], rng.randint(1, 3)), *flags(rng)]
        print(changes, words, twins.run(*words))
