"""The step that runs the walkthrough notebook on one study."""

import os
import subprocess
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from lofa.errors import LofaError
from lofa.files import read_bytes, write_text

# The notebook runs in another process. These are imported here so that an edit to them reruns it.
ITS_CODE = (
    "lofa.analysis.figures",
    "lofa.verdict.outcomes",
    "lofa.verdict.statements",
    "lofa_workflow.pages.wording",
    "lofa_extras.replay.api",
)


def write_walkthrough(notebook: Path, output: Path) -> None:
    if not find_spec("nbconvert"):
        raise LofaError("the notebook needs Jupyter: pip install '.[workflow]' in lofa's source.")
    import nbformat
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError, DeadKernelError
    from nbconvert import HTMLExporter

    for module in ITS_CODE:
        import_module(module)
    source = read_bytes(notebook)
    try:
        content = nbformat.reads(source.decode(), as_version=4)  # type: ignore[no-untyped-call]
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise LofaError(f"{notebook} is no Jupyter notebook. Restore it.") from None
    variables = {"LOFA_STUDY": output.parent.name, "LOFA_PROJECT": str(Path.cwd())}
    client = NotebookClient(content, resources={"metadata": {"path": str(notebook.parent)}})
    try:
        client.execute(env=os.environ | variables, stderr=subprocess.DEVNULL)
    except CellExecutionError as error:
        fix = f"To see where, open it in Jupyter with LOFA_STUDY={output.parent.name}."
        raise LofaError(f"{notebook} stopped with {error.ename}: {error.evalue}\n{fix}") from None
    except DeadKernelError:
        raise LofaError(f"the Python that ran {notebook} died. Check the free memory.") from None
    exporter = HTMLExporter()  # type: ignore[no-untyped-call]
    page, _ = exporter.from_notebook_node(content, {"metadata": {"name": notebook.stem}})
    write_text(output, page)
