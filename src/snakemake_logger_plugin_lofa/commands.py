"""Write a command as it is typed in the folder where Snakemake was started."""

import os
import shlex
import sys
from pathlib import Path

STARTED_IN = Path.cwd()  # Snakemake has not yet followed --directory


def typed(command: str) -> str:
    """In a checkout, a command needs the script `run` before it."""
    script = Path(sys.prefix).parent / "run"
    if Path(sys.prefix).name == ".venv" and script.is_file():
        run = "./run" if script.parent == STARTED_IN else shlex.quote(str(script))
        return f"{run} {command}"
    return command


def replay_command(cell: str) -> str:
    return typed(f"lofa replay {shlex.quote(os.path.relpath(cell, STARTED_IN))}")
