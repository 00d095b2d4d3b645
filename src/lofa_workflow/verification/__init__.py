"""What `verify` checks. Each check returns its faults, as sentences that name a file and a line."""
