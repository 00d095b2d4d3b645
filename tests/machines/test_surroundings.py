"""A study in surroundings that differ from ours: the locale, the home and the network."""

import json
import os
import shutil
import subprocess
import sys
import threading
import urllib.request
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from types import SimpleNamespace

import pytest
from project import SMALL, Project

from lofa_workflow.jobs import pool

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def test_a_study_downloads_with_progress_and_ends_in_an_ascii_locale(tmp_path, monkeypatch):
    for name, value in (ASCII | {"no_proxy": "127.0.0.1"}).items():
        monkeypatch.setenv(name, value)
    project = Project.create(tmp_path)
    (tmp_path / "friends.txt").write_text("Zoë 李\n李 Ada\nAda Bo\n", "utf-8")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        graph = {"url": f"http://127.0.0.1:{server.server_port}/friends.txt"}
        learners = ["lofa", {"use": "dart", "label": "Fléchette"}]
        config = SMALL | {"graph": graph, "algorithms": learners, "k": [4]}
        del config["community"]
        text = f"# Zoë's study\n{json.dumps(config, ensure_ascii=False)}"
        (project / "config/far.yaml").write_text(text, "utf-8")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            said = project.snakemake("far")
        finally:
            server.shutdown()
    assert "downloading friends.txt" in said
    assert "Fl\\xe9chette" in said and "+/-" in said
    assert "Fléchette" in (project / "results/far/overview.html").read_text("utf-8")


def test_a_read_only_home_gets_one_line_of_advice_that_works(tmp_path):
    # Root writes anywhere, unless it gives that right up.
    user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    if user and (not shutil.which("setpriv") or subprocess.run([*user, "true"]).returncode):
        pytest.skip("as root, needs setpriv")
    project = Project.create(tmp_path)
    (home := tmp_path / "home").mkdir(0o555)

    def plan(cache):
        environment = os.environ | {"HOME": str(home), "XDG_CACHE_HOME": cache}
        command = [*user, sys.executable, "-m", "snakemake", "--dry-run", "demo"]
        options = {"cwd": project.root, "capture_output": True, "encoding": "utf-8"}
        return subprocess.run(command, env=environment, **options)

    refused = plan("")
    (advice,) = (line for line in (refused.stdout + refused.stderr).splitlines() if "ache" in line)
    assert refused.returncode == 1 and "Traceback" not in refused.stdout + refused.stderr
    assert f"Permission denied: '{home}/.cache'" in advice and "Set XDG_CACHE_HOME" in advice
    assert plan(str(tmp_path / "cache")).returncode == 0


@pytest.mark.parametrize(
    ("system", "given"),
    [
        ({}, "no_proxy=*"),
        ({"https": "http://proxy.invalid:1"}, "https_proxy=http://proxy.invalid:1"),
    ],
)
def test_on_macos_the_run_looks_up_the_proxies_for_its_jobs(system, given, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "sys", SimpleNamespace(platform="darwin", executable=sys.executable))
    monkeypatch.setattr(urllib.request, "getproxies", lambda: system)
    name, value = given.split("=")
    monkeypatch.delenv(name, raising=False)
    (tmp_path / "job.py").write_text(f"import os\ndef show(): print(os.getenv({name!r}))", "utf-8")
    workers = pool.Pool()
    with (tmp_path / "log").open("wb") as log:
        assert workers.run(f"{tmp_path}/job.py:show", [], {}, log).status == 0
    workers.close()
    assert (tmp_path / "log").read_text("utf-8") == f"{value}\n"
