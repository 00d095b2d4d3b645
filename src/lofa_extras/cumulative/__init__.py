"""Regret against the round, the usual plot of a bandit paper. A study makes it on request."""
