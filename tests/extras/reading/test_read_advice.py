"""A file is read rightly at once, or by following the first advice that its message gives."""

import io
import re
import sys
import zipfile

import openpyxl
import pytest
from graph_writers import found_in, graph_of

from lofa.errors import LofaError, spelling
from lofa.networks.build import build_network
from lofa_extras.reading.read import read_edges

RING = [f"{u} {(u + step) % 30}" for u in range(30) for step in (1, 7)]
PATH = "a b, b c"
COLONS = "0 1, 0 2, 1 2, 3 0, 3 1, 3 2"
BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"


def ring_below(top, end=""):
    return "\n".join([top, *(edge + end for edge in RING)]), ", ".join(RING)


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


# The content, then its arcs and isolated nodes.
AT_ONCE = {
    "konect": ("% asym\n1 2\t.5\t99\n2 3\t.2\t98\n", "1 2, 2 3"),
    "konect without some times": ("% asym\n1 2 .5\n2 3 .2 150\n3 1 .1 151\n", "1 2, 2 3, 3 1"),
    "tab, then space": ("a\tb 0.5\nb\tc 0.2\n", PATH),
    "units": ("from,to,p\n[name],[name],1\na,b,.5\nb,c,.2\n", PATH),
    "units of the weight only": ("source,target,p\n,,%\na,b,5%\nb,c,7%\n", PATH),
    "two rows of units": ("from,to,p\n(x),(y),(0-1)\nstring,string,float\na,b,.5\nb,c,.7\n", PATH),
    "descriptions": ("source,target\nWho wrote,Who read\n1,2\n2,3\n", "1 2, 2 3"),
    "a rule": ("source target\n------ ------\na b\nb c\n", PATH),
    "tuples are no units": ("from to\n(0) (1)\n(2) (3)\n", "(0) (1), (2) (3)"),
    "ragged below a header": ("source,target,weight\na,b,0.5,extra\nb,c,0.2\n", PATH),
    "remarks": ("source target note\na b met at work\nb c\n", PATH),
    "size without a banner": ("4 4 2\n1 2 .5\n2 3 .5\n", "1 2, 2 3, 4"),
    "banner without a size": (BANNER + "% 2 3 3\n3 2\n2 1\n", "1 2, 2 1, 2 3, 3 2"),
    "colons": ("a: b, c\nb: c\nd:\n", "a b, a c, b c, d"),
    "colons without a space": ("0:1,2\n1:2\n2:\n3:0,1,2\n", COLONS),
    "colons, then spaces": ("0:1 2\n1:2\n2\n3:0 1 2\n", COLONS),
    "colons with and without a space": ("0: 1;2\n1 :2\n2:\n3:0;1;2;\n", COLONS),
    "colons and brackets": ("node:neighbours\n0:[1, 2]\n1:[2]\n2:[]\n3:[0, 1, 2]\n", COLONS),
    "colons, all with two": ("a:b,c\nb:c,a\nc:a,b\n", "a b, a c, b c, b a, c a, c b"),
    "colons between two nodes": ("0:1\n0:2\n1:2\n", "0 1, 0 2, 1 2"),
    "colons in both names": ("u:1 u:2\nu:2 u:3\n", "u:1 u:2, u:2 u:3"),
    "colons after a prefix": ("u:1,a\nu:2,a\nu:2,b\n", "u:1 a, u:2 a, u:2 b"),
    "colons in times": ("9:30,5\n10:15,7\n11:45,5\n", "9:30 5, 10:15 7, 11:45 5"),
    "a ring, then a chord": ("a b\nb c\nc d\nd a\n\na c\n", "a b, b c, c d, d a, a c"),
    "neighbours in one cell": ('node,friends\na,"b,c"\nb,c\nc,"a,d"\n', "a b, a c, b c, c a, c d"),
    "symmetric matrix": ("0 .2 .3\n.2 0 0\n.3 0 0\n", "0 1, 0 2, 1 0, 2 0"),
    "matrix below its size": ("3\n0 1 0\n0 0 1\n0 0 0\n", "0 1, 1 2"),
    "margins": (",a,b,All\na,0,.5,.5\nb,.25,0,.25\nAll,.25,.5,.75\n", "a b, b a"),
    "a node named All": (",a,b,All\na,0,1,0\nb,1,0,0\nAll,1,0,0\n", "a b, b a, All a"),
    "a comma in a name": ("a b c\nb c,d\nc a b\nc,d\n", "a b, a c, b c,d, c a, c b"),
    "neighbours like relations": ("a x b\nb y a\nx\ny\n", "a x, a b, b y, b a"),
    "triangle": (",a,b,c\na,,1,0\nb,,,1\nc,,,\n", PATH),
    "matrix in json": ("[[0,1,0],[0,0,1],[0,0,0]]", "0 1, 1 2"),
    "arrows": ("a -> b\nb -> c\n", PATH),
    "pajek lists": ("*vertices 4\n*arcslist\n1 2 3\n*edges\n2 3\n", "1 2, 1 3, 2 3, 3 2, 4"),
    "d3": ('{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":0}]}', "b a"),
    "a member that climbs": (zipped(**{"../../g.txt": "a b\nb c\n"}), PATH),
    "a sheet beside its nodes": (
        workbook(nodes=[["id", "age"]], links=[["Net"], [], ["From", "To"], [1.0, "b"]]),
        "1 b",
    ),
}
ADVISED = {
    "edges off": ring_below("30 62"),
    "nodes off": ring_below("28 60"),
    "both off": ring_below("29 57"),
    "edges doubled and off": ring_below("30 118"),
    "count above weights": ring_below("30 61", " 0.1"),
    "count with a flag": ring_below("30 61 1", " 0.1"),
    "counts on two lines": ring_below("30\n60"),
    "size of no square": ring_below("30 31 60"),
    "title": ("My graph\na b 0.5\nb c 0.2\n", PATH),
    "units below unknown names": ("who,whom,odds\n(name),(name),(0-1)\na,b,.5\nb,c,.7\n", PATH),
    "row names": ('"to" "from"\n"1" "b" "a"\n"2" "c" "b"\n', PATH),
    "ragged": ("a b 3 met at work\nb c\nc d\nb d\n", "a b, b c, c d, b d"),
    "ratings": ("a b 3\nb c 4\n", PATH),
    "kinds": ("a b friend\nb c foe\n", PATH),
    "a weight missing": ("a b 0.5\nb c\nc d 0.2\n", "a b, b c, c d"),
    "the first weight missing": (
        "a b\nb c .5\nc d .2\nd a .1\na c .3\n",
        "a b, b c, c d, d a, a c",
    ),
    "a node alone": ("a b\nb c\nd\n", "a b, b c, d"),
    "neighbours without lines": ("a b c\nb c d\nc e f\n", "a b, a c, b c, b d, c e, c f"),
    "colons below a count": ("4 6\n0:1,2\n1:2\n2:\n3:0,1,2\n", COLONS),
    "numbered neighbours": ("1 2 3\n2 5\n3 6 7\n", "1 2, 1 3, 2 5, 3 6, 3 7"),
    "neighbours below a header": ("node,friends\na,b,c\nb,c\nc,a,d\n", "a b, a c, b c, c a, c d"),
    "relations": ("a activates x\nb inhibits y\na activates y\n", "a x, b y, a y"),
    "relations of numbers": ("1 binds 2\n2 binds 3\n3 binds 1\n", "1 2, 2 3, 3 1"),
    "relations with weights": ("a binds b 0.5\nb binds c 0.2\n", PATH),
    "matrix of counts": ("0,3,0\n0,0,4\n0,0,0\n", "0 1, 1 2"),
    "matrix with a diagonal": ("5 2 0\n2 7 0\n0 0 9\n", "0 1, 1 0, 2"),
    "lgl of counts": ("# a\nb 2\n# b\nc 3\n", PATH),
    "metis with weights": ("3 2 1\n2 7\n1 7 3 2\n2 2\n", "1 2, 2 1, 2 3, 3 2"),
    "entries miscounted": (BANNER + "4 4 3\n2 1\n3 2\n", "1 2, 2 1, 2 3, 3 2, 4"),
    "two graphs": (zipped(first="a b\nb c\n", second="x y\n"), PATH),
    "two sheets": (workbook(first=[["a", "b"], ["b", "c"]], second=[["x", "y"]]), PATH),
}
NOTED = {
    "lgl or comments": ("# 1\n5 2\n6 3\n# 2\n5 1\n", "1 5, 1 6, 2 5"),
    "a count that could be an edge": (
        "6 5\n0 1\n1 2\n2 3\n3 4\n4 5\n5 0\n",
        "0 1, 1 2, 2 3, 3 4, 4 5, 5 0",
    ),
    "edges like a matrix": ("0 1 .5\n1 0 .5\n1 0 .5\n", "0 1, 1 0"),
}


def follow(content, notes_too=False):
    """Return the nodes, the arcs and the options that the advice led to."""
    options, advice = {}, []

    def spell(name, value):
        advice.append((name, 0.1 if (name, value) == ("probability", None) else value))
        return f"<{len(advice) - 1}>"

    for _ in range(4):
        file = io.BytesIO(content.encode() if isinstance(content, str) else content)
        reading = {name: value for name, value in options.items() if name != "probability"}
        try:
            with spelling(spell):
                edges = read_edges(file, **reading)
                network, message = build_network(edges, probability=options.get("probability"))
            if options or not notes_too:
                nodes, arcs = found_in(network)
                return nodes, set(arcs), options
        except LofaError as error:
            message = str(error)
        offered = [advice[int(number)] for number in re.findall(r"<(\d+)>", message)]
        usable = [each for each in offered if each[1] is not None]
        assert usable, message
        options.update(usable[:1])
    raise AssertionError(f"the advice goes in a circle: {message}")


@pytest.mark.parametrize("kind", AT_ONCE)
def test_it_is_read_at_once(kind):
    content, expected = AT_ONCE[kind]
    assert follow(content) == (*graph_of(expected), {})


@pytest.mark.parametrize("kind", ADVISED | NOTED)
def test_the_advice_leads_to_the_right_graph(kind):
    content, expected = (ADVISED | NOTED)[kind]
    nodes, arcs, options = follow(content, notes_too=kind in NOTED)
    assert (nodes, arcs) == graph_of(expected)
    assert options


@pytest.mark.parametrize(
    "content",
    ["source,target\nLee, Ann,Bob\nBob,c\n", "from,to,p\na,b,0,5\nb,c,1\n", "a b .1\nb .5\nc d .2"],
)
def test_cells_that_slipped_are_refused_with_no_option(content):
    with pytest.raises(LofaError, match=r"line 2: expected \d cells .*found \d\. Give each line"):
        read_edges(io.StringIO(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",a,b,c\na,0,?,1\nb,0,0,1\nc,1,0,0\n", "line 2: this matrix needs 3 numbers"),
        ("id,a,b,c,age\na,0,1,1,x\nb,0,0,1,y\nc,1,0,0,z\n", "adjacency matrix. Give each row"),
        ("0,3,0,0,2\n0,0,4,0,0\n2,0,0,5,0\n0,0,0,0,2\n", "If this is an adjacency matrix"),
    ],
)
def test_a_faulty_matrix_is_not_taken_for_edges(content, message):
    with pytest.raises(LofaError, match=message):
        build_network(read_edges(io.StringIO(content), header=content.startswith("id") or None))


@pytest.mark.parametrize("line", ["{u}->{v},{w}", "{u}|{v},{w}", "{u} {v}:0.5 {w}:0.2"])
def test_two_numbers_do_not_become_one_neighbour(line):
    lines = [line.format(u=u, v=(u + 1) % 6, w=(u + 2) % 6) for u in range(6)]
    with pytest.raises(LofaError, match=r"line 1: '.*' would be read as one node"):
        read_edges(io.StringIO("\n".join(lines)), format="adjlist")


@pytest.mark.parametrize("n", [12, 300])
@pytest.mark.parametrize("nodes_first", [True, False])
@pytest.mark.parametrize(
    ("top", "node", "edge"),
    [
        ("{n} {m}\n", "{u} {flag}", "{u} {v} 0.2"),
        ("{n} {m}\n", "{u} {flag}", "{u} {v}"),
        ("{n}\n{m}\n", "{u}", "{u} {v} 0.2"),
        ("", "{u} {flag}", "{u} {v} 0.2"),
        ("", "{u} 0.5", "{u} {v}"),
        ("", "{u} name{u}", "{u} {v}"),
        ("", "{u} 4 7", "{u} {v}"),
        ("", "n{u},{flag},", "n{u},n{v},0.2"),
    ],
)
def test_a_block_of_nodes_is_named_and_can_be_deleted(n, nodes_first, top, node, edge):
    pairs = [(u, (u + step) % n) for u in range(n) for step in (1, 5)]
    nodes = [node.format(u=u, flag=u % 2) for u in range(n)]
    edges = [edge.format(u=u, v=v) for u, v in pairs]
    lines = top.format(n=n, m=len(pairs)).splitlines()
    first = len(lines) + (1 if nodes_first else len(edges) + 1)
    lines += nodes + edges if nodes_first else edges + nodes
    with pytest.raises(LofaError, match=f"lines {first} to {first + n - 1} are a block") as error:
        read_edges(io.StringIO("\n".join(lines)))
    assert "columns" not in str(error.value)
    del lines[first - 1 : first - 1 + n]
    _, arcs, _ = follow("\n".join(lines))
    assert {(int(u.lstrip("n")), int(v.lstrip("n"))) for u, v in arcs} == set(pairs)


@pytest.mark.parametrize("divider", ["#", "# Edges", "2", "edges"])
def test_a_divider_shows_a_block_of_nodes(divider):
    content = f"a Ann\nb Bo\nc Cy\n{divider}\na b\nb c\n"
    with pytest.raises(LofaError, match=r"lines 1 to [34] are a block of nodes"):
        read_edges(io.StringIO(content))
    if divider.startswith("#"):
        assert "a block of nodes" in read_edges(io.StringIO(content), columns=[1, 2]).notes[0]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("0 1\n1 0\n2 1\n3 1\n\n0 2\n2 3\n", "lines 1 to 4 as edges (delete them if"),
        ("a->b,c\nb->c,a\nc->a,b\n", "labels such as 'a->b' hold other nodes"),
    ],
)
def test_what_may_be_no_edge_is_noted(content, note):
    assert note in read_edges(io.StringIO(content)).notes[-1]


def test_a_member_is_written_nowhere(tmp_path, monkeypatch):
    (inner := tmp_path / "inner").mkdir()
    monkeypatch.chdir(inner)
    archive = zipped(**{"../up.txt": "a b\n", str(tmp_path / "absolute.txt"): "c d\n"})
    assert read_edges(io.BytesIO(archive), member="up.txt").labels == ["a", "b"]
    assert read_edges(io.BytesIO(archive), member="absolute.txt").labels == ["c", "d"]
    assert list(tmp_path.rglob("*")) == [inner]


def test_a_workbook_names_its_extra(monkeypatch):
    content = workbook(first=[["a", "b"]])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(LofaError, match="extra `excel`"):
        read_edges(io.BytesIO(content))
