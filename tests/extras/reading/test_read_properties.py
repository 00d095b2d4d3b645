import csv
import io
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lofa.errors import LofaError
from lofa.networks.build import build_network
from lofa_extras.reading.edges import from_networkx
from lofa_extras.reading.read import FORMATS, read_edges
from lofa_extras.reading.table import body as table

SAMPLES = [
    b"# Directed graph\n# Nodes: 3 Edges: 2\n1\t2\n2\t3\n",
    b"3 2\n0 1 0.5\n1 2 0.25\n",
    b'Title;;\nSource;Target;Type;Weight\n"a b";c;Directed;0,5\nc;d;Undirected;1\n',
    b",u,v\n0,a,b\n1,b,c\n",
    b"0 1 {'weight': 0.3}\n1 2 {'weight': 0.1}\n",
    b"%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 2 1e-1\n",
    b"%%MatrixMarket matrix array real general\n2 2\n0\n.5\n.2\n0\n",
    b'graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]\n'
    b"edge [ source 0 target 1 weight 0.5 ] ]",
    b'<graphml><key id="w" for="edge" attr.name="p" attr.type="double"/>'
    b'<graph edgedefault="directed"><node id="n0"/><node id="n1"/>'
    b'<edge source="n0" target="n1"><data key="w">0.5</data></edge></graph></graphml>',
]
PIECES = [
    *(bytes([byte]) for byte in b"\n\n\n\r\t  ,,;|#%\"'{}[]()<>012a-\0\xe9"),
    *(b"0.5", b"nan", b"1e999", b"9" * 30, b"source", b"target", b"weight", b"\xef\xbb\xbf"),
    *(b"label [ a 1 ]", b"weight 1", b"\xc2\xa0", b"\xe2\x80\xa8"),
]
pieces = st.lists(st.sampled_from(PIECES), max_size=30).map(b"".join)
options = st.fixed_dictionaries(
    {},
    optional={
        "format": st.sampled_from(FORMATS),
        "header": st.booleans(),
        "columns": st.sampled_from([["2", "1"], ["1", "2", "3"], ["source", "target", "weight"]]),
    },
)


@st.composite
def damaged(draw):
    data = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        at, cut = draw(st.integers(0, len(data))), draw(st.integers(0, 8))
        data = data[:at] + draw(st.sampled_from([b"", *PIECES])) + data[at + cut :]
    return data


def rows_of(labels):
    pairs = st.dictionaries(st.tuples(labels, labels), st.floats(0, 1), min_size=1, max_size=6)
    return pairs.map(lambda found: [(u, v, p) for (u, v), p in found.items()])


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "graph"


@settings(max_examples=300)
@given(st.binary(max_size=60) | pieces | damaged(), st.just({}) | options)
def test_any_bytes_give_a_graph_or_a_clear_error(path, data, chosen):
    path.write_bytes(data)
    try:
        network, _ = build_network(read_edges(path, **chosen))
    except LofaError as error:
        assert str(path) in str(error)
        return
    arcs = list(zip(network.sources, network.targets, strict=True))
    assert arcs == sorted(set(arcs))
    assert all(u != v and 0 <= u < network.n and 0 <= v < network.n for u, v in arcs)
    assert len(set(network.labels)) == network.n
    assert all(0 <= p <= 1 for p in network.probabilities)


names = st.text(st.sampled_from("ab07 ,;|\"'#%&<{}()é山"), min_size=1, max_size=5)


@settings(max_examples=150)
@given(
    rows_of(names.filter(lambda name: name == name.strip())),
    st.sampled_from([",", ";", "\t", " ", nx.write_graphml, nx.write_gml]),
)
def test_what_is_written_is_read_back(path, rows, writer):
    graph = nx.DiGraph((u, v, {"weight": p}) for u, v, p in rows)
    if isinstance(writer, str):
        text = io.StringIO()
        lines = csv.writer(text, delimiter=writer, quoting=csv.QUOTE_NONNUMERIC)
        lines.writerows([("source", "target", "weight"), *rows])
        path.write_bytes(text.getvalue().encode())
    else:
        writer(graph, path)
    found, expected = (
        build_network(edges, probability="column")[0]
        for edges in (read_edges(path), from_networkx(graph))
    )
    assert found.digest() == expected.digest()


@settings(max_examples=60)
@given(
    rows_of(
        st.builds(
            str.__add__,
            st.sampled_from(["", "0" * 7, "x" * 19]),
            st.text("07a", min_size=1, max_size=3),
        )
    )
    | rows_of(st.sampled_from(["0", "7", "10", "007", "9" * 15, "9" * 17, "9" * 16 + "8"])),
    st.sampled_from([" ", "\t", ",", ";"]),
    st.sampled_from([(0, 1), (0, 1, 2), (2, 1, 0)]),
    st.sampled_from(["", "\n", "\n\n"]),
)
def test_reading_in_bulk_changes_nothing(path, rows, delimiter, order, end):
    lines = [("source", "target", "weight"), *rows]
    body = "\n".join(delimiter.join(str(line[c]) for c in order) for line in lines)
    path.write_text(f"# Undirected graph\n{body}{end}")
    with mock.patch.object(table, "read_in_bulk", return_value=None):
        expected = read_edges(path)
    with mock.patch.object(table, "fitted", None):  # which reading row by row needs
        np.testing.assert_equal(vars(read_edges(path)), vars(expected))


@pytest.mark.parametrize("line", ["", "# note", '"a b" c', "é c", "a" * 25 + " c"])
def test_a_table_that_is_not_plain_is_read_row_by_row(path, monkeypatch, line):
    path.write_bytes(f"a b\n{line}\nb c\n".encode())
    expected = read_edges(path)
    monkeypatch.setattr(table, "read_in_bulk", lambda *_: None)
    np.testing.assert_equal(vars(read_edges(path)), vars(expected))
