"""The `lofa` command: parse, call, print."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout

from lofa.errors import LofaError, spelling
from lofa.libraries import exit_if_foreign


def main(arguments: Sequence[str] | None = None) -> int:
    """Return the exit status, whose values docs/commands.md lists."""
    exit_if_foreign()  # before these import NumPy
    from lofa_extras.cli.parser import make_parser
    from lofa_extras.cli.values import as_flag
    from lofa_extras.learners.importing import load_function

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = make_parser().parse_args(arguments)
    options.is_the_program = arguments is None and _is_the_command_line(sys.argv[1:])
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


def _is_the_command_line(arguments: list[str]) -> bool:
    """Tell whether Python was started with these arguments, so that a restart would repeat them."""
    return sys.orig_argv[-len(arguments) :] == arguments
