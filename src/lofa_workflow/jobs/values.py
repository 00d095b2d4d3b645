"""What a recipe knows the value of a rule's parameter by."""

import json
from collections.abc import Mapping
from dataclasses import is_dataclass
from typing import Any


def plain(value: Any) -> Any:
    """Return JSON that has all of the value, and that is the same in every call of Python.

    `repr` would not do: it has a set in any order, an object's address, and a table in part.
    """
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {_key(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, set | frozenset):
        return sorted(map(plain, value), key=json.dumps)
    if hasattr(value, "__qualname__"):  # a function or a class
        return value.__qualname__
    for method in ("to_csv", "tolist"):  # pandas and NumPy
        if hasattr(value, method):
            return plain(getattr(value, method)())
    text = repr(value)
    hides_fields = " at 0x" in text or is_dataclass(value)
    return plain(vars(value)) if hides_fields and hasattr(value, "__dict__") else text


def _key(key: Any) -> str:
    return key if isinstance(key, str) else json.dumps(plain(key))
