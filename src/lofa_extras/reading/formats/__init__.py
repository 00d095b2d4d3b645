"""One reader for each format. `registry.py` lists them, and tells which one a file needs."""
