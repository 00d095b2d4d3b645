"""What a file declares is obeyed or reported: directions, probabilities, relations and counts."""

import io
import json
import random
import re
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from graph_writers import WRITERS, Writer, found_in, graph_of, random_graph

from lofa.errors import LofaError
from lofa.networks.build import build_network
from lofa_extras.reading.objects import edges_of
from lofa_extras.reading.read import read_edges

CASES = Path(__file__).parent / "cases/tricky"


def load(content):
    """Return the nodes, the arcs' probabilities and the notes."""
    file = io.StringIO(content) if isinstance(content, str) else content
    edges = edges_of(file)[0] if isinstance(file, pd.DataFrame | nx.Graph) else read_edges(file)
    network, summary = build_network(edges)
    return *found_in(network), summary.partition("Note: ")[2]


# The numbers of nodes and arcs, and a part of the note.
READ = {
    "exact_count.txt": (40, 120, "took line 1 as the count"),
    "nodexl.xlsx": (4, 8, ""),
    "two_relations.paj": (4, 4, "'advice', 'rivalry'"),
    "edge_directed_true.json": (3, 3, ""),
    "hash.sif": (3, 3, ""),
    "half.mtx": (5, 4, "counts 4 edges but lists 2"),
    "asym_weights.metis": (3, 4, "another weight in each of their two lines"),
    "commas.sif": (3, 3, ""),
    "node1_first.sif": (4, 3, ""),
    "mixed_default.gexf": (3, 3, ""),
    "oneline.gml": (2, 1, ""),
    "yed_group.graphml": (5, 3, ""),
}
REFUSED = {
    "missing_probability.gexf": "line 7: attribute 'probability' holds no number",
    "cut_matrix.net": "line 6: the matrix ends at row 1 of 3",
    "no_target.csv": "line 1: it has no target column",
    "adjacency.csv": "line 2: .* pass format='adjlist'",
    "costs.txt": "lines 7 to 10, a block of single values",
    "second_graph.gml": "line 5: a second graph",
    "lists.json": "not nodes and links.* Save the graph as",
}


def test_every_case_has_an_outcome():
    assert {path.name for path in CASES.iterdir()} == {*READ, *REFUSED}


@pytest.mark.parametrize("name", READ)
def test_a_case_is_read_with_no_option(name):
    nodes, arcs, notes = load(CASES / name)
    assert (len(nodes), len(arcs)) == READ[name][:2]
    assert READ[name][2] in notes


@pytest.mark.parametrize("name", REFUSED)
def test_a_case_is_refused_with_its_cause(name):
    with pytest.raises(LofaError, match=f"{name}.*{REFUSED[name]}"):
        load(CASES / name)


def test_both_weights_of_a_metis_edge_are_kept():
    expected = {("1", "2"): 0.1, ("2", "1"): 0.9, ("2", "3"): 0.2, ("3", "2"): 0.8}
    assert load(CASES / "asym_weights.metis")[1] == expected


@pytest.mark.parametrize("weight", ["", " 0.25"])
@pytest.mark.parametrize(("first", "end"), [(0, "\n"), (1, " \r\n")])
def test_a_file_like_nethept_opens_with_no_option(weight, first, end):
    """NetHEPT repeats edges, has loops, and counts nodes that no edge names."""
    rng = random.Random(0)
    pairs = [(first + rng.randrange(300), first + rng.randrange(300)) for _ in range(900)]
    pairs += pairs[:50]
    nodes, arcs, notes = load("305 950" + end + "".join(f"{u} {v}{weight}{end}" for u, v in pairs))
    assert nodes == {str(first + node) for node in range(305)}
    assert set(arcs) == {(str(u), str(v)) for u, v in pairs if u != v}
    assert "took line 1 as the count" in notes


def test_a_count_above_weights_needs_no_option():
    assert load("3 2\n0 1 .5\n1 2 .2\n")[1] == {("0", "1"): 0.5, ("1", "2"): 0.2}


def links(first, second, **graph):
    ends = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]
    return json.dumps(graph | {"links": [ends[0] | first, ends[1] | second]})


def gml(first, second, graph="directed 1"):
    nodes = " ".join(f'node [ id {i} label "{name}" ]' for i, name in enumerate("abc"))
    edges = f"edge [ source 0 target 1 {first} ] edge [ source 1 target 2 {second} ]"
    return f"graph [ {graph} {nodes} {edges} ]"


def xml(root, graph, first, second, keys=""):
    nodes = '<node id="a"/><node id="b"/><node id="c"/>'
    edges = f'<edge source="a" target="b" {first}</edge><edge source="b" target="c" {second}</edge>'
    return f"<{root}>{keys}<graph {graph}>{nodes}{edges}</graph></{root}>"


def table(column, first, second):
    return f"source,target,{column}\na,b,{first}\nb,c,{second}\n"


PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
DIRECTED = 'edgedefault="directed"'
# In each, a -> b runs one way and b - c runs both ways.
MIXED = {
    "json, directed": links({"directed": True}, {}, directed=False),
    "json, not directed": links({}, {"directed": False}, directed=True),
    "json, undirected": links({}, {"undirected": True}, options={"type": "mixed"}),
    "json, type": links({"type": "Directed"}, {"type": "Undirected"}),
    "json, one level down": links({"data": {"directed": "true"}}, {}, graph={"directed": False}),
    "gml, directed": gml("directed 1", "", graph=""),
    "gml, type": gml("", 'type "undirected"'),
    "graphml": xml("graphml", 'edgedefault="undirected"', 'directed="true">', ">"),
    "gexf": xml("gexf", 'defaultedgetype="directed"', ">", 'type="mutual">'),
    "pajek": PAJEK + "*Arcs\n1 2\n*Edges\n2 3\n",
    "csv, Type": table("Type", "Directed", "Undirected"),
    "csv, Edge type": table("Edge type", "directed", "undirected"),
    "csv, directed": table("directed", 1, 0),
    "csv, is_directed": table("is_directed", "T", "F"),
    "csv below a comment": "# Undirected\n" + table("Type", "Directed", ""),
    "networkx edge list": "a b {'directed': True}\nb c {'directed': False}\n",
    "pandas": pd.read_csv(io.StringIO(table("directed", True, False))),
}


@pytest.mark.parametrize("kind", MIXED)
def test_each_edge_keeps_its_own_direction(kind):
    assert load(MIXED[kind])[1] == dict.fromkeys(graph_of("a b, b c, c b")[1], 0.1)


@pytest.mark.parametrize(
    "content",
    [
        "# directed: false\na b\nb c\n",
        "# Graph type: undirected\na b\nb c\n",
        "# Undirected\na: b\nb: c\n",
        "# Undirected\na pp b\nb pp c\n",
        "# Undirected\na b {}\nb c {}\n",
        "# Undirected\n,a,b,c\na,0,1,0\nb,0,0,1\nc,0,0,0\n",
        links({}, {}, graph={"directed": False}),
        links({}, {}, type="undirected"),
        table("Type", "Undirected", "Undirected"),
        nx.Graph([("a", "b", {"type": "directed"}), ("b", "c")]),
    ],
    ids=range(10),
)
def test_the_direction_of_a_whole_graph_is_kept(content):
    assert set(load(content)[1]) == graph_of("a b, b a, b c, c b")[1]


P_KEY = '<key id="p" for="edge" attr.name="probability"/>'
P_VALUE = '><attvalues><attvalue for="p" value="0.5"/></attvalues>'


@pytest.mark.parametrize(
    "content",
    [
        links({"probability": 0.5}, {"weight": 0.2}),
        links({"p": 0.5}, {"p": None}),
        gml("probability 0.5", "weight 0.2"),
        xml("graphml", DIRECTED, '><data key="p">0.5</data>', ">", P_KEY),
        xml("gexf", "", P_VALUE, 'weight="0.2">'),
        table("probability", 0.5, ""),
        "a b {'p': 0.5}\nb c {'weight': 0.2}\n",
        "a b {'p': [0.5]}\nb c {'p': [0.2]}\n",
        "a 1\nb {'p': 0.5}\nb 1\nc {}\nc 0\n",
        pd.read_csv(io.StringIO(table("probability", 0.5, ""))),
    ],
    ids=range(10),
)
def test_a_missing_probability_is_never_made_up(content):
    with pytest.raises(LofaError, match="holds no number"):
        load(content)


@pytest.mark.parametrize(
    "content",
    [
        links({"Activation Prob": 0.5}, {"Activation Prob": 0.25}),
        gml("Probability 0.5 weight 3", "Probability 0.25 weight 4"),
        table("layer,odds", "0,0.5", "1,0.25"),
        table("interaction", 0.5, 0.25),
        "a b {'weight': 3, 'prob': 0.5}\nb c {'weight': 4, 'prob': 0.25}\n",
    ],
    ids=range(5),
)
def test_a_declared_probability_is_used(content):
    assert load(content)[1] == {("a", "b"): 0.5, ("b", "c"): 0.25}


KIND_KEY = '<key id="k" for="edge" attr.name="relation"/>'
RELATIONS = {
    "pajek sections": PAJEK + '*Arcs :1 "kin"\n1 2\n*Arcs :2 "work"\n2 3\n',
    "pajek prefixes": PAJEK + '*Arcs :1 "kin"\n*Arcs :2 "work"\n*Arcs\n1: 1 2\n2: 2 3\n',
    "sif": "a kin b\nb work c\nb kin c\n",
    "csv": table("Relationship", "kin", "work"),
    "csv with weights": table("weight,edge_type", "0.5,kin", "0.2,work"),
    "json": links({"interaction": "kin"}, {"interaction": "work"}),
    "gml": gml('type "kin"', 'type "work"'),
    "gexf": xml("gexf", 'defaultedgetype="directed"', 'kind="kin">', 'kind="work">'),
    "graphml": xml(
        "graphml", DIRECTED, '><data key="k">kin</data>', '><data key="k">work</data>', KIND_KEY
    ),
    "networkx edge list": "a b {'p': 0.5, 'type': 'kin'}\nb c {'p': 0.2, 'type': 'work'}\n",
    "networkx": nx.MultiDiGraph([("a", "b", {"layer": "kin"}), ("b", "c", {"layer": "work"})]),
    "pandas": pd.read_csv(io.StringIO(table("kind", "kin", "work"))),
}


@pytest.mark.parametrize("kind", RELATIONS)
def test_merged_relations_are_named(kind):
    _, arcs, notes = load(RELATIONS[kind])
    assert set(arcs) == graph_of("a b, b c")[1]
    assert "merged 2 relations into one graph: 'kin', 'work'" in notes


def test_relations_without_names_are_noted_too():
    matrices = "*Vertices 2\n*Matrix\n0 1\n0 0\n*Matrix\n0 0\n1 0\n"
    assert "merged 2 relations" in load(matrices)[2]
    assert "merged 2 relations" in load(table("layer", 0, 1))[2]
    assert not load(table("relation", "kin", "kin"))[2]


def test_numbered_nodes_are_no_header_further_down():
    assert set(load("node3 node4\nnode1 node2\nnode2 node3\n")[1]) >= {("node3", "node4")}


def below(top):
    def write(graph, path):
        first = top.format(n=len(graph), m=graph.size())
        path.write_text("\n".join([first, *nx.generate_edgelist(graph, data=["weight"]), ""]))

    return Writer(".txt", write, "weights isolated", 1)


# A bare list of edges cannot show that its end is missing. These can.
BOUNDED = (
    r"adjlist|multiline|graphml|gml|gexf|json|node-link|cytoscape|scipy|matrix(?! sheet)|metis"
)
COUNTED = {name: writer for name, writer in WRITERS.items() if re.search(BOUNDED, name)} | {
    "count": below("{n} {m}"),
    "size": below("{n} {n} {m}"),
    "snap": below("# Nodes: {n} Edges: {m}"),
    "konect": below("% asym\n% {m} {n} {n}"),
    "pajek": below("*Vertices {n}\n*Arcs {m}"),
}


@pytest.mark.parametrize("name", COUNTED)
def test_a_file_that_was_cut_short_does_not_pass_silently(tmp_path, name):
    writer = COUNTED[name]
    path = tmp_path / f"g{writer.suffix}"
    for seed in range(3):
        writer.write(random_graph(random.Random(seed), writer, (8, 14)), path)
        data, whole = path.read_bytes(), load(path)[:2]
        for share in (0.3, 0.5, 0.7, 0.9):
            size = int(share * len(data))
            path.write_bytes(data[: data.rfind(b"\n", 0, size) + 1 or size])
            try:
                *graph, notes = load(path)
            except LofaError:
                continue
            assert notes or tuple(graph) == whole, (seed, share)


@pytest.mark.parametrize("end", ["", '3 "c"\n', '3 "c"\n*Arcs\n'])
def test_a_pajek_file_without_edges_may_be_cut_short(end):
    assert "may be cut short" in load('*Vertices 3\n1 "a"\n2 "b"\n' + end)[2]


def test_three_reordered_triples_are_no_matrix():
    triples = pd.DataFrame([(1, 2, 0.5), (2, 3, 0.25), (3, 1, 0.125)]).iloc[::-1]
    assert load(triples)[1] == {("1", "2"): 0.5, ("2", "3"): 0.25, ("3", "1"): 0.125}
