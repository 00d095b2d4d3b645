"""One reader for each format. `../read.py` lists them, and tells which one a file needs."""
