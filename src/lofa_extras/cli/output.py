"""Results go to standard output, and everything else to standard error."""

import json
import math
import sys
from argparse import Namespace
from typing import Any

from tqdm import tqdm

from lofa.experiment.cell import Cell
from lofa_workflow.terminal.layout import printable


def show(options: Namespace, facts: dict[str, Any]) -> None:
    if options.json:
        print(json.dumps(facts, allow_nan=False), file=options.stdout)
        return
    lines = {name.replace("_", " "): _readable(value) for name, value in facts.items()}
    lines.pop("notes", None)
    for name, value in facts.get("notes", {}).items():
        lines[f"note {name}"] = printable(_readable(value))
    width = max(map(len, lines)) + 2
    for name, text in lines.items():
        print(f"{name:{width}}{text}", file=options.stdout)


def facts_of(cell: Cell) -> dict[str, Any]:
    """Return what `lofa run` and `lofa replay` show of a run."""
    names = ("cumulative_reward", "explore_rounds", "committed", "seed_set", "seed_set_reward")
    facts = cell.key._asdict() | {name: getattr(cell, name) for name in names}
    if cell.notes:
        facts["notes"] = {name: _as_json(value) for name, value in cell.notes.items()}
    return facts


def _as_json(value: Any) -> Any:
    """JSON has no number for nan or inf, so those are given as text."""
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def remark(text: str) -> None:
    print(text, file=sys.stderr)


def progress(doing: str, total: int | None = None, unit: str = " rounds") -> Any:
    """Return a progress bar, or without a total a status line. Only a terminal shows it."""
    look = {"unit": unit, "unit_scale": True, "delay": 0.3} if total else {"bar_format": "{desc}"}
    return tqdm(desc=doing, total=total, leave=False, disable=None, **look)


def _readable(value: Any) -> str:
    match value:
        case None:
            return "unknown"
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float():
            return f"{value:,.6g}" if abs(value) < 1e5 else f"{value:,.0f}"
        case list():
            return ",".join(map(_label, value)) or "(empty)"
    return str(value)


def _label(label: str) -> str:
    """Write a label as --seeds takes it, and never send its control characters to a terminal."""
    text = printable(label)
    plain = text == text.strip() and not {",", '"'} & set(text)
    return text if plain else '"{}"'.format(text.replace('"', '""'))
