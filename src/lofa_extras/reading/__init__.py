"""From a file to its listed edges: unpack and decode it, tell its format, and read it.

`read.py` takes these steps in turn. `formats/` has one reader for each format, and `table/` the
one for edge lists, which have the most dialects. `objects.py` reads graphs that are in memory.
"""
