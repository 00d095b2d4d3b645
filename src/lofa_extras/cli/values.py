"""How the command line writes values and options."""

import csv
import shlex
from argparse import ArgumentTypeError
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lofa.errors import LARGEST, LofaError, whole_number
from lofa.files import expanded


def as_flag(name: str, value: object) -> str:
    """Spell an option in a message."""
    flag = "-k" if name == "k" else f"--{name.replace('_', '-')}"
    if value is False:
        return "--undirected" if name == "directed" else f"--no-{flag[2:]}"
    if isinstance(value, list | tuple):
        value = ",".join(map(str, value))
    return flag if value is None or value is True else f"{flag} {shlex.quote(str(value))}"


def path(text: str) -> Path:
    return expanded(Path(text))


def whole(least: int = 1, most: int = LARGEST) -> Callable[[str], int]:
    def convert(text: str) -> int:
        try:
            return whole_number(text, "the value", least, most)
        except LofaError as error:
            raise ArgumentTypeError(error) from None

    return convert


def comma_separated(convert: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    def split(text: str) -> list[Any]:
        try:
            values = [value for value in next(csv.reader([text], skipinitialspace=True)) if value]
        except csv.Error:
            values = []
        if not values:
            raise ArgumentTypeError("give one or more values, with commas between them")
        return list(map(convert, values))

    return split
