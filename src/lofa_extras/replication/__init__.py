"""The replication report, results/README.md, which `lofa redraw` writes from committed tables."""
