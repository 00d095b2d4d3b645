"""Files as real tools write them, and what is said about the ambiguous ones."""

import bz2
import gzip
import io
import lzma
import random
import re

import networkx as nx
import numpy as np
import pytest
import scipy.io

from lofa.errors import LofaError, spelling
from lofa.files import save_record
from lofa.networks.build import build_network
from lofa.networks.edges import EdgeList
from lofa_extras.cli.values import as_flag
from lofa_extras.reading.edges import from_networkx
from lofa_extras.reading.read import read_edges

ARCS = [("1", "2", 0.3), ("2", "3", 1e-05), ("3", "1", 0.5), ("3", "4", 0.25)]
NAMED = [("007", "7", 0.07), ("7", "NA", 0.5), ("José", "Lee, Ann", 1.0), ("NA", "José", 0.0)]
PATH = [("a", "b", 0.1), ("b", "c", 0.1)]
WEIGHTED = [("a", "b", 0.5), ("b", "c", 0.25)]
BOTH_WAYS = [("a", "b", 0.1), ("b", "a", 0.1)]


@pytest.fixture
def load(tmp_path):
    def load(content, directed=None, probability=None, **options):
        path = tmp_path / "graph.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with spelling(as_flag):
            edges = read_edges(path, **options)
            return build_network(edges, directed=directed, probability=probability)

    return load


def arcs(loaded):
    network, _ = loaded
    rows = zip(network.sources, network.targets, network.probabilities, strict=True)
    return sorted((network.labels[u], network.labels[v], p) for u, v, p in rows)


def digraph(rows):
    return nx.DiGraph((u, v, {"weight": p}) for u, v, p in rows)


def written(writer, graph, **options):
    file = io.BytesIO()
    writer(graph, file, **options)
    return file.getvalue()


def mmwrite(matrix):
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix)
    return file.getvalue()


def frame(graph):
    return nx.to_pandas_edgelist(graph)


NAME_WRITERS = {
    "gml": lambda g: written(nx.write_gml, g),
    "graphml": lambda g: written(nx.write_graphml, g),
    "networkx tabs": lambda g: written(nx.write_edgelist, g, delimiter="\t"),
    "pandas": lambda g: frame(g).to_csv(),
    "pandas u v w": lambda g: frame(g).set_axis(["u", "v", "w"], axis=1).to_csv(),
    "pandas unnamed": lambda g: frame(g).set_axis([0, 1, 2], axis=1).to_csv(),
    "pandas bare": lambda g: frame(g).to_csv(index=False, header=False),
    "pandas spaces": lambda g: frame(g).to_csv(index=False, sep=" "),
    "reordered": lambda g: frame(g).iloc[:, ::-1].rename(columns=str.upper).to_csv(index=False),
    "excel europe": lambda g: frame(g).to_csv(index=False, sep=";", decimal=",").encode("cp1252"),
    "excel unicode": lambda g: frame(g).to_csv(index=False, sep="\t").encode("utf-16"),
    "excel utf-8": lambda g: frame(g).to_csv(lineterminator="\r\n").encode("utf-8-sig"),
    "old mac": lambda g: frame(g).to_csv(lineterminator="\r"),
}
WRITERS = NAME_WRITERS | {
    "networkx": lambda g: written(nx.write_edgelist, g),
    "networkx weighted": lambda g: written(nx.write_weighted_edgelist, g),
    "gzip": lambda g: gzip.compress(written(nx.write_edgelist, g)),
    "bzip2": lambda g: bz2.compress(written(nx.write_gml, g)),
    "xz": lambda g: lzma.compress(written(nx.write_graphml, g)),
    "sparse matrix": lambda g: mmwrite(nx.to_scipy_sparse_array(g, sorted(g))),
    "dense matrix": lambda g: mmwrite(nx.to_numpy_array(g, sorted(g))),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("probability", [None, "trivalency"])
def test_any_format_and_row_order_gives_the_same_network(load, writer, probability):
    expected, _ = build_network(from_networkx(digraph(ARCS)), probability=probability)
    for seed in range(3):
        content = WRITERS[writer](digraph(random.Random(seed).sample(ARCS, len(ARCS))))
        assert load(content, probability=probability)[0].digest() == expected.digest()


@pytest.mark.parametrize("writer", NAME_WRITERS)
def test_labels_are_kept_as_written(load, writer):
    assert arcs(load(NAME_WRITERS[writer](digraph(NAMED)))) == NAMED


@pytest.mark.parametrize("writer", ["networkx", "gml", "graphml"])
def test_weights_that_were_numpy_scalars(load, writer):
    graph = digraph((u, v, np.float64(p)) for u, v, p in ARCS)
    assert arcs(load(WRITERS[writer](graph))) == ARCS


@pytest.mark.parametrize("writer", ["gml", "graphml", "sparse matrix", "dense matrix"])
def test_an_undirected_graph_keeps_its_direction_and_isolated_node(load, writer):
    graph = digraph(ARCS).to_undirected()
    graph.add_node("5")
    network, summary = load(WRITERS[writer](graph))
    assert network.digest() == build_network(from_networkx(graph))[0].digest()
    assert "5 nodes, 8 arcs, undirected (as declared)" in summary
    assert "4 arcs, directed (though" in load(WRITERS[writer](graph), directed=True)[1]


IGRAPH_GRAPHML = """<graphml><key id="k" for="node" attr.name="name" attr.type="string"/>
<graph edgedefault="undirected"><node id="n0"><data key="k">a</data></node>
<node id="n1"><data key="k">b</data></node><edge source="n0" target="n1"/></graph></graphml>"""
IGRAPH_GML = """Creator "igraph"\nVersion 1\ngraph\n[\nnode [ id 0 name "a" ]
node [ id 1 name "b" ] edge [ source 0 target 1 ]\n]"""
GEPHI = "Source,Target,Type,Id,Label,timeset,Weight\n"
FILES = {
    "snap": ("# Undirected graph: x\r\n# FromNodeId\tToNodeId\r\na\tb\r\n", BOTH_WAYS),
    "konect": ("% sym unweighted\n% 1 2 2\na b \n", BOTH_WAYS),
    "konect with times": ("% asym posweighted\na b .5 1234567\nb c  .25 1234568\n", WEIGHTED),
    "networkx without data": ("a b {}\nb c {}\n", PATH),
    "nested attributes": ("a b {'x': {'p': 1}, 'p': 0.5}\nb c {'p': 0.25}\n", WEIGHTED),
    "tuples": ("(0, 0) (0, 1) {}\n", [("(0, 0)", "(0, 1)", 0.1)]),
    "write.csv": ('"","from","to","weight"\n"1","a","b",0.5\n"2","b","c",0.25\n', WEIGHTED),
    "write.csv2": ('"";"V1";"V2";"V3"\n"1";"a";"b";0,5\n"2";"b";"c";0,25\n', WEIGHTED),
    "write.csv without row names": ('"V1","V2"\n"a","b"\n"b","c"\n', PATH),
    "nodes named as R's columns": ("V1 V2\nV2 V3\n", [("V1", "V2", 0.1), ("V2", "V3", 0.1)]),
    "gephi": (GEPHI + "a,b,Undirected,0,,,0.1\n", BOTH_WAYS),
    "gephi mixed": (
        GEPHI + "a,b,Undirected,0,,,0.1\nb,c,Directed,1,,,0.1\n",
        [*BOTH_WAYS, ("b", "c", 0.1)],
    ),
    "igraph graphml": (IGRAPH_GRAPHML, BOTH_WAYS),
    "igraph gml": (IGRAPH_GML, BOTH_WAYS),
    "title and gaps": ("Netz;;\n;;\nVon;Nach;Gewicht\na;b;0,5\n;;\n\nb;c;25%\n", WEIGHTED),
    "prose title": ("Mail from staff to students\nfrom to\na b\nb c\n", PATH),
    "excel's hint": ("sep=|\na|b\nb|c\n", PATH),
    "empty weights": ("source,target,weight\na,b,\nb,c,\n", PATH),
    "comments": ("a b # first\n\n# between\nb c", PATH),
    "hashtags": ("source,target\n#a,#b\n", [("#a", "#b", 0.1)]),
    "huge id": ("1000000000000 7\n", [("1000000000000", "7", 0.1)]),
}


@pytest.mark.parametrize("kind", FILES)
def test_files_as_people_have_them(load, kind):
    content, expected = FILES[kind]
    assert arcs(load(content)) == expected


@pytest.mark.parametrize(
    ("content", "message", "options", "count"),
    [
        ("a b 0.5\nb c 4\n", r"line 2: .*4, .*--probability", {"probability": 0.1}, 2),
        ("a b 1\nb c 1\n", "placeholder.*--probability column", {"probability": "column"}, 2),
        ("a b .5\nc d .1\na b .2\n", "line 1 and line 3 .*--probability", {"probability": 1}, 2),
        ("% sym\na b .5\nb a .2\n", "duplicates.*--directed", {"directed": True}, 2),
        ("4 3\n0 1\n1 2\n2 3\n", 'line 1: .*"nodes edges".*--header', {"header": True}, 3),
        ("4 3\n0 1\n1 2\n2 3\n", "--no-header", {"header": False}, 4),
        ("3 4\n0 1 .5\n1 2 .2\n", '"nodes edges"', {"header": True}, 2),
        ("who whom\n1 2\n2 3\n", "line 1: .*--header", {"header": True}, 2),
        ("0,1\na,b\nb,c\n", "line 1: .*--header", {"header": True}, 2),
        ("Network\n5,6\n6,7\n", "line 1: .*--header", {"header": True}, 2),
        ("from to\nto x\n", "line 1: .*--no-header", {"header": False}, 2),
        ("day,a,b,weight\nMon,x,y,.5\n", "line 1: .*--columns", {"columns": ["A", "b"]}, 1),
        ('"from" "to"\n"1" "a" "b"\n', "line 1: .*--columns 2,3", {"columns": ["2", "3"]}, 1),
        ("é,ü\nü,".encode() + b"\xe9\n", "line 2: .*--encoding", {"encoding": "latin-1"}, 2),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(load, content, message, options, count):
    with pytest.raises(LofaError, match=rf"graph\.dat.*{message}"):
        load(content)
    assert len(arcs(load(content, **options))) == count


MATRIX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no edges"),
        ("source,target\n", "no edges"),
        ("# c\n1 2\n\n3\n4 5\n", "line 4: expected 2 cells"),
        ("1 2\n2 3 0.5\n4 5\n", "line 2: expected 2 cells"),
        ("a,b\nb,\nc,d\n", "line 2: the source or the target is empty"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quotation mark"),
        ("a b .5\nb c NA\n", "line 2: column 3 holds no number"),
        ("a b .5\nb c 0_1\n", "line 2: column 3 holds no number"),
        ("a b {'p': 0.5}\nb c {}\n", "line 2: attribute 'p' holds no number"),
        ("source,target\na,b\nsource,target\n", "line 3: repeats the header"),
        ("a #b\n#b c\n", "line 2: this may be a comment or an edge"),
        ("% bip unweighted\n1 1\n", "line 1: in a bipartite graph"),
        ("<!DOCTYPE html>\n<html>", "web page"),
        (b"PK\3\4", "cut or corrupt"),
        (b"1 2\n3 4\n\0\1", "line 3: binary"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-5], "cut or corrupt"),
        (MATRIX + "2 2 2\n1 2 .5\n", "line 2: .*but 1 entries follow"),
        (MATRIX + "2 2 1\n1 2 0,5\n", "line 3: expected 3"),
        (MATRIX + "%\n2 2 1\n1 3 .5\n", "line 4"),
        (MATRIX + "2 3 1\n1 2 .5\n", "line 2: .*square"),
        ("<graphml>\n<graph>\n</graphml>", "line 3: the XML"),
        ("graph [\nnode [ id 0 ]\n? ]", "line 3: GML"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_faulty_file_is_refused_by_name_and_line(load, content, message):
    with pytest.raises(LofaError, match=rf"graph\.dat.*{message}"):
        load(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("é,b\n".encode("cp1252"), "Windows-1252"),
        ("who,whom\na,b\n", "read line 1 as an edge"),
        ("0,1\n5,6\n", "read line 1 as an edge"),
        ("# Nodes: 9 Edges: 20\n1 2\n", "counts 20 edges but lists 1"),
        ("# target source\n1 2\n", "a comment names them otherwise"),
        ("1,2\n#N/A,3\n", "from line 2 as comments"),
        ("1,2,0,5\n2,3,1,0\n", "ignored the columns after the third"),
        ("a b {'w': 0.5}\n", "ignored edge attribute 'w'"),
        ("1,2.0\n2,3.0\n", "'2.0' and '2' look alike"),
        ("Ann Bo\nBo Ann.\n", "'Ann.' and 'Ann' look alike"),
        ("1\t1000\n1,000\t2\n2\t1\n", "'1,000' and '1000' look alike"),
        ("a \xe9\na e\u0301\n", "look alike"),
    ],
)
def test_an_assumption_is_stated(load, content, note):
    assert note in load(content)[1]


def test_a_count_adds_the_isolated_nodes(load):
    assert load("4 2\n0 1\n1 2\n", header=True)[0].labels == ["0", "1", "2", "3"]


def test_columns_are_chosen_by_name_or_number(load):
    table = "x,cost,y,chance\nb,9,a,.5\nc,9,b,.25\n"
    assert arcs(load(table, columns=["y", "X", "chance"])) == WEIGHTED
    assert arcs(load(table, columns=["3", "1"], header=True)) == PATH
    graph = nx.DiGraph((u, v, {"weight": 9, "chance": p}) for u, v, p in WEIGHTED)
    for writer in ("networkx", "gml", "graphml"):
        content = WRITERS[writer](graph)
        assert arcs(load(content, columns=["source", "target", "chance"])) == WEIGHTED
        assert arcs(load(content, columns=["source", "target"])) == PATH
        with pytest.raises(LofaError, match="fixes each edge's source and target"):
            load(content, columns=["2", "1"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "grahpml"}, "Did you mean 'graphml'?"),
        ({"encoding": "klingon"}, "unknown encoding"),
        ({"columns": ["1"]}, "--columns takes"),
        ({"columns": ["1", "1"]}, "same column twice"),
        ({"columns": ["1", "5"]}, "column 5"),
        ({"columns": ["source", "traget"]}, "Did you mean 'target'?"),
    ],
)
def test_a_wrong_option_is_refused(load, options, message):
    with pytest.raises(LofaError, match=re.escape(message)):
        load("source,target\na,b\n", **options)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(LofaError, match="cannot read"):
            read_edges(path)


def test_an_edge_list_survives_saving(tmp_path):
    (tmp_path / "g").write_bytes("% sym\né b .5\nb b .2\n".encode("cp1252"))
    edges = read_edges(tmp_path / "g")
    edges.save(tmp_path / "g.npz")
    np.testing.assert_equal(vars(EdgeList.load(tmp_path / "g.npz")), vars(edges) | {"name": "g"})


@pytest.mark.parametrize(
    ("file", "summary"),
    [
        ("wiki-Vote.txt", "7,115 nodes, 103,689 arcs, directed (as declared)"),
        ("facebook_combined.txt", "4,039 nodes, 88,234 arcs, directed (the default)"),
    ],
)
def test_snap_files(data_folder, file, summary):
    if not (data_folder / file).exists():
        pytest.skip(f"needs the real data: LOFA_DATA holds no {file}")
    edges = read_edges(data_folder / file)
    assert summary in build_network(edges)[1]
    assert not edges.notes


def test_an_edge_list_of_format_version_1_opens(tmp_path):
    meta = {"name": "g", "labels": ["a", "b"], "directed": False, "notes": [], "weights": None}
    ends = {"sources": np.array([0], np.int32), "targets": np.array([1], np.int32)}
    save_record(tmp_path / "g.npz", "lofa-graph", 1, meta, ends)
    assert arcs(build_network(EdgeList.load(tmp_path / "g.npz"))) == BOTH_WAYS
