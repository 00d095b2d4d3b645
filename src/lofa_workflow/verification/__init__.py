"""Check results against the committed reference, as a whole or by spot checks."""
