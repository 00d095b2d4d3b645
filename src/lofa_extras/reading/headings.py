"""What people call the columns of a table and the attributes of an edge."""

import re
from functools import lru_cache

# Each as `folded` leaves them.
SOURCE = re.compile(
    r"(source|src|from|start|sender|von|quelle|origin|origen|origine)(node)?(id|name)?"
    r"|(node|vertex|id)[1a]"
)
TARGET = re.compile(
    r"(target|tgt|dst|dest|destination|to|end|receiver|recipient|nach|ziel|destino|cible)"
    r"(node)?(id|name)?|(node|vertex|id)[2b]"
)
WEIGHTS = ("probability", "activationprob", "prob", "p", "weight")  # the most explicit first
LAYER = re.compile(r"(source|target|src|dst|from|to)?layer(id|name|source|target|from|to|[12ab])?")
# Those that give an edge's direction or its relation. Gephi's Type may give either.
KIND = re.compile(
    r"(is)?(un)?directed|direction|(edge|link|relation(ship)?|interaction)?(type|kind)"
    rf"|relation(ship)?|interaction|{LAYER.pattern}"
)


@lru_cache(1024)
def folded(text: str) -> str:
    return re.sub(r"[\W_]", "", text.casefold())


def named_ends(header: list[str]) -> list[list[int]]:
    """Return the columns that are named like a source, and those named like a target."""
    names = [folded(text) for text in header]
    return [[c for c, text in enumerate(names) if end.fullmatch(text)] for end in (SOURCE, TARGET)]


def has_edge_header(rows: list[list[str]]) -> bool:
    """Tell whether the first row names a source and a target. Nodes may be called node1, node2."""
    first = rows[0] if rows else []
    below = {cell for row in rows[1:] for cell in row if cell}
    return all(named_ends(first)) and not any(re.search(r"\d$", c) for c in below & {*first})
