"""What the rules need to run the experiment and report it."""
