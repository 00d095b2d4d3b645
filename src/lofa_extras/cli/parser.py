"""The commands, their options and their help."""

from argparse import ArgumentParser
from argparse import RawDescriptionHelpFormatter as Verbatim
from collections.abc import Callable
from textwrap import indent
from typing import Any

from lofa import __version__
from lofa.experiment.runner import MAX_ROUNDS, MAX_TRACED_ROUNDS
from lofa_extras.cli.reading import add_graph_options
from lofa_extras.cli.values import comma_separated, path, whole
from lofa_extras.learners.registry import LEARNERS

ALGORITHMS = f"{', '.join(LEARNERS)}, or your own as file.py:function"
EXAMPLES = {
    "info": "lofa info wiki-Vote.txt.gz\nlofa info ratings.csv --columns from,to --undirected",
    "spread": "lofa spread graph.txt --seeds 30,3352 --samples 1e5\n"
    "lofa spread people.csv --seeds '\"Curie, Marie\",Ada' --probability 0.05",
    "run": "lofa run graph.txt --algorithm lofa -k 4 --horizon 1e5\n"
    "lofa run graph.txt --algorithm mine.py:my_learner -k 4 --horizon 20_000 --json",
    "greedy": "lofa greedy graph.txt -k 8 --probability weighted-cascade",
    "compare": "lofa compare graph.txt\n"
    "lofa compare graph.txt --algorithms lofa,thompson -k 4,8 --horizon 1e5 --runs 10",
    "replay": "lofa replay results/paper/runs/lofa/k4/T20000/seed0.npz --rounds rounds.csv\n"
    "lofa replay results/mine/runs/my_learner/k3/T5000/seed2.npz --pdb",
    "verify": "lofa verify --study benchmark\nlofa verify --study ../theirs/results/mine\n"
    "lofa verify results/paper/runs/lofa/k4/T20000/seed0.npz",
    "redraw": "lofa redraw\nlofa redraw leaderboard --output plots",
    "workflow": "lofa workflow paper && cd paper && snakemake --cores 8 figures/\n"
    "lofa workflow --update paper",
}


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="lofa",
        description="Learn which k nodes of a network spread the furthest, when each round shows\n"
        "only the total spread of the nodes that were tried.",
        epilog="examples:\n  lofa info graph.txt\n  lofa compare graph.txt\n  lofa run --help",
        formatter_class=Verbatim,
    )
    parser.add_argument("--version", action="version", version=f"lofa {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(module: str, name: str, summary: str) -> Callable[..., Any]:
        sub = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"examples:\n{indent(EXAMPLES[name], '  ')}",
            formatter_class=Verbatim,
            allow_abbrev=False,  # or a new flag could break a script that shortens an old one
        )
        sub.set_defaults(function=f"lofa_extras.cli.{module}:{name}")
        takes_a_graph = module in ("graph", "compare")
        if takes_a_graph:
            add_graph_options(sub)
        if name not in ("redraw", "workflow"):
            sub.add_argument("--json", action="store_true", help="print one JSON object")
        if takes_a_graph and name != "info":
            hint = "the random seed; the same one gives the same result (default: 0)"
            sub.add_argument("--seed", type=whole(0), default=0, help=hint)
        return sub.add_argument

    command("graph", "info", "say how a graph file is read")

    add = command("graph", "spread", "estimate how many nodes a set of seed nodes activates")
    add(
        "--seeds",
        type=comma_separated(str),
        required=True,
        metavar="A,B",
        help="the seed nodes' labels",
    )
    hint = "how many cascades to simulate (default: 10_000)"
    add("--samples", type=whole(1, MAX_ROUNDS), default=10_000, metavar="N", help=hint)

    add = command("graph", "run", "run one learner on a graph")
    add("--algorithm", default="lofa", metavar="A", help=f"{ALGORITHMS} (default: lofa)")
    add("-k", type=whole(), required=True, help="the most seed nodes to choose in a round")
    hint = "how many rounds to play, such as 1e5"
    add("--horizon", type=whole(1, MAX_ROUNDS), required=True, metavar="T", help=hint)

    add = command("graph", "greedy", "find good seed nodes by offline greedy, which sees the graph")
    add("-k", type=whole(), required=True, help="how many seed nodes to choose")

    add = command("compare", "compare", "compare learners on a graph, in a table and two plots")
    learners = {
        "type": comma_separated(str),
        "default": "lofa,etcg,dart,thompson",
        "metavar": "A,B",
    }
    add("--algorithms", "--algorithm", **learners, help=f"{ALGORITHMS} (default: %(default)s)")
    hint = "seed nodes in a round: one number or several, such as 4,8 (default: 4)"
    add("-k", type=comma_separated(whole()), help=hint)
    horizons = {
        "type": comma_separated(whole(1, MAX_TRACED_ROUNDS)),
        "default": "50_000",
        "metavar": "T",
    }
    hint = "rounds in a run: a list, or one number to reach in five steps (default: %(default)s)"
    add("--horizon", "--horizons", **horizons, help=hint)
    hint = "runs of each learner, with random seeds from --seed up (default: 5)"
    add("--runs", type=whole(), default=5, metavar="N", help=hint)
    add("--cores", type=whole(1, 1000), metavar="N", help="runs at a time (default: all cores)")
    folder = {"type": path, "metavar": "FOLDER"}
    hint = "where to write the tables and plots (default: %(default)s)"
    add("-o", "--output", **folder, default="lofa-compare", help=hint)

    add = command("replay", "replay", "run one cell of a study here, to debug or profile it")
    add("cell", metavar="CELL", help="the path of a cell or of its log; the file need not exist")
    add("--rounds", type=path, metavar="FILE", help="write each round's set and reward, as CSV")
    add("--pdb", action="store_true", help="open Python's debugger at an error, or at Ctrl-C")

    add = command("verify", "verify", "check a study's tables, and simulate some of its runs again")
    hint = "check only this run, given by its file or its name, such as lofa/k4/T20000/seed0"
    add("cells", nargs="*", metavar="CELL", help=hint)
    hint = "its name, or the path of its config or results (default: five runs of paper)"
    add("--study", help=hint)
    hint = "how many runs to pick at random (default: some of each setting, learner and k)"
    add("--random", type=whole(), metavar="N", help=hint)
    add("--cores", type=whole(1, 1000), metavar="N", help="runs at a time (default: all cores)")

    add = command("project", "redraw", "make a study's figures and the report from CSVs alone")
    add("study", nargs="?", default="paper", metavar="STUDY", help="its name (default: paper)")
    add("-o", "--output", **folder, help="where to write the figures (default: figures/STUDY)")

    add = command("project", "workflow", "write the Snakemake workflow and its studies to a folder")
    add("folder", **folder, help="without --update, no file in it is ever overwritten")
    hint = "renew the files of an older lofa there, and keep your configs, edits and results"
    add("--update", action="store_true", help=hint)
    return parser
