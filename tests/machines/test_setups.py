"""Starting on a machine as its owner has set it up: git, PYTHONPATH, the compiler and Slurm."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest
import yaml
from project import ROOT

from lofa.libraries import LEAST_VERSIONS

BROKEN = "raise ImportError('built for another Python')"


def call(*command, cwd=None, **variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a git checkout")
def test_autocrlf_changes_no_file(tmp_path):
    for setting in ("true", "false"):
        git = ["git", "-c", f"core.autocrlf={setting}"]
        assert (
            call(*git, "checkout-index", "-a", f"--prefix={tmp_path}/{setting}/", cwd=ROOT)[0] == 0
        )
    assert call("diff", "-rq", "true", "false", cwd=tmp_path) == (0, "")
    assert "give a command" in call(tmp_path / "true/run")[1]


@pytest.fixture
def checkout(tmp_path):
    """As much of a new clone as `./run` reads."""
    (tmp_path / "a clone").mkdir()
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path / "a clone")
    return tmp_path / "a clone"


def test_run_prefers_its_own_packages_and_keeps_the_users(checkout, tmp_path):
    (checkout / ".venv/lib/python3.11").mkdir(parents=True)
    (checkout / ".venv/lib/python3.11/site-packages").symlink_to(sysconfig.get_path("purelib"))
    _, checksum = call("sh", "-c", "cat requirements.lock pyproject.toml | cksum", cwd=checkout)
    write(checkout / ".venv/installed", f"{checksum.strip()} {checkout}\nworkflow,dev\n")
    write(tmp_path / "own/mine/__init__.py", "print('mine')")
    write(tmp_path / "cluster module/numpy/__init__.py", BROKEN)

    both = f"{tmp_path}/own:{tmp_path}/cluster module"
    python = [sys.executable, "-c", "import numpy, mine"]
    assert call(checkout / "run", *python, PYTHONPATH=both) == (0, "mine\n")
    own = f"{tmp_path}/own"
    assert call(checkout / "run", "printenv", "PYTHONPATH", PYTHONPATH=own) == (0, f"{own}\n")


@pytest.mark.parametrize(
    ("command", "library", "code", "fault"),
    [
        ("lofa", "numpy", BROKEN, "cannot import"),
        ("lofa", "numpy", "__version__ = '1.26.4'", "1.26.4, where lofa needs 2.0"),
        ("snakemake", "seaborn", "__version__ = '0.11.2'", "where lofa needs 0.13"),
    ],
)
def test_without_run_a_foreign_library_is_named(command, library, code, fault, tmp_path):
    write(tmp_path / f"site/{library}/__init__.py", code)
    arguments = {"lofa": ["info", "karate"], "snakemake": ["-n", "-s", ROOT / "Snakefile", "demo"]}
    python = [sys.executable, "-m", command, *arguments[command]]
    status, said = call(*python, cwd=tmp_path, PYTHONPATH=tmp_path / "site")
    assert status == 1 and "Traceback" not in said
    assert re.search(f"lofa: PYTHONPATH leads to the {library} in .*site, .*{fault}", said)


def test_the_least_versions_are_those_of_pyproject():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    for name, (major, minor) in LEAST_VERSIONS.items():
        assert f"{name}>={major}.{minor}" in needed


@pytest.mark.parametrize(
    ("compilers", "headers", "advice"),
    [
        ([], True, r"needs a C compiler.* Run: sudo dnf install gcc python3\.\d+-devel"),
        (["clang"], True, "gcc does not work, but clang does. Run: export CC=clang"),
        (["gcc"], False, r"has no Python.h. Run: sudo dnf install gcc python3\.\d+-devel"),
    ],
)
def test_run_names_a_missing_build_tool_before_it_installs(
    checkout, tmp_path, compilers, headers, advice
):
    tools = tmp_path / "bin"
    for name in ["dnf", *compilers]:
        write(tools / name, "#!/bin/sh\n").chmod(0o755)
    for name in ("bash", "cat", "cksum", "dirname", "head"):
        (tools / name).symlink_to(shutil.which(name))
    python = Path(sys.executable)
    if not headers:
        script = f'#!/bin/sh\ncase "$2" in *include*) echo /none ;; *) "{python}" "$@" ;; esac\n'
        python = write(tools / "python", script)
        python.chmod(0o755)
    status, said = call(checkout / "run", "lofa", "--help", PATH=tools, PYTHON=python, CC="gcc")
    assert status == 1 and re.fullmatch(f"run: .*{advice}\n", said)
    assert not (checkout / ".venv").exists()


def test_no_slurm_job_asks_for_more_than_half_an_hour():
    profile = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text("utf-8"))
    assert set(profile["groups"]) <= set(profile["set-resources"])  # or a site's default counts
    for rule, resources in profile["set-resources"].items():
        jobs = profile["group-components"].get(profile["groups"].get(rule), 1)
        assert jobs * resources["runtime"] <= 30, rule
