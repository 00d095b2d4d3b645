"""From a file to its listed edges: unpack and decode it, tell its format, and read it.

`read.py` takes these steps in turn. A reader gets its lines and rows from a `Source`, and hands
each edge to a `Listing`. `formats/` has the readers, and `table/` the one for edge lists, which
have the most dialects. `objects.py` reads graphs that are in memory.
"""
