"""Tables with one edge a row: SNAP, KONECT and NetworkX edge lists, CSV, TSV and sheets."""
