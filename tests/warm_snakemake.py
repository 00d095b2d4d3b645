"""Import Snakemake once, and fork it for each call. Starting it takes most of a test's time.

Each line of standard input describes a call, and is answered with its exit status. Nothing of lofa
is loaded here, so each call runs its own project's code.
"""

import json
import os
import runpy
import sys

import pandas  # noqa: F401
import snakemake.cli  # noqa: F401

for line in sys.stdin:
    call = json.loads(line)
    if not (process := os.fork()):
        break
    print(os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]), flush=True)
else:
    sys.exit()

os.chdir(call["cwd"])
os.environ["PYTHONPATH"] = call["path"]
sys.path[:0] = map(os.path.abspath, [".", *call["path"].split(":")])
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(os.open(call["output"], os.O_WRONLY | os.O_APPEND), 1)
os.dup2(1, 2)
sys.argv[1:] = call["arguments"]
runpy.run_module("snakemake", run_name="__main__", alter_sys=True)
