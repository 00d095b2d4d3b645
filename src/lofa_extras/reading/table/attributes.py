"""NetworkX's default edge list, whose lines end in a dictionary: `0 1 {'weight': 0.3}`."""

import re

from lofa_extras.reading.edges import weight_key
from lofa_extras.reading.rows import sample_lines

LINE = re.compile(r"^([^{\n]*)([ \t,;])\{((?:['\"].*)?)\}[ \t]*$", re.MULTILINE)
KEY = re.compile(r"""[{ ]['"]([^'"\n]*)['"]:""")
NESTED = re.compile(r"\{[^{}]*\}")
VALUE = r"""['"]%s['"]: *(?:np\.\w+\(|['"])?([\w.+-]+)"""


def attributes_in(text: str) -> dict[str, str]:
    """Return the plain values that stand between a dictionary's braces."""
    return dict(re.findall(VALUE % r"""([^'"]*+)""", NESTED.sub("", text)))


def has_attributes(data: bytes) -> bool:
    return any(map(LINE.fullmatch, sample_lines(data)))


def flatten_attributes(
    data: bytes, name: str, asked: str | None
) -> tuple[bytes, str, tuple[str, ...]]:
    """Return the lines as `0 1 0.3`, the attribute's key, and any note. Nothing is evaluated."""
    text = data.decode()
    key, notes = weight_key({match[1] for match in KEY.finditer(text)}, asked, name)
    value = re.compile(VALUE % re.escape(key))

    def flatten(line: re.Match[str]) -> str:
        found = value.search(NESTED.sub("", line[3]))
        return f"{line[1]}{line[2]}{found[1] if found else 'nan'}" if key else line[1]

    return LINE.sub(flatten, text).encode(), key, notes
