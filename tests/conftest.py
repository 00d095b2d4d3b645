import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job ignores Ctrl-C, and so would the processes that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Tests run side by side, and more threads of linear algebra would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# `pytest -m quick` runs these, except for what needs the real data.
QUICK = ("learners", "experiment", "environments", "verdict", "analysis/test_intervals.py")
CORE = Path(__file__).parent / "core"


def pytest_itemcollected(item):
    is_near = any(item.path.is_relative_to(CORE / part) for part in QUICK)
    if is_near and "data_folder" not in item.fixturenames:
        item.add_marker("quick")


def pytest_collection_modifyitems(items):
    """The slow files go first, so that no process is left alone with one at the end."""
    order = ["workflow", "machines", "extras"]
    folders = {item: item.path.relative_to(CORE.parent).parts[0] for item in items}
    items.sort(key=lambda item: [*order, folders[item]].index(folders[item]))


@pytest.fixture(autouse=True)
def _forget_the_workflows_folder():
    """A command that a test calls in this process may set it, for itself and its jobs."""
    yield
    os.environ.pop("LOFA_WORKFLOW", None)


@pytest.fixture(scope="session")
def data_folder():
    if not os.environ.get("LOFA_DATA"):
        pytest.skip("needs the real data: set LOFA_DATA to a folder with SNAP's files")
    return Path(os.environ["LOFA_DATA"]).resolve()


@pytest.fixture(scope="session")
def paper_edges(data_folder, tmp_path_factory):
    from lofa.networks.community import extract_community
    from lofa.networks.datasets import fetch
    from lofa_extras.reading.read import read_edges

    if not list(data_folder.glob("facebook_combined.txt*")):
        pytest.skip("needs the real data: LOFA_DATA holds no facebook_combined.txt")
    edges = read_edges(fetch("facebook", tmp_path_factory.mktemp("data")))
    return extract_community(edges, containing="1684", drop_ego=True)


@pytest.fixture
def project(finished, tmp_path, monkeypatch):
    """A copy, to change and to work in, of the project that the test's module has `finished`."""
    project = finished.copy(tmp_path)
    monkeypatch.chdir(project.root)
    return project
