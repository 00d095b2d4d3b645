import hashlib
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import networkx as nx
import pytest

from lofa.errors import LofaError
from lofa.networks.community import extract_community
from lofa_extras.reading.edges import from_networkx

CLIQUES = from_networkx(nx.barbell_graph(4, 0))  # 0 to 3, and 4 to 7


def sha256(lines):
    return hashlib.sha256("".join(f"{line}\n" for line in lines).encode()).hexdigest()


def test_the_papers_graph(paper_edges):
    ids = [int(label) for label in paper_edges.labels]
    ends = zip(paper_edges.sources, paper_edges.targets, strict=True)
    pairs = sorted((ids[u], ids[v]) for u, v in ends)
    assert (len(ids), len(pairs)) == (534, 8158)
    assert sha256(ids) == "151ccfa2abb833dc2d6d1d8118c3432d83c173339186b70ebf59b8787f8ac0bb"
    assert (
        sha256(f"{u} {v}" for u, v in pairs)
        == "21205597cde1a588e68b81cfe1a5a4751b4c55d65d25d42bf716e30ca25bbf80"
    )


def test_right_expectations_pass():
    community = extract_community(
        CLIQUES,
        containing="5",
        drop_ego=True,
        nodes=3,
        edge_count=3,
        nodes_sha256=sha256([4, 6, 7]),
        edges_sha256=sha256(["4 6", "4 7", "6 7"]),
    )
    assert community.labels == ["4", "6", "7"]


def test_the_ego_stays_by_default():
    assert extract_community(CLIQUES, containing="0").labels == ["0", "1", "2", "3"]


def test_nodes_that_the_ego_leaves_isolated_remain():
    star = from_networkx(nx.star_graph(3))
    community = extract_community(star, containing="0", drop_ego=True)
    assert (community.labels, len(community.sources)) == (["1", "2", "3"], 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nodes": 5}, "node count is 4, not 5"),
        ({"edge_count": 0}, "edge count is 6, not 0"),
        ({"nodes_sha256": "0" * 64}, "SHA-256 of the nodes"),
        ({"edges_sha256": "0" * 64}, "SHA-256 of the edges"),
        ({"containing": "99"}, "no node '99'"),
        ({"seed": -1}, "Louvain seed"),
    ],
)
def test_a_wrong_expectation_is_refused(options, message):
    with pytest.raises(LofaError, match=message):
        extract_community(CLIQUES, **{"containing": "0"} | options)


@pytest.fixture
def first_on_path(tmp_path, monkeypatch):
    """Return python-louvain's folder, once `tmp_path` is where Python looks first."""
    import community.community_louvain

    for name in [name for name in sys.modules if name.partition(".")[0] == "community"]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.syspath_prepend(tmp_path)
    return Path(community.__file__).parent


@pytest.mark.parametrize("file", ["community.py", "community/__init__.py"])
@pytest.mark.parametrize("code", ["", "raise RuntimeError"])
def test_a_module_in_louvains_way_is_named(first_on_path, tmp_path, file, code):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(code, "utf-8")
    with pytest.raises(LofaError, match=re.escape(f"finds {tmp_path / file}. Rename it")):
        extract_community(CLIQUES, containing="0")


def test_louvain_runs_if_only_its_init_was_overwritten(first_on_path, tmp_path):
    shutil.copytree(first_on_path, tmp_path / "community")
    (tmp_path / "community/__init__.py").write_bytes(b"")
    assert extract_community(CLIQUES, containing="0").labels == ["0", "1", "2", "3"]
    assert find_spec("community").origin == str(tmp_path / "community/__init__.py")
