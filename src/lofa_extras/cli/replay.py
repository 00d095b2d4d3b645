"""`lofa replay`: one cell of a study, in the foreground."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from lofa.errors import LofaError
from lofa.experiment.cell import Cell
from lofa.learners.registry import with_caveat
from lofa_extras.cli import debugging
from lofa_extras.cli.output import facts_of, remark, show
from lofa_extras.replay.address import Address, address_of
from lofa_extras.replay.rounds import refuse_as_rounds_file, writing_rounds
from lofa_extras.replay.running import Replay, prepare, run_replay
from lofa_extras.replay.stored import compare_with_stored
from lofa_workflow.jobs.places import SOURCE
from lofa_workflow.jobs.pool import ENVIRONMENT
from lofa_workflow.jobs.worker import print_traceback
from lofa_workflow.terminal.layout import printable

# Of a job's variables, these concern its log and not its numbers.
ONLY_FOR_A_JOB = ("PYTHONIOENCODING", "MPLBACKEND")


def replay(options: Namespace) -> int:
    address = address_of(options.cell)
    if options.rounds:
        refuse_as_rounds_file(options.rounds, address.folder / address.results)
    is_debugged = debugging.is_debugged()
    if options.is_the_program and (arguments := debugging.restart_arguments()):
        _restart_as_a_job(address, arguments)
    try:
        with debugging.printing_to_stderr():
            prepared = prepare(address)
            cell = _run(prepared, options.rounds)
    except BaseException as error:
        if is_debugged and not options.pdb:
            raise  # for that debugger to stop at
        return _report_failure(error, options.pdb)

    name = prepared.algorithm if options.json else printable(with_caveat(prepared.algorithm))
    show(options, facts_of(cell) | {"algorithm": name})
    comparison = compare_with_stored(prepared, cell)
    if options.json:
        remark(comparison.text)
    else:
        print(f"\n{comparison.text}", file=options.stdout)
    return 0


def _restart_as_a_job(address: Address, arguments: list[str]) -> None:
    """Start this command again with a job's variables, which Python reads only as it starts."""
    wanted = {name: value for name, value in ENVIRONMENT.items() if name not in ONLY_FOR_A_JOB}
    checkout = (address.workflow / "src").resolve()
    search_path = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    is_other_checkout = checkout != SOURCE and (checkout / "lofa_extras/replay").is_dir()
    if is_other_checkout and search_path[0] != str(checkout):  # as the rules do, run its code
        wanted["PYTHONPATH"] = os.pathsep.join(filter(None, [str(checkout), *search_path]))
    if not wanted.items() <= os.environ.items():
        os.execve(sys.executable, [sys.executable, *arguments], os.environ | wanted)


def _run(prepared: Replay, rounds_file: Path | None) -> Cell:
    if not rounds_file:
        return run_replay(prepared, None, say=remark)
    with writing_rounds(rounds_file, prepared.setting.model) as rounds:
        try:
            return run_replay(prepared, rounds.add, say=remark)
        finally:
            if rounds.count:
                remark(f"Wrote {rounds.count:,} rounds to {rounds_file}.")


def _report_failure(error: BaseException, debug: bool) -> int:
    """Return the exit status, or leave the error to `main`."""
    from bdb import BdbQuit  # not earlier, since that it is loaded shows a debugger

    if isinstance(error, BdbQuit):  # the user left the debugger
        return 1
    from_the_run = debugging.came_from_the_run(error)
    if isinstance(error, LofaError) and not from_the_run:
        raise error
    if isinstance(error, KeyboardInterrupt | MemoryError) and not (debug and from_the_run):
        raise error
    if isinstance(error, LofaError):
        remark(f"lofa: {error}")
    else:
        print_traceback(error)
    if debug:
        debugging.post_mortem(error)
    else:
        remark("To stop there and look at the variables, add --pdb.")
    return 1
