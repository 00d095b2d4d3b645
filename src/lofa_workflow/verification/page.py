"""The step that writes a study's results page, with how its tables compare with the reference."""

from pathlib import Path

from lofa_workflow.pages.overview import write_overview
from lofa_workflow.verification.comparison import compare_greedy, compare_runs
from lofa_workflow.verification.verify import read_results, reference_of


def write_page(tables: Path, figures: Path, output: Path) -> None:
    match = None
    if (reference := reference_of(tables.name)).is_dir():
        (old_runs, old_greedy), (runs, greedy) = read_results(reference), read_results(tables)
        match = compare_greedy(old_greedy, greedy, compare_runs(old_runs, runs))._asdict()
    write_overview(tables, figures, output, match=match)
