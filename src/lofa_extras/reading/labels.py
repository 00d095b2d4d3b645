"""Labels are kept as written, so two spellings are two nodes. Point out the suspect ones."""

import re
from unicodedata import normalize

from lofa.networks.edges import EdgeList

# An id that went through floating point: pandas writes 2.0, and R writes 1e+05.
FLOAT_ID = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?[eE]\+\d\d")
PUNCTUATION = re.compile(r"[.,;]$|(?<=\d)[ ,](?=\d{3}\b)")  # left at the end, or between thousands
SHOWN = 5
MARKS = re.compile(r"\s*(?:[-=]+>|[:=|;,\s])\s*")  # which might have been meant as separators


def noting_lookalikes(edges: EdgeList) -> EdgeList:
    names = (label for label in edges.labels if not label.isdigit())
    usual = {label: form for label in names if (form := _usual_form(label)) != label}
    first = {label: label for label in edges.labels} if usual else {}
    notes = []
    for one, form in usual.items():
        if (other := first.setdefault(form, one)) != one:
            # Spell out the characters of two labels that would look the very same on a screen.
            show = ascii if normalize("NFC", one) == normalize("NFC", other) else repr
            notes.append(f"{show(one)} and {show(other)} look alike but are two nodes")
    if len(notes) > SHOWN:
        notes[SHOWN:] = [f"so do {len(notes) - SHOWN:,} more pairs"]
    return edges.noting(*notes)


def noting_joined(edges: EdgeList) -> EdgeList:
    """Many labels such as "a->b", where a and b are nodes too, show that lines were cut wrongly."""
    sample = edges.labels[:: len(edges.labels) // 1000 + 1]
    marked = list(filter(MARKS.search, sample))
    nodes = set(edges.labels) if marked else set()
    joined = [label for label in marked if _joins(label, nodes)]
    starts = {MARKS.split(label)[0] for label in joined}  # one shared prefix counts once
    if len(starts) < 3 or 10 * len(starts) < len(sample):
        return edges
    problem = f"labels such as {joined[0]!r:.40} hold other nodes' labels"
    return edges.noting(
        f"{problem} (if they are several nodes, write 'node: neighbour, neighbour')"
    )


def _joins(label: str, nodes: set[str]) -> bool:
    """A space is common in names, so there one part that is a node proves little."""
    parts = MARKS.split(label)
    known = sum(part in nodes for part in parts)
    return known >= (2 if parts == label.split() else 1)


def _usual_form(label: str) -> str:
    if label.isascii() and (label.isalnum() or label.isidentifier()):  # most are this simple
        return label.lower()
    if FLOAT_ID.fullmatch(label):
        return f"{float(label):.15g}"
    words = normalize("NFKC", label).replace("\u200b", "").casefold().split()
    return PUNCTUATION.sub("", " ".join(words))
