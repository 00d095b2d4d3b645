"""Pieces of the readers' messages."""

from collections.abc import Sequence


def sentence(clause: str) -> str:
    """Turn "if it is a title, pass ..." into a sentence of its own."""
    return f"{clause[0].upper()}{clause[1:]}."


def first_few(items: Sequence[str], most: int) -> str:
    shown = ", ".join(items[:most])
    return f"{shown}, ..." if len(items) > most else shown
