"""The step that runs the walkthrough notebook on one study."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from lofa.analysis import figures  # noqa: F401 - it reruns when what it shows changes
from lofa.errors import LofaError
from lofa.verdict import outcomes  # noqa: F401
from lofa_extras.library import api, campaign  # noqa: F401
from lofa_workflow.studies.config import load_study_at


def write_walkthrough(notebook: Path, output: Path) -> int:
    if not find_spec("nbconvert"):
        raise LofaError("the notebook needs Jupyter: pip install '.[workflow]' in lofa's source.")
    if (study := load_study_at(output.parent)).settings[0].task or study.shuffle:
        raise LofaError("the notebook follows a study on a graph, without `shuffle`. Try demo.")
    where = {"LOFA_STUDY": output.parent.name, "LOFA_PROJECT": str(Path.cwd())}
    convert = ["-m", "nbconvert", "--log-level=WARN", "--execute", "--to", "html"]
    command = [sys.executable, "-P", *convert, "--output-dir", str(output.parent), str(notebook)]
    done = subprocess.run(command, env=os.environ | where, capture_output=True)
    print(done.stderr.decode(errors="replace") if done.returncode else "", end="")
    return done.returncode
