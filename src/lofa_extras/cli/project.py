"""The commands about a workflow's folder: redraw its figures, or write it out."""

import os
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from lofa.analysis.plain_matplotlib import import_plain_matplotlib
from lofa.errors import LofaError, suggestion
from lofa_extras.cli.bundled import bundle_folder
from lofa_extras.cli.folder import update_workflow, write_workflow
from lofa_extras.cli.output import remark
from lofa_workflow.studies.search_paths import VARIABLE, located
from lofa_workflow.studies.style import located_style

EXTRA = "pip install '.[workflow]' in lofa's source, or add [workflow] to what you installed"


def redraw(options: Namespace) -> None:
    import_plain_matplotlib()
    from lofa.analysis.figures import draw_figures
    from lofa.analysis.tables import read_table
    from lofa_extras.cumulative.figure import draw_cumulative
    from lofa_extras.ranking.figure import draw_ranking
    from lofa_extras.sweep.figure import draw_sweeps
    from lofa_workflow.pages.leaders import has_ranking
    from lofa_workflow.pages.report_evidence import SOURCES

    if not (tables := Path("results", options.study)).is_dir():
        hint = suggestion(options.study, (folder.name for folder in Path().glob("results/*")))
        raise LofaError(f"there is no {tables} here.{hint} Run this in the project's folder.")
    output = options.output or Path("figures", options.study)
    style = _style_of(options.study)
    draw_figures(tables, output, style)
    if has_ranking(read_table(tables / "regret.csv")):
        draw_ranking(tables, output, style)
    if (tables / "cumulative.csv").exists():
        draw_cumulative(tables, output, style)
    draw_sweeps(tables, output, style)
    remark(f"The figures are in {output}.")
    has_report = all(source.exists() for source in SOURCES)
    if has_report and not options.output and find_spec("jinja2"):  # of the workflow extra
        from lofa_workflow.pages.replication import write_report

        write_report(Path())


def _style_of(study: str) -> Path | tuple[Path, ...] | None:
    """Read only this key of the config, since a redraw needs neither graphs nor learners."""
    os.environ.setdefault(VARIABLE, str(bundle_folder()))  # a study may extend one of ours
    config = located(f"config/{study}.yaml")
    if not config.exists():
        return None
    if not all(map(find_spec, ("jsonschema", "yaml"))):
        remark(f"Any style in {config} is left out, since reading it needs the workflow extra.")
        return None
    from lofa_workflow.studies.config_file import read_config

    return located_style(read_config(config, Path("config")).get("style"))


def workflow(options: Namespace) -> None:
    if options.update:
        for line in update_workflow(options.folder):
            remark(line)
    else:
        write_workflow(options.folder)
    remark(f"The workflow is in {options.folder}. There, run: snakemake --cores 8 demo")
    if not find_spec("snakemake"):
        remark(f"It needs the workflow extra: {EXTRA}.")
