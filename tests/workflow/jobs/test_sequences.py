"""After any sequence of changes, a run gives what a run from nothing gives, and no more reruns.

LOFA_TEST_SEQUENCES and LOFA_TEST_STEPS make the test longer.
"""

import os
import random
import shutil
import time
from itertools import product

import pytest
from project import ROOT, Project

SEQUENCES = int(os.environ.get("LOFA_TEST_SEQUENCES", 2))
STEPS = int(os.environ.get("LOFA_TEST_STEPS", 2))
# What a user can edit, and the values that it takes. All of a kind are equally long.
CHOICES = {
    "learner": [3, 5, 7],
    "helper": [0, 1, 2],
    "data": [0, 1, 2],
    "task": [0.5, 0.7, 0.9],
    "graph": ["b", "c", "d"],
    "factor": [1, 2, 3],  # in a file that one of our own learners is edited to read
    "listed": [1, 2, 3],  # how many files lie in a folder that a learner lists
    "reader": ["etcg", "mine"],  # the learner that lists it
    "folder": [
        "data",
        "resources",
        "results",
        "results/s",
        "figures",
        "logs",
    ],  # that has all these
    "made": [False, True],  # whether plain rules make the graph and the learner's data
    "probability": [0.3, 0.5, 0.7],
    "seeds": [1, 2],
    "comment": ["one", "two"],
    "library": [0, 1, 2],  # an installed package, with its version
    "optional": ["", "ARM = 1", "ARM = 2"],  # one that may be missing, and has no version
    "params": [False, True],  # a value in the rule `cell`
    "run": [False, True],  # a constant that the `run:` block of the rule `network` uses
}
OTHER_CHANGES = ["cell", "restore", "times", *["metadata"] * 3]
FILES = {
    "mine.py": '''"""{comment}"""
import os
from importlib import import_module
from pathlib import Path
from acme import solver
from lofa import Batch
try:
    from fast import ARM
except ImportError:
    ARM = 0

def mine(n, k, horizon, rng):  # {comment}
    yield Batch([[solver.ARM], [ARM]])
    yield Batch([[import_module("helper").ARM]], repeats={learner})
    yield Batch([[0]], repeats=len(os.listdir("{folder}/own/drop")) if "{reader}" == "mine" else 1)
    return [int(Path("{folder}/own/arm.txt").read_text())]
''',
    "helper.py": "ARM = {helper}  # {comment}\n",
    "site-packages/acme/solver.py": "ARM = {library}\n",
    "site-packages/acme-1.dist-info/METADATA": "Name: acme\nVersion: 1.{library}\n",
    "site-packages/acme-1.dist-info/RECORD": "acme/solver.py,,\n",
    "site-packages/fast.py": "{optional}",
    "{folder}/own/factor.txt": "{factor}",
    "shop.py": """from lofa import Task
P = [0.1, 0.3, {task}]  # {comment}
def shelf():
    mean = lambda chosen: max(P[item] for item in chosen)
    return Task(range(3), lambda chosen, rng: float(rng.random() < mean(chosen)), expected=mean)
""",
    "config/s.yaml": """# {comment}
variants:
  net: {{graph: {{file: {folder}/own/edges.txt}}, probability: {probability}}}
  shop: {{task: "shop.py:shelf"}}
algorithms: [etcg, {{use: "mine.py:mine", depends_on: {declared}}}]
k: [1]
horizons: [40]
seeds: {seeds}
""",
}
MADE = {"arm.txt": "{data}\n", "edges.txt": "a {graph}\nb c\nc d\n"}
PLAIN_RULE = """
rule own:
    input: "raw/{{name}}"
    output: "{folder}/own/{{name,(arm|edges).txt}}"
    shell: "cp {{input}} {{output}}"
"""
ETCG = "src/lofa/learners/etcg.py"
READING = """
    import glob
    listed = len(glob.glob("{folder}/own/drop/*")) if "{reader}" == "etcg" else 1
    plays_factor = (listed + int(open("{folder}/own/factor.txt").read())) / 3
    repeats ="""
RULES = "workflow/rules/paper.smk"
RULE_EDITS = {
    "options=cell_options,": "options=cell_options,  # {comment}\n        shuffle={params},",
    'write_cell", input.network, output[0], log=log, **params.options)': (
        'write_cell", input.network, output[0], log=log,\n'
        '            **params.options | {{"shuffle": params.shuffle}})  # {comment}'
    ),
    "rule network:": "DIRECTED = {run}\n\n\nrule network:",
    'params.options | {"k":': 'params.options | {{"directed": DIRECTED, "k":',
}
# What each cell depends on, by its variant and by its learner.
DEPENDS = {"net": ["graph", "probability", "run", "made"], "shop": ["task"]}
DEPENDS |= {
    "etcg": ["factor"],
    "mine": ["learner", "helper", "data", "library", "optional", "made"],
}


class Folder:
    def __init__(self, root, state):
        self.project, self.state = Project(root), dict(state)
        self.project.python_path = [str(root / "site-packages")]
        for name in ("workflow", "profiles", "src"):
            shutil.copytree(ROOT / name, root / name)
        shutil.copy(ROOT / "setup.py", root)
        self.write()

    def write(self):
        """An edit keeps the file's size and time, as a swap with `cp -p` may."""
        own, made = f"{self.state['folder']}/own", self.state["made"]
        values = self.state | {"declared": [f"{own}/arm.txt"] * made}
        templates = FILES | {f"{own}/{name}": MADE[name] for name in MADE if not made}
        templates |= {f"{own}/drop/{n}": "x" * (n < self.state["listed"]) for n in range(3)}
        texts = {name.format(**values): text.format(**values) for name, text in templates.items()}
        texts["Snakefile"] = (ROOT / "Snakefile").read_text() + PLAIN_RULE.format(**values) * made
        reading = READING.format(**values)
        texts[ETCG] = (ROOT / ETCG).read_text().replace("\n    repeats =", reading)
        assert reading in texts[ETCG]
        texts[RULES] = (ROOT / RULES).read_text()
        for old, new in RULE_EDITS.items():
            assert old in texts[RULES]
            texts[RULES] = texts[RULES].replace(old, new.format(**self.state))
        for name, text in texts.items():
            (self.project / name).parent.mkdir(parents=True, exist_ok=True)
            (self.project / name).write_text(text)
            os.utime(self.project / name, (10**9, 10**9))
            if not text:
                (self.project / name).unlink()
        for cache in self.project.root.glob("site-packages/**/__pycache__"):
            shutil.rmtree(cache)  # as an installer does

    def run(self, target):
        """Snakemake judges a plain rule by its files' times, so those must tell the truth."""
        (self.project / "raw").mkdir(exist_ok=True)
        for name, template in MADE.items():
            raw, made = (
                self.project / f"raw/{name}",
                self.project / self.state["folder"] / "own" / name,
            )
            raw.write_text(template.format(**self.state))
            if self.state["made"] and made.exists():
                made.touch()  # so it is newer than the cells
                later = -10 if made.read_text() == raw.read_text() else 0.01
                os.utime(raw, (made.stat().st_mtime + later,) * 2)
        return self.project.snakemake(target)

    def cells(self):
        """Return the path of each cell of the grid, with the values that it depends on."""
        return {
            f"results/s/{variant}/runs/{learner}/k1/T40/seed{seed}.npz": [
                *(self.state[name] for name in ["params", "folder", "reader"]),
                *(self.state[name] for name in DEPENDS[variant] + DEPENDS[learner]),
                self.state["reader"] == learner and self.state["listed"],
            ]
            for variant, learner, seed in product(
                ["net", "shop"], ["etcg", "mine"], range(self.state["seeds"])
            )
        }

    def identities(self):
        """A cell that is written again is a new file."""
        return {path: (self.project / path).stat().st_ctime_ns for path in self.existing()}

    def existing(self):
        return [path for path in self.cells() if (self.project / path).exists()]

    def change(self, rng, earlier_tables):
        root = self.project.root
        kind = rng.choice([*CHOICES, *OTHER_CHANGES])
        if kind in CHOICES:
            self.state[kind] = rng.choice([v for v in CHOICES[kind] if v != self.state[kind]])
            self.write()
        elif kind == "cell":
            (root / rng.choice(list(self.cells()))).unlink(missing_ok=True)
        elif kind == "metadata":
            shutil.rmtree(root / ".snakemake", ignore_errors=True)
        elif kind == "restore":
            for name, content in rng.choice(earlier_tables).items():
                (root / name).write_bytes(content)
        else:
            for path in sorted(root.rglob("*.*")):
                os.utime(path, (shifted := time.time() + rng.uniform(-1e6, 1e4), shifted))
        return kind


@pytest.mark.parametrize("seed", range(SEQUENCES))
def test_any_sequence_of_changes(seed, tmp_path):
    rng = random.Random(seed)
    folder = Folder(tmp_path / "kept", {name: rng.choice(each) for name, each in CHOICES.items()})
    target = "s" if seed % 10 == 1 else "results/s/runs.csv"
    folder.run(target)
    made, tables, story = folder.cells(), [], []
    from_nothing = {repr(folder.state): folder.project.contents()}
    for step in range(STEPS):
        contents, last = folder.project.contents(), folder.cells()
        ours = [name for name in contents if "/own/" not in name and not name.endswith(".npz")]
        tables.append({name: contents[name] for name in ours})
        story.append([folder.change(rng, tables) for _ in range(rng.randint(1, 3))])
        before = folder.identities()
        said = folder.run(target)

        if (key := repr(folder.state)) not in from_nothing:
            fresh = Folder(tmp_path / f"fresh{step}", folder.state)
            fresh.run(target)
            from_nothing[key] = fresh.project.contents()
        contents = folder.project.contents()
        assert not [name for name, want in from_nothing[key].items() if contents[name] != want], (
            story
        )
        for path, now in folder.cells().items():
            twin = path[: -len("0.npz")] + "0.npz"  # it shows what changed in this very step
            if path in before and made[path] == now == last[twin]:
                assert folder.identities()[path] == before[path], (path, story, said)
        made |= folder.cells()
    print(story)
