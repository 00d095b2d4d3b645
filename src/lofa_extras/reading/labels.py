"""Labels are kept as written, so two spellings are two nodes. Point out those that look alike."""

import re
import unicodedata

from lofa.networks.edges import EdgeList

# An id that went through floating point: pandas writes 2.0, and R writes 1e+05.
FLOAT_ID = re.compile(r"\d{1,15}\.0+|\d(\.\d+)?[eE]\+\d\d")
SHOWN = 5


def noting_lookalikes(edges: EdgeList) -> EdgeList:
    names = (label for label in edges.labels if not label.isdigit())
    usual = {label: form for label in names if (form := _usual_form(label)) != label}
    known = set(edges.labels) if usual else set()
    first: dict[str, str] = {}
    pairs = []
    for label, form in usual.items():
        if (other := form if form in known else first.setdefault(form, label)) != label:
            pairs.append((label, other))
    notes = [f"{_shown(*pair)} look alike but are two nodes" for pair in pairs[:SHOWN]]
    if len(pairs) > SHOWN:
        notes.append(f"so do {len(pairs) - SHOWN:,} more pairs")
    return edges.noting(*notes)


def _usual_form(label: str) -> str:
    if FLOAT_ID.fullmatch(label):
        return f"{float(label):.15g}"
    if not label.isascii():
        label = unicodedata.normalize("NFKC", label).replace("\u200b", "")
    return " ".join(label.casefold().split())


def _shown(one: str, other: str) -> str:
    """Spell out the characters of two labels that would look the very same on a screen."""
    same = unicodedata.normalize("NFC", one) == unicodedata.normalize("NFC", other)
    return f"{one!a} and {other!a}" if same else f"{one!r} and {other!r}"
