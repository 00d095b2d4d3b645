# snakemake --profile profiles/slurm long. docs/studies.md says how to adapt it to your cluster.
executor: slurm
jobs: 50
cores: 1 # of each Slurm job: the executor runs a group's cells one after another
latency-wait: 60

# A cell takes well under a second, so each Slurm job gets a hundred of them.
groups:
  cell: cells
  greedy: greedy
  draw: draw
group-components:
  cells: 100
  greedy: 12
  draw: 12

# Runtimes are in minutes. Snakemake adds up those of a group.
default-resources:
  mem_mb: 2000
  runtime: 10
set-resources:
  cell: { mem_mb: 1000, runtime: 1 }
  greedy: { mem_mb: 2000, runtime: 20 }
  louvain: { mem_mb: 4000, runtime: 30 }
  network: { mem_mb: 4000, runtime: 10 }
  tables: { mem_mb: 4000, runtime: 30 }
