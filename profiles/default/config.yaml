# Snakemake applies these options to every call.
logger: lofa # a progress bar and a summary; --verbose or --printshellcmds shows every job
rerun-incomplete: true
show-failed-logs: true
# Jobs are short and alike, so choosing among all of them would cost more than running them.
scheduler: greedy
scheduler-subsample: 16
