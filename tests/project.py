"""A scratch copy of the repository, in which tests run the real Snakemake."""

import json
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

import networkx as nx
import yaml

from lofa.environments import compiled
from lofa_extras.cli.bundled import PARTS

ROOT = Path(__file__).resolve().parents[1]
SMALL = {
    "graph": {"file": "my graph.txt"},
    "community": {"containing": "Valjean"},
    "directed": False,
    "probability": 0.2,
    "algorithms": ["lofa", "dart"],
    "k": [2],
    "horizons": [500],
    "seeds": 2,
}


def environment():
    unwanted = ("PYTHONDONTWRITEBYTECODE", "PYTEST_CURRENT_TEST")
    return {name: value for name, value in os.environ.items() if name not in unwanted}


USUAL_ENVIRONMENT = environment()


@cache
def warm_snakemake():
    command = [sys.executable, "-P", ROOT / "tests/warm_snakemake.py"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=USUAL_ENVIRONMENT, text=True, **pipes)


class Project:
    def __init__(self, root):
        self.root, self.python_path = root, []

    @classmethod
    def create(cls, parent, **studies):
        compiled.ensure_current()
        project = cls(parent / "a checkout with spaces")
        project.root.mkdir()
        for name in (*PARTS, "src", "setup.py", "pyproject.toml", "README.md", "LICENSE"):
            if name != "reference":
                copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copy2
                copy(ROOT / name, project / name)
        nx.write_edgelist(nx.les_miserables_graph(), project / "my graph.txt", data=False)
        for study, changes in studies.items():
            project.configure(study, **changes)
        return project

    @classmethod
    def stored(cls, name, folder):
        """Unpack a folder that a release wrote."""
        with tarfile.open(ROOT / f"tests/stored/{name}.tar.gz") as archive:
            archive.extractall(folder, filter="data")
        return cls(folder)

    def copy(self, parent):
        copy = Project(shutil.copytree(self.root, parent / self.root.name))
        copy.python_path = self.python_path
        return copy

    def __truediv__(self, name):
        return self.root / name

    def configure(self, study, **changes):
        (self / f"config/{study}.yaml").write_text(yaml.safe_dump(SMALL | changes))

    def edit(self, name, old="", new="CHANGED = True\n"):
        text = (self / name).read_text()
        assert old in text
        (self / name).write_text(text.replace(old, new, 1) if old else text + new)

    def search_path(self):
        source = self / "src" if (self / "src").is_dir() else ROOT / "src"
        return ":".join([str(source), *self.python_path])

    def start(self, *arguments, **options):
        usual = {"cwd": self.root, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        usual["env"] = environment() | {"PYTHONPATH": self.search_path()}
        command = [sys.executable, "-m", *map(str, arguments)]
        return subprocess.Popen(command, **usual | {"text": True} | options)

    def run(self, *arguments, status=0, traceback=False, **options):
        if arguments[0] == "snakemake" and not options and environment() == USUAL_ENVIRONMENT:
            code, output = self.run_warm(arguments[1:])
        else:
            process = self.start(*arguments, **options)
            output, code = process.communicate()[0], process.returncode
        assert code == status, output
        assert ("Traceback" in output) == traceback, output
        return output

    def run_warm(self, arguments):
        with tempfile.NamedTemporaryFile("r", encoding="utf-8") as output:
            call = {"cwd": self.root, "path": self.search_path(), "output": output.name}
            call["arguments"] = list(map(str, arguments))
            print(json.dumps(call, default=str), file=warm_snakemake().stdin, flush=True)
            return int(warm_snakemake().stdout.readline()), output.read()

    def snakemake(self, *arguments, **options):
        return self.run("snakemake", "--cores", 2, *arguments, **options)

    def rerun(self, *targets):
        """Run Snakemake. Return the cells that it wrote, and the rules that it ran."""
        before = self.cell_times()
        self.said = self.snakemake(*targets)
        rules = set(re.findall(r"Finished jobid: \d+ \(Rule: (\S+)\)", self.full_log()))
        return {cell for cell, time in self.cell_times().items() if before.get(cell) != time}, rules

    def full_log(self):
        return max(self.root.glob(".snakemake/log/*.log")).read_text()

    def cell_times(self):
        return {
            "/".join(path.with_suffix("").parts[-4:]): path.stat().st_mtime_ns
            for path in self.root.glob("results/*/runs/**/seed*.npz")
        }

    def contents(self):
        """Return the bytes of every cell, table and figure."""
        paths = (path for top in ("results", "figures") for path in (self / top).rglob("*.*"))
        kept = (path for path in paths if path.suffix not in (".json", ".html"))
        return {str(path.relative_to(self.root)): path.read_bytes() for path in kept}


def imported_modules(module):
    """Return those of our modules that a new Python holds once it has imported this one."""
    code = f"import sys, {module}; print(*sys.modules)"
    names = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    return {name for name in names if name.startswith("lofa")}
