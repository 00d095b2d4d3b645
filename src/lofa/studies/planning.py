"""Only the rules of earlier releases import this module. They name code that has since moved."""

import inspect
import os
import shlex
import sys

_workflows = (each.frame.f_globals.get("workflow") for each in inspect.stack(context=0))
_folder = next((str(each.basedir) for each in _workflows if each and hasattr(each, "basedir")), ".")
sys.exit(
    "lofa: this folder's rules were written by an older lofa. This command renews them, and keeps "
    "your configs, learners, edits and results:\n"
    f"  lofa workflow --update {shlex.quote(os.path.relpath(_folder))}"
)
