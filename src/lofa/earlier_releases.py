"""Modules that earlier releases had, kept importable for the programs and rules written then.

This file is loaded only when such a program or rule runs.
"""

import inspect
import os
import shlex
import sys
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import NoReturn

# What notebooks import. Each old module has its names, and the modules that hold them today.
MOVED: dict[str, dict[str, str]] = {
    "lofa.analysis.statements": {"STATEMENTS": "lofa.verdict.statements"},
    "lofa.analysis.verdicts": {"overview": "lofa.verdict.claims"},
    "lofa.studies": {},
    "lofa.studies.config": {"load_study": "lofa_workflow.studies.config"},
    "lofa_workflow.report": {},
    "lofa_workflow.report.outcomes": {"outcomes": "lofa.verdict.outcomes"},
}
# What the rules in an old workflow folder import first. They cannot run until they are renewed.
OF_OLD_RULES = (
    "lofa.studies.planning",
    "lofa.studies.plan",
    "lofa_workflow.jobs.plan",
)


def spec_of(name: str) -> ModuleSpec | None:
    if name not in MOVED and name not in OF_OLD_RULES:
        return None
    return ModuleSpec(name, _Loader(), is_package=True)


def exit_for_update(folder: object) -> NoReturn:
    sys.exit(
        "lofa: this folder's rules were written by an older lofa. This command renews them, and "
        "keeps your configs, learners, edits and results:\n"
        f"  lofa workflow --update {shlex.quote(os.path.relpath(str(folder)))}"
    )


class _Loader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in OF_OLD_RULES:
            exit_for_update(_folder_of_the_snakefile())
        for name, home in MOVED[module.__name__].items():
            setattr(module, name, getattr(import_module(home), name))


def _folder_of_the_snakefile() -> object:
    workflows = (each.frame.f_globals.get("workflow") for each in inspect.stack(context=0))
    return next((each.basedir for each in workflows if each and hasattr(each, "basedir")), ".")
