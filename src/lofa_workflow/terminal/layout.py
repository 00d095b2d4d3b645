"""Lay out text for a terminal."""

import textwrap

WIDTH = 100


def printable(text: str) -> str:
    """A label's control characters must never reach a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def wrapped(text: str, first: str = "") -> list[str]:
    wrapper = textwrap.TextWrapper(
        WIDTH, first, " " * len(first), break_on_hyphens=False, break_long_words=False
    )
    return wrapper.wrap(printable(text))


def columns(rows: list[list[str]], left: tuple[int, ...] = (0,)) -> list[str]:
    """Align a table. Columns are flush right, except those in `left`."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        entries = [
            text.ljust(width) if column in left else text.rjust(width)
            for column, (text, width) in enumerate(zip(row, widths, strict=True))
        ]
        lines.append(f"  {'   '.join(entries)}".rstrip())
    return lines


def capped(lines: list[str], most: int, where: object) -> list[str]:
    if len(lines) <= most:
        return lines
    return [*lines[: most - 1], f"  ... and {len(lines) - most + 1:,} more: see {where}"]
