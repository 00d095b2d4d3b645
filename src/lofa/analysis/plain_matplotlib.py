"""Import matplotlib as if this person had never set it up."""

import os
import sys
import tempfile
from contextlib import chdir

PERSONAL_VARIABLES = ("MPLBACKEND", "MATPLOTLIBRC", "MPLCONFIGDIR")


def import_plain_matplotlib() -> None:
    """Only for a process of our own, before its threads start. The library must not call it.

    Matplotlib reads a person's settings as it is imported, and fails on a backend of another
    environment or a matplotlibrc that it cannot decode. So it is shown an empty folder instead.
    """
    if "matplotlib" in sys.modules:
        return
    personal = {name: os.environ.pop(name) for name in PERSONAL_VARIABLES if name in os.environ}
    try:
        with tempfile.TemporaryDirectory() as empty, chdir(empty):
            os.environ["MPLCONFIGDIR"] = empty
            import matplotlib

            # It remembers this answer. Its list of fonts, which it looks for later, stays cached.
            matplotlib.get_configdir()
    finally:
        os.environ.pop("MPLCONFIGDIR", None)
        os.environ.update(personal)
