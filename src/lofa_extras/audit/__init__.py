"""`lofa verify`: check any study from its config and its tables."""
