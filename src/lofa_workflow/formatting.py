"""How numbers, lists and names are written in figures, LaTeX and the results page."""

import math
from collections.abc import Iterable
from typing import Any


def number(value: float, digits: int = 3) -> str:
    """Write `digits` significant digits, or the whole part if that has more."""
    if not math.isfinite(value):
        return str(value)
    exponent = int(f"{value:.{digits - 1}e}".partition("e")[2])  # after rounding: 9.999 is 10.0
    return f"{value:,.{max(0, digits - 1 - exponent)}f}" if value else "0"


def with_margin(mean: float, margin: float) -> tuple[str, str]:
    """Write a mean and its margin to the same decimal place. A single run has no margin."""
    if math.isnan(margin):
        return number(mean), ""
    decimals = len(number(max(abs(mean), margin)).partition(".")[2])
    return f"{mean:z,.{decimals}f}", f"{margin:,.{decimals}f}"


def listed(words: Iterable[object], most: float = math.inf) -> str:
    """Write "a, b and c". Of more than `most` words, the last ones are only counted."""
    names = [str(word) for word in words]
    if len(names) > most:
        named = int(most) - 1
        names = [*names[:named], f"{len(names) - named} more"]
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def runs_each(regret: Any) -> str:
    fewest, most = regret.runs.min(), regret.runs.max()
    return f"{fewest:,} to {most:,} runs" if fewest < most else counted(most, "run")
