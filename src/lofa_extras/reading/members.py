"""Choose the graph among an archive's files or a workbook's sheets."""

import re

from lofa.errors import LofaError, option, suggestion

# What the collections ship beside a graph: descriptions, pictures, and tables of its nodes.
ASIDE = re.compile(
    r"^(\.|read_?me|licen[cs]e|copying|citation|meta\.|ent\.|gprops\.)"
    r"|^(about|info|notes?|metadata|legend|description)(\.\w+)?$"
    r"|(^|[._ -])(nodes?|vertices|node_?(list|labels|names?|attrs)|coord)(\.\w+)?$"
    r"|\.(html?|md|pdf|bib|png|jpe?g|svg|docx?|py|r|m|clu|vec|labels|types|(graph|link)_\w+)$",
    re.IGNORECASE,
)
SHOWN = 20


def is_aside(path: str) -> bool:
    name = path.rpartition("/")[2]
    return not name.startswith("out.") and bool(ASIDE.search(name))  # KONECT's graph is out.NAME


def choose(members: list[str], likely: list[str], asked: str | None, name: str) -> str:
    """Return the member that the user asked for, or else the only `likely` one."""
    if not members:
        raise LofaError(f"{name} is empty. Check that it is the right file.")
    if asked is None:
        found = likely or members
        problem = f"holds {len(likely)} graphs" if likely else "holds nothing named like a graph"
    else:
        short = [m for m in members if asked.casefold() == m.rpartition("/")[2].casefold()]
        found = [asked] if asked in members else short
        problem = f"has {len(found) or 'no'} members named {asked!r}"
    if len(found) == 1:
        return found[0]
    hint = suggestion(asked, members) if asked and not found else ""
    found = found or members
    listed = ", ".join(map(repr, found[:SHOWN])) + ", ..." * (len(found) > SHOWN)
    raise LofaError(
        f"{name} {problem}.{hint} Choose one of {listed}, as in {option('member', found[0])}."
    )
