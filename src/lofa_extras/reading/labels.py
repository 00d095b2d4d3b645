"""Labels are kept as written, so two spellings are two nodes. Point out those that look alike."""

import re
from unicodedata import normalize

from lofa.networks.edges import EdgeList

# An id that went through floating point: pandas writes 2.0, and R writes 1e+05.
FLOAT_ID = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?[eE]\+\d\d")
PUNCTUATION = re.compile(r"[.,;]$|(?<=\d)[ ,](?=\d{3}\b)")  # left at the end, or between thousands
SHOWN = 5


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
    more = [f"so do {len(notes) - SHOWN:,} more pairs"] if notes[SHOWN:] else []
    return edges.noting(*notes[:SHOWN], *more)


def _usual_form(label: str) -> str:
    if FLOAT_ID.fullmatch(label):
        return f"{float(label):.15g}"
    words = normalize("NFKC", label).replace("\u200b", "").casefold().split()
    return PUNCTUATION.sub("", " ".join(words))
