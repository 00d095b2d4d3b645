# snakemake --profile profiles/slurm long. docs/studies.md says how to add your site's own profile.
executor: slurm
jobs: 50
cores: 1 # of each Slurm job: the executor runs a group's cells one after another
latency-wait: 60

# A cell takes seconds, so each Slurm job gets a group of them.
groups:
  cell: cells
  greedy: greedy
  draw: draw
group-components:
  cells: 30
  greedy: 3
  draw: 6

# Runtimes are in whole minutes, and Snakemake adds up those of a group. No Slurm job asks for more
# than 30 minutes, so that a partition for short jobs takes them all.
default-resources:
  mem_mb: 2000
  runtime: 10
set-resources:
  cell: { mem_mb: 1000, runtime: 1 }
  greedy: { mem_mb: 2000, runtime: 10 }
  draw: { mem_mb: 2000, runtime: 5 }
  greedy_order: { mem_mb: 2000, runtime: 30 }
  dart_decisions: { mem_mb: 2000, runtime: 30 }
  louvain: { mem_mb: 4000, runtime: 30 }
  network: { mem_mb: 4000, runtime: 10 }
  tables: { mem_mb: 4000, runtime: 30 }
