# Snakemake applies these options to every call.
logger: lofa # a progress bar and a summary; --verbose or --printshellcmds shows every job
force-use-threads: true # or Snakemake starts itself anew for each job
rerun-incomplete: true
rerun-triggers: mtime # recipes alone decide what is stale, and tell Snakemake by a time
max-checksum-file-size: 0 # recipes hold the checksums
show-failed-logs: true
# Jobs are short and alike, so choosing among all of them would cost more than running them.
scheduler: greedy
scheduler-subsample: 16
