"""The options that every command with a graph has."""

from argparse import ArgumentParser, BooleanOptionalAction
from pathlib import Path

from lofa_extras.cli.values import comma_separated, whole


def add_graph_options(parser: ArgumentParser) -> None:
    hint = "a graph file, - for standard input, or a dataset such as karate or facebook"
    parser.add_argument("graph", type=Path, metavar="GRAPH", help=hint)
    group = parser.add_argument_group("the graph")
    direction = group.add_mutually_exclusive_group().add_argument
    hint = "each edge is one arc (the default, unless the file declares otherwise)"
    direction("--directed", action="store_true", default=None, help=hint)
    hint = "each edge is an arc in both directions"
    direction("--undirected", dest="directed", action="store_false", default=None, help=hint)
    add = group.add_argument
    hint = "a number, weighted-cascade, trivalency or column (default: the file's column, or 0.1)"
    add("--probability", metavar="P", help=hint)
    add("--trivalency-seed", type=whole(0), default=0, metavar="S", help="default: 0")
    add("--model", default="independent-cascade", help="%(default)s (default) or linear-threshold")
    hint = (
        "edgelist, csv, tsv, xlsx, adjlist, multiline-adjlist, matrix, mtx, graphml, gexf, gml, "
        "pajek, json, metis, sif, lgl or netzschleuder (default: told by the content)"
    )
    add("--format", help=hint)
    add("--member", metavar="NAME", help="which file of an archive, or sheet of a workbook")
    add("--encoding", help="such as cp1252 (default: told by the content)")
    add("--header", action=BooleanOptionalAction, help="whether the first line is not an edge")
    hint = "source, target and perhaps probability, each by name or by number from 1"
    add("--columns", type=comma_separated(str), metavar="S,T[,P]", help=hint)
