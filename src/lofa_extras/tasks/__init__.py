"""The tasks that a study can name. All but the weighted cover are on generated data."""
