"""What a run, a slice or a cell prints at its end."""
