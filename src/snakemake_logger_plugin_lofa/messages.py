"""The English messages of Snakemake that the logger knows. Each says what is lost if it changes.

Everything else reaches the logger as an event, which Snakemake's plugin interface defines.
"""

import re

# The summary of a run in which no job had to run.
NOTHING_TO_DO = "Nothing to be done"
# The line that announces a retry. The failed try would also count as a failure.
RETRY = re.compile(r"Trying to restart job (\d+)")
# The word that finished cells are kept.
STOPPING = ("Terminating processes", "Will exit after")
# The count of failures, and the path of the full log.
FULL_LOG = "Complete log"
# What `--report-after-run` says once the jobs have ended, and the summary after `--until`.
JOBS_ENDED = "Elapsed time"
# A short dry run: this list of Snakemake's would be shown, in which ours are "forced".
REASONS = "Reasons:"
# A quiet start: this line would be shown.
PREAMBLE = "Assuming unrestricted shared filesystem"
# A short report of a failure: these repeat the job's own record, and would be shown.
ECHOES = (
    "JobFailedError in file",
    "Exiting because a job execution failed",
    "At least one job did not complete successfully",
)
# Advice in place of a traceback. Snakemake ends so in a read-only home, before it reads any rule.
NO_CACHE = re.compile(
    r'sourcecache\.py", line \d+, in __init__.*Error: \[Errno \d+] ([^\n]*)', re.DOTALL
)
# The cause of a failure on a cluster: these come from Slurm and its plugin.
SLURM_ERROR = re.compile(r"slurmstepd.*error|CANCELLED AT")
SLURM_DETAILS = re.compile(r"\s*(sbatch call:|For further error details).*", re.DOTALL)
