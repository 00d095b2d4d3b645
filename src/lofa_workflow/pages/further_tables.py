"""Make a study's further tables again, with the functions of their rules."""

import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from lofa.verdict.claims import write_claims
from lofa.verdict.table import write_statements
from lofa_workflow.pages.head_to_head import write_head_to_head
from lofa_workflow.pages.latex import write_latex
from lofa_workflow.studies.study import Study

FURTHER_TABLES = ("statements.csv", "claims.csv", "head_to_head.csv", "regret.tex")


def further_tables(study: Study, names: Iterable[str] = FURTHER_TABLES) -> dict[Path, bytes]:
    """Return what each of these files should hold, by its path."""
    runs, reward, regret = (study.folder / f"{name}.csv" for name in ("runs", "reward", "regret"))
    writers: dict[str, Callable[[Path], None]] = {
        "statements.csv": lambda output: write_statements(runs, reward, output),
        "claims.csv": lambda output: write_claims(runs, output),
        "head_to_head.csv": lambda output: write_head_to_head(regret, output),
        "regret.tex": lambda output: write_latex(regret, output, study.style),
    }
    expected = {}
    with tempfile.TemporaryDirectory(prefix="lofa-verify-") as scratch:
        for name in names:
            writers[name](Path(scratch, name))
            expected[study.folder / name] = Path(scratch, name).read_bytes()
    return expected
