"""Each message that gives advice, and the graph that following it leads to.

`test_read_advice.py` follows the first advice on many files. This has a file for each message.
"""

import io
import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from graph_writers import found_in, graph_of
from test_read_advice import workbook, zipped

from lofa.errors import LofaError, as_argument, spelling
from lofa.networks.build import DIFFUSION, build_network
from lofa_extras.reading.objects import edges_of
from lofa_extras.reading.read import read_edges

CASES = Path(__file__).parent / "cases/tricky"
PATH = "a b, b c"
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"
NODES = '<graph edgedefault="directed"><node id="a"/><node id="b"/><edge source="a" target="b"/>'
HEADER, NO_HEADER, PAIRS = {"header": True}, {"header": False}, {"columns": [1, 2]}
CASCADE, THRESHOLD = {"probability": "weighted-cascade"}, {"model": "linear-threshold"}


def outcome(content, **options):
    """Return the graph, or None if it is refused, and the message."""
    diffusion = {name: options.pop(name) for name in DIFFUSION if name in options}
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = options.pop("name", "graph")
    try:
        network, message = build_network(read_edges(file, **options), **diffusion)
    except LofaError as error:
        return None, str(error)
    nodes, arcs = found_in(network)
    return (nodes, set(arcs)), message


# A part of the message: the content, the options that it advises, the right graph, and any
# options that were passed at first.
OPTIONS = {
    "has no column of probabilities": ("a b\nb c\n", CASCADE, PATH, {"probability": "column"}),
    "Name one with": (
        "from,to,id\na,b,.5\nb,c,.2\n",
        {"columns": [1, 2, 3]},
        PATH,
        {"probability": "column"},
    ),
    "outside [0, 1]": ("a b 3\nb c 4\n", CASCADE, PATH),
    "choose other": ("from,to,n,q\na,b,3,.5\nb,c,4,.2\n", {"columns": [1, 2, 4]}, PATH),
    "If each line is one edge": ("a b c\nb c d\nc e f\n", PAIRS, "a b, b c, c e"),
    "placeholder": ("a b 1\nb c 1\n", {"probability": "column"}, PATH),
    "to keep both": ("% sym\na b .5\nb a .2\n", {"directed": True}, "a b, b a"),
    "duplicates with different": ("a b .5\na b .2\nb c .1\n", CASCADE, PATH),
    "too much": ("a c .7\nb c .7\n", CASCADE, "a c, b c", THRESHOLD),
    "names look odd": ("ő b\n".encode("cp1250"), {"encoding": "cp1250"}, "ő b"),
    "not UTF-8 text": ("ĂŁ ő\n".encode("cp1250"), {"encoding": "cp1250"}, "ĂŁ ő"),
    "unknown encoding": (
        "ő b\n".encode("cp1250"),
        {"encoding": "cp1250"},
        "ő b",
        {"encoding": "x"},
    ),
    "to use the first": (
        "a b {'w': 0.5}\nb c {'w': 0.2}\n",
        {"columns": ["source", "target", "w"]},
        PATH,
    ),
    "no edge has the attribute": (
        "a b {'odds': 0.5}\n",
        {"columns": [1, 2, "odds"]},
        "a b",
        {"columns": [1, 2, "ods"]},
    ),
    "fixes each edge's source": (
        "a b {'NAME': 0.5}\n",
        {"columns": ["source", "target", "NAME"]},
        "a b",
        {"columns": [2, 1]},
    ),
    "is no adjacency matrix": ("a b\nb c\n", {"format": "edgelist"}, PATH, {"format": "matrix"}),
    "but has 5 rows": ("0 1 .5\n1 0 .5\n0 1 .5\n1 0 .5\n0 1 .5\n", PAIRS, "0 1, 1 0"),
    "read as an adjacency matrix": ("0 1 0\n1 0 0\n0 1 0\n", PAIRS, "0 1, 1 0"),
    "it is a header": ("who whom\na b c\nb c\n", HEADER, "a b, a c, b c", {"format": "adjlist"}),
    "count and not an edge": ("3 9\n0 1 2\n1 2\n2\n", HEADER, "0 1, 0 2, 1 2", {"name": "g.adj"}),
    "as a node and its neighbours": ("a b c\nb c\nc a\n", PAIRS, "a b, b c, c a"),
    "took column 2 as a relation": ("a pp b\nb pp c\n", PAIRS, "a pp, b pp"),
    "SIF needs": ("a pp b .5\nb pp c .2\n", {"columns": [1, 3, 4]}, PATH, {"name": "g.sif"}),
    "no named columns": (BANNER + "2 2 1\n1 2\n", {"columns": None}, "1 2", {"columns": "1,2,p"}),
    "entries as they are": (BANNER + "3 3 5\n1 2\n", {"format": "edgelist"}, "1 2, 3"),
    "counts only 2 nodes": (
        "2 1\n1 2\n2 1\n3 1 2\n",
        {"format": "adjlist"},
        "1 2, 2 1, 3 1, 3 2",
        {"name": "g.metis"},
    ),
    "METIS needs neighbours": (
        "1 2\n2 3 1\n",
        {"format": "adjlist"},
        "1 2, 2 3, 2 1",
        {"name": "g.metis"},
    ),
    "read as LGL": ("# a\nb 1\n# b\nc 2\n", {"format": "edgelist"}, "b 1, c 2", CASCADE),
    "cannot be read": ("dl n=1\nn=1 x\n", {"format": "edgelist"}, "dl n=1, n=1 x"),
    "holds 2 graphs": (zipped(x="a b\nb c\n", y="x y\n"), {"member": "x"}, PATH),
    "no members named": (zipped(x="a b\nb c\n"), {"member": "x"}, PATH, {"member": "z"}),
    "Choose one of 'x', 'y'": (workbook(x=[["a", "b"]], y=[["c", "d"]]), {"member": "x"}, "a b"),
    "is no archive": ("a b\nb c\n", {"member": None}, PATH, {"member": "x"}),
    "if it is a title.": ("Friends,\na,b\nb,c\n", HEADER, PATH),
    "If it is a title or a count": ("My old graph\na b\nb c\n", HEADER, PATH),
    "each names the source": (
        "# 1\n5 2\n6 3\n# 2\n5 1\n",
        {"format": "lgl"},
        "1 5, 1 6, 2 5",
        {"probability": 0.1},
    ),
    "names them otherwise": ("# to from\nb a\nc b\n", {"columns": [2, 1]}, PATH),
    "stands above numbers": ("who whom\n1 2\n2 3\n", HEADER, "1 2, 2 3"),
    "to read it as data": ("x y\n1 2\n2 3\n", NO_HEADER, "x y, 1 2, 2 3"),
    "numbers the row": ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', {"columns": [2, 3]}, PATH),
    "repeats the header": ("from to\nfrom to\nto x\n", NO_HEADER, "from to, to x"),
    "other lines name its nodes": ("from to\nto x\n", NO_HEADER, "from to, to x"),
    "as a header": ("node1 node2\nnode3 node4\n", NO_HEADER, "node1 node2, node3 node4"),
    "as the count of nodes": ("3 4\n1 2\n2 3\n3 1\n1 3\n", NO_HEADER, "3 4, 1 2, 2 3, 3 1, 1 3"),
    "line 1: this looks like a": ("3 4\n0 1 .5\n1 2 .2\n", HEADER, "0 1, 1 2"),
    'edges" count': ("4 3\n0 1\n1 2\n2 3\n", HEADER, "0 1, 1 2, 2 3"),
    "column 3 the target": ("a binds b .5\nb binds c .2\n", {"columns": [1, 3, 4]}, PATH),
    "it counts the nodes": ("4 9\n1 2\n2 3\n", HEADER, "1 2, 2 3, 4"),
    "it names the columns": ("who,whom\na,b\nb,c\n", HEADER, PATH),
    "may number the columns": ("0,1\na,b\nb,c\n", HEADER, PATH),
    "several columns may be": ("day,x,y,z\nMo,a,b,q\nMo,b,c,q\n", {"columns": "x,y"}, PATH, HEADER),
    "no target column": ("a .5 b\nb .2 c\n", {"columns": [1, 3, 2]}, PATH),
    "read edges from 'x' to 'y'": ("x,y,p\nb,a,.5\nc,b,.2\n", {"columns": "y,x,p"}, PATH),
    "after the third": ("a b .1 .5\nb c .1 .2\n", {"columns": [1, 2, 4]}, PATH),
    "Numbers from 1 also work": ("x,x\na,b\n", PAIRS, "a b", {"columns": "x,y", "header": True}),
    "a node without edges": (
        "from to\na b\nb c\nd\n",
        {"format": "adjlist"} | HEADER,
        PATH + ", d",
    ),
    "are remarks": ("a b met at work\nb c\nc a\n", PAIRS, "a b, b c, c a"),
    "f this is an adjacency matrix": (
        "5 2 0\n2 7 0\n0 0 9\n",
        {"format": "matrix"},
        "0 1, 1 0, 2",
        {"probability": 0.1},
    ),
    "is a relation and column 3": (
        "a likes x\nb hates y\na likes y\n",
        {"format": "sif"},
        "a x, b y, a y",
    ),
    "a node and its neighbours, pass": (
        (CASES / "adjacency.csv").read_bytes(),
        {"format": "adjlist"},
        "amber coral, coral jade, coral teal, lilac, "
        "ochre umber, ochre rose, ochre sage, ochre plum",
    ),
}


@pytest.mark.parametrize("said", OPTIONS)
def test_the_advised_options_read_the_file(said):
    content, advised, expected, *at_first = OPTIONS[said]
    options = dict(*at_first)
    message = outcome(content, **options)[1]
    assert said in message
    for name, value in advised.items():  # with its value, unless only the user can know that
        assert as_argument(name, value) in message or as_argument(name, None) in message
    graph, message = outcome(content, **options | advised)
    assert graph == graph_of(expected), message


# A part of the message: the content, a pattern and its replacement, and the right graph.
EDITS = {
    "block of single values, are costs, delete": (
        "1 2\n2 3\n7\n4\n9\n",
        "7\n4\n9\n",
        "",
        "1 2, 2 3",
    ),
    "quotation marks around a name": ("a,b\nc, d,a\nb,a\n", "c, d", '"c,d"', "a b, c,d a, b a"),
    "start other text with '# '": ("a b\nthe very end\nb c\n", "the", "# the", PATH),
    "around such a node": ("a #b\n#b c\n", "\n#b", '\n"#b"', "a #b, #b c"),
    "if it is a node": ("a: b\n#c: a\n", "#c", "c", "a b, c a"),
    "write a quotation mark inside": ('a,b\n"b"x",c\n', 'b"x', 'b""x', 'a b, b"x c'),
    "Add the name": ("from,to\nx,a,b\nx,b,c\n", "from", "day,from", PATH),
    "Remove it": ("from,to\na,b\nfrom,to\nb,c\n", "b\nfrom,to", "b", PATH),
    "describes the columns": ("from,to\nwho,who\na,b\n", "who,who\n", "", "a b"),
    "remove this line": ("% bip\n1 1\n", "% bip\n1 1", "u1 v1", "u1 v1"),
    "Add one": ("source,p\na,.5\nb,.2\n", "(?s).+", "source,p,target\na,.5,b\nb,.2,c\n", PATH),
    "Save one graph": ("graph [ node [ id 1 ] ]\ngraph [ ]", "\n.*", "", "1"),
    "Save one to a file": ("*Vertices 2\n*Arcs\n1 2\n*Vertices 1\n", r"\*Vertices 1", "", "1 2"),
    "Move it above": (
        f'<graphml>{NODES}</graph><key id="k"/></graphml>',
        "(<graph .*)(<key.*?>)",
        r"\2\1",
        "a b",
    ),
    "Remove the <!DOCTYPE": (
        f'<!DOCTYPE g [<!ENTITY e "x">]><graphml>{NODES}</graph></graphml>',
        r"<!D.*\]>",
        "",
        "a b",
    ),
    "write & as &amp;": ('<graphml><graph><node id="a&b"/></graph></graphml>', "&", "&amp;", "a&b"),
    "directed or undirected": (
        '{"directed": "both", "links": [["a", "b"]]}',
        "both",
        "directed",
        "a b",
    ),
    "expected a banner": ("%%MatrixMarket\n2 2 1\n1 2\n", ".*Market\n", BANNER, "1 2"),
    "Correct the count": ("*Vertices 2000000\n*Arcs\n1 2\n", "000000", "", "1 2"),
    "Get them all": ("*Vertices 2\n*Matrix\n0 1\n", r"\Z", "1 0\n", "1 2, 2 1"),
}


@pytest.mark.parametrize("said", EDITS)
def test_the_advised_edit_mends_the_file(said):
    content, pattern, replacement, expected = EDITS[said]
    assert said in outcome(content)[1]
    graph, message = outcome(re.sub(pattern, replacement, content))
    assert graph == graph_of(expected), message
    assert said not in message


def test_costs_are_deleted_and_then_the_count_is_skipped():
    lines = (CASES / "costs.txt").read_text().splitlines(keepends=True)
    first, last = map(int, re.search(r"lines (\d+) to (\d+)", outcome("".join(lines))[1]).groups())
    del lines[first - 1 : last]
    assert "header=True" in outcome("".join(lines))[1]
    assert outcome("".join(lines), header=True)[0] == graph_of("1 2, 1 3, 2 4, 3 4, 4 1")


def test_a_faulty_matrix_is_mended_and_then_named():
    content = "id,a,b,c,age\na,0,1,1,x\nb,0,0,1,y\nc,1,0,0,z\n"
    assert "format='matrix'" in outcome(content, header=True)[1]
    mended = re.sub(",[a-z]+\n", "\n", content)
    assert outcome(mended, header=True, format="matrix")[0] == graph_of("a b, a c, b c, c a")


def test_the_advice_on_graphs_in_memory():
    def arcs(graph):
        with spelling(as_argument, lacking=["columns"]):
            network, summary = build_network(edges_of(graph)[0])
        return found_in(network)[1], summary

    with pytest.raises(LofaError, match=r"numpy\.array\(graph\) .* or else a list of tuples"):
        arcs(square := [[0, 1, 0], [0, 0, 1], [1, 0, 0]])
    assert set(arcs(np.array(square))[0]) == graph_of("0 1, 1 2, 2 0")[1]
    with pytest.raises(LofaError, match=r"pass graph\.tolist\(\)"):
        arcs(rows := np.array([[1, 2], [2, 3]]))
    assert set(arcs(rows.tolist())[0]) == graph_of("1 2, 2 3")[1]
    assert "name one 'probability'" in arcs(nx.DiGraph([(1, 2, {"odds": 0.5})]))[1]
    assert arcs(nx.DiGraph([(1, 2, {"probability": 0.5})]))[0] == {("1", "2"): 0.5}
