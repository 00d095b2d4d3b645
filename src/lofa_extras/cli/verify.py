"""`lofa verify`: find a study's project, check the study, and print the verdict."""

import os
from argparse import Namespace
from contextlib import chdir
from importlib.util import find_spec
from pathlib import Path

from lofa.errors import LofaError
from lofa_extras.cli.bundled import bundle_folder
from lofa_extras.cli.output import progress, show
from lofa_extras.cli.project import EXTRA
from lofa_workflow.studies.cell_path import CellPath
from lofa_workflow.studies.search_paths import VARIABLE, workflow_root
from lofa_workflow.terminal.layout import printable, wrapped

QUICK_SAMPLE = 5  # cells of the paper, if nothing is named
MOST_REASONS = 5  # on the screen. The JSON has all.


def verify(options: Namespace) -> int:
    if not all(map(find_spec, ("jsonschema", "yaml", "jinja2"))):
        raise LofaError(f"verify needs the workflow extra: {EXTRA}.")
    os.environ[VARIABLE] = str(Path(os.environ.get(VARIABLE, bundle_folder())).absolute())
    folder, name, cells = _what_to_check(options.study, options.cells)
    from lofa_extras.audit.study import Audit
    from lofa_workflow.studies.config import load_study
    from lofa_workflow.verification.comparison import EXPLANATIONS
    from lofa_workflow.verification.sampling import SEED_VARIABLE, seed_of_sample
    from lofa_workflow.verification.simulation import simulating

    seed = seed_of_sample()
    count = options.random or (None if options.study or cells else QUICK_SAMPLE)
    with chdir(folder), simulating(options.cores) as simulation, progress("Simulating"):
        audit = Audit(load_study(name), simulation, seed)
        finding = audit.run(cells, count, tables=bool(options.study) and not cells)
    not_checked = [*audit.not_checked, "the figures, and any number in a text"]
    if options.json:
        show(options, finding._asdict() | {"not_checked": not_checked, "sample": seed})
        return finding.exit_code

    lines = finding.reasons[:MOST_REASONS]
    if len(finding.reasons) > MOST_REASONS:
        lines.append(f"There are {len(finding.reasons) - MOST_REASONS:,} more. --json lists all.")
    lines += [finding.summary(audit.table), EXPLANATIONS.get(finding.verdict, "")]
    if audit.checked:
        place = "" if folder == Path.cwd() else f" in {folder}"
        lines.append(f"Covered{place}: {'; '.join(audit.checked)}.")
    why = " by this call, which stopped at a fault" if finding.exit_code == 1 else ""
    lines.append(f"Not covered{why}: {'; '.join(not_checked)}.")
    if not options.study and not cells:
        lines.append("To check the tables too, add --study paper.")
    elif 0 < len(finding.checked) < audit.study.cell_count and not cells:
        every = f"--random {audit.study.cell_count} simulates every cell"
        lines.append(f"{SEED_VARIABLE}={seed} repeats this sample, and {every}.")
    for line in "\n".join(filter(None, lines)).split("\n"):
        print(*wrapped(printable(line)), sep="\n", file=options.stdout)
    return finding.exit_code


def _what_to_check(study: str | None, cells: list[str]) -> tuple[Path, str, list[str]]:
    """Return the project's folder, the study, and each cell's name within it."""
    paths = {cell: CellPath.parse(cell) for cell in cells}
    studies = {(path.folder.absolute(), path.study) for path in paths.values() if path}
    if len(studies) > 1:
        both = " and ".join(sorted(os.path.relpath(at / "results" / name) for at, name in studies))
        raise LofaError(f"the cells are of {both}. Check one study at a time.")
    names = [
        f"{path.variant}/{path.key}".lstrip("/") if path else cell.removesuffix(".npz")
        for cell, path in paths.items()
    ]
    start, name = studies.pop() if studies else _study_at(study or "paper")
    # Without a project here or above, a study of ours is looked for in lofa's own checkout.
    ours = [workflow_root()] if study and (workflow_root() / "results" / name).is_dir() else []
    for folder in [start, *start.parents]:
        if (folder / "config" / f"{name}.yaml").exists() or (folder / "results" / name).is_dir():
            return folder, name, names
    if not ours and not (start / "config").is_dir():
        fix = "Run this in the project's folder, or give the path: --study FOLDER/results/NAME."
        raise LofaError(f"there is no config folder in {start}. {fix}")
    return (ours[0] if ours else start), name, names


def _study_at(given: str) -> tuple[Path, str]:
    """A study is given by its name, or by the path of its config or of its results."""
    path = Path(os.path.abspath(given))  # noqa: PTH100 - results/ may be a link
    if os.sep in given and path.parent.name in ("config", "results"):
        return path.parents[1], path.name.removesuffix(".yaml")
    return Path.cwd(), given
