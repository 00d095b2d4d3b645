"""The commands about a workflow's folder: check it, redraw its figures, or write it out."""

from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from lofa.errors import LofaError, suggestion
from lofa_extras.cli.folder import update_workflow, write_workflow
from lofa_extras.cli.output import note, progress, show

EXTRA = "pip install '.[workflow]' in lofa's source, or add [workflow] to what you installed"


def verify(options: Namespace) -> int:
    if not all(map(find_spec, ("jsonschema", "yaml"))):
        raise LofaError(f"verify needs the workflow extra: {EXTRA}.")
    if not Path("config").is_dir():
        fix = "Run this in a checkout of lofa, or in a folder that `lofa workflow FOLDER` wrote."
        raise LofaError(f"there is no config folder here. {fix}")
    from lofa_extras.cli.spot_check import spot_check

    count = options.random or (0 if options.cells else 5)
    with progress("Simulating"):
        finding = spot_check(options.study, options.cells, count)
    if options.json:
        show(options, finding._asdict())
    else:
        print(finding, file=options.stdout)
    return finding.exit_code


def redraw(options: Namespace) -> None:
    from lofa.analysis.figures import draw_figures
    from lofa.analysis.tables import read_table
    from lofa.files import write_text
    from lofa_extras.ranking.figure import draw_ranking
    from lofa_extras.replication.report import SOURCES, report_files
    from lofa_workflow.pages.leaders import has_ranking

    if not (tables := Path("results", options.study)).is_dir():
        hint = suggestion(options.study, (folder.name for folder in Path().glob("results/*")))
        raise LofaError(f"there is no {tables} here.{hint} Run this in the project's folder.")
    output = options.output or Path("figures", options.study)
    draw_figures(tables, output)
    if has_ranking(read_table(tables / "regret.csv")):
        draw_ranking(tables, output)
    note(f"The figures are in {output}.")
    if not options.output and all(map(Path.exists, SOURCES)) and find_spec("jinja2"):
        for path, text in report_files(Path()).items():
            write_text(path, text)
        note("The replication report is results/README.md.")


def workflow(options: Namespace) -> None:
    if options.update:
        for line in update_workflow(options.folder):
            note(line)
    else:
        write_workflow(options.folder)
    note(f"The workflow is in {options.folder}. There, run: snakemake --cores 8 demo")
    if not find_spec("snakemake"):
        note(f"It needs the workflow extra: {EXTRA}.")
