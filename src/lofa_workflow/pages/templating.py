"""Fill in a template of this folder. What goes into HTML or SVG is escaped."""

import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, select_autoescape

from lofa.analysis.statements import STATEMENTS
from lofa.learners.registry import CAVEAT, about, title
from lofa_workflow import formatting
from lofa_workflow.pages.claim_plot import claim_plot


def render(template: str, *folders: Path, **values: Any) -> str:
    """A template in one of the other `folders` can import those of this one."""
    environment = Environment(
        loader=FileSystemLoader([Path(__file__).parent, *folders]),
        autoescape=select_autoescape(["html", "svg.jinja"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {"learner": title, "about": about, "plot": claim_plot}
    environment.filters |= {
        each: getattr(formatting, each) for each in ("listed", "counted", "number")
    }
    environment.filters["thousands"] = "{:,}".format
    environment.tests["finite"] = math.isfinite
    environment.globals |= {"CAVEAT": CAVEAT, "STATEMENTS": STATEMENTS}
    return environment.get_template(template).render(values)
