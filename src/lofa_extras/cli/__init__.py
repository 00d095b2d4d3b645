"""The `lofa` command: parse, call, print."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout

from lofa.errors import LofaError, spelling
from lofa.libraries import exit_if_foreign


def main(arguments: Sequence[str] | None = None) -> int:
    """Return 0, 2 for bad input, 130 after Ctrl-C, or what `lofa verify` found."""
    exit_if_foreign()  # before these import NumPy
    from lofa_extras.cli.parser import make_parser
    from lofa_extras.cli.values import as_flag
    from lofa_extras.learners.importing import load_function

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = make_parser().parse_args(arguments)
    try:
        options.stdout = sys.stdout  # for results; what a user's learner prints must not mix in
        with redirect_stdout(sys.stderr), spelling(as_flag):
            status = load_function(options.function)(options)
        sys.stdout.flush()
    except LofaError as error:
        print(f"lofa: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("lofa: out of memory. Use a smaller graph or horizon.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as after `| head`; Python would complain again on its way out
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return int(status or 0)
