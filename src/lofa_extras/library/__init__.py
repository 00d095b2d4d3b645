"""What `import lofa` offers: run, greedy, maximize, Result and Campaign."""
