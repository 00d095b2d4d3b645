"""What is written to be read later: the results page, the replication report and LaTeX."""
