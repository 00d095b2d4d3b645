"""Recipes, which say whether a result is current, and the workers that run a job."""
