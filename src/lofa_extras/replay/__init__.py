"""Run one cell of a study in this process, so that it can be debugged and profiled."""
