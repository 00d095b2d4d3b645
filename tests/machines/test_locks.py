"""The kernel's rebuild and a campaign's save, under the locks of NFS and with no locks at all."""

import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from project import Project

from lofa import Campaign

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs LD_PRELOAD")

SPREAD = ("lofa", "spread", "my graph.txt", "--seeds", "Napoleon", "--probability", 0, "--json")


@pytest.fixture(params=["NFS", "NO_LOCKS"])
def file_system(request, tmp_path, monkeypatch):
    source, library = Path(__file__).with_name("flock.c"), tmp_path / "flock.so"
    flags = ["-shared", "-fPIC", f"-D{request.param}"]
    subprocess.run(["cc", *flags, source, "-o", library], check=True)
    monkeypatch.setenv("LD_PRELOAD", str(library))
    return request.param


def test_two_commands_at_once_rebuild_the_kernel(file_system, tmp_path):
    project = Project.create(tmp_path)
    project.edit("src/lofa/environments/kernel/module.c", new="/* changed */\n")
    # Another Python's name for the kernel, which an import prefers, must not keep the old code.
    binary = next(project.root.rglob("_kernel*.so"))
    binary.rename(binary.with_name(f"_kernel{EXTENSION_SUFFIXES[0]}"))
    said = [each.communicate()[0] for each in [project.start(*SPREAD) for _ in range(2)]]
    assert all('"mean": 1.0' in text for text in said), said
    builds = sum("building the kernel" in text for text in said)
    assert builds == 1 if file_system == "NFS" else builds >= 1
    assert "building" not in project.run(*SPREAD)


def test_a_campaign_is_saved_and_loses_no_round(file_system, tmp_path):
    code = (
        "import lofa; c = lofa.Campaign([1, 2], 'frugal', k=1, horizon=9); c.tell({}); c.save('a')"
    )
    for reward in (0.25, 0.5):
        subprocess.run([sys.executable, "-c", code.format(reward)], cwd=tmp_path, check=True)
    assert [Campaign.read(tmp_path / name).reward[0] for name in ("a.kept-1", "a")] == [0.25, 0.5]
