"""Regret against a swept parameter."""
