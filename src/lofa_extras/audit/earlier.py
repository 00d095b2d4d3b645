"""Recognise a table in a form that only earlier releases wrote. This one cannot make it again."""

import csv
from collections.abc import Callable


def _read_curves_at_ten_points(statements: str) -> bool:
    rows = csv.DictReader(statements.splitlines(), restval="")
    rounds = {row.get("at_round") for row in rows if row.get("statement") == "higher-reward"}
    return len(rounds - {""}) == 10


SIGNS: dict[str, Callable[[str], bool]] = {
    "statements.csv": _read_curves_at_ten_points,  # up to 1.0
    "claims.csv": lambda text: text.partition("\n")[0].endswith(",measure"),  # before 1.0
    "regret.tex": lambda text: "The lowest is bold, and" in text,  # before 1.0
}


def has_an_earlier_form(name: str, stored: bytes, expected: bytes) -> bool:
    if name not in SIGNS:
        return False
    was, now = (SIGNS[name](each.decode(errors="replace")) for each in (stored, expected))
    return was and not now
