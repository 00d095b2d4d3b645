"""From bytes to UTF-8 text with LF line ends."""

import codecs
import re
from dataclasses import replace
from html.entities import name2codepoint

from lofa.errors import LofaError, option
from lofa_extras.reading.limits import line_at
from lofa_extras.reading.source import Source

# How a file marks its encoding: a byte-order mark, or the zeros of UTF-16 without one.
MARKS = {
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8",
    rb"([^\0]\0){2}": "utf-16-le",
    rb"(\0[^\0]){2}": "utf-16-be",
}
BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Excel workbook. Save it as .xlsx or CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed with zstd, 7z or RAR. Unpack it first",
    rb"\x93NUMPY|\x80[\2-\5]|PAR1\x15|MATLAB \d|RD[AX]\d\n|X\n\0\0|\xe2\x9b\xbe gt": (
        "in a binary format of Python, R, MATLAB or Parquet. Save the graph as a list of edges"
    ),
}


def decode(source: Source) -> tuple[Source, list[str]]:
    """Return the source as text, and a note if its encoding was a guess."""
    data, name, notes = source.data, source.name, []
    for magic, advice in BINARY.items():
        if re.match(magic, data):
            raise LofaError(f"{name} is {advice}.")
    encoding = source.encoding or _declared_encoding(data)
    if encoding is None and not data.isascii() and _is_legacy(data):
        encoding = "windows-1252"
        notes.append(
            f"not UTF-8, so read as Windows-1252 (pass {option('encoding')} if names look wrong)"
        )
    try:
        if encoding or not data.isascii():
            data = data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        raise source.error(
            line_at(data, getattr(error, "start", 0)),
            f"not {encoding or 'UTF-8'} text. If this is a text file, pass its "
            f"{option('encoding')} (such as cp1250 or shift_jis) or save it as UTF-8.",
        ) from None
    except (LookupError, ValueError):
        raise LofaError(
            f"{name}: unknown encoding {encoding!r:.60}. "
            f"Pass {option('encoding')} with a name such as cp1250."
        ) from None
    # Joined files have byte-order marks inside, and DOS ended its files with Ctrl-Z.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (zero := data.find(b"\0")) >= 0:
        raise source.error(
            line_at(data, zero),
            "binary data, not text. Pass a graph in a text format, "
            f"or its {option('encoding')} if it is one.",
        )
    if hint := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', data, re.IGNORECASE):  # for Excel
        return replace(source, data=data[hint.end() :], delimiter=hint[1].decode()), notes
    return replace(source, data=data), notes


def unescape(text: str) -> str:
    """Undo the &amp; and &#34; with which GML and Pajek files write characters in a name."""

    def character(found: re.Match[str]) -> str:
        code = int(found[1] or "0") or int(found[2] or "0", 16) or name2codepoint.get(found[3], 0)
        return chr(code) if 0 < code < 0x110000 else found[0]

    return re.sub(r"&(?:#([0-9]{1,7})|#x([0-9a-fA-F]{1,6})|(\w+));", character, text)


def _declared_encoding(data: bytes) -> str | None:
    marked = next((encoding for mark, encoding in MARKS.items() if re.match(mark, data)), None)
    xml = re.match(rb"""<\?xml[^>]{0,100}encoding=["']([\w.-]+)""", data)
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    return xml[1].decode() if xml and not re.match(rb"(?i)utf-?(16|32)", xml[1]) else marked


def _is_legacy(data: bytes) -> bool:
    """Tell whether nothing beyond ASCII is UTF-8. In a mixture one name would be two nodes."""
    return data.decode(errors="ignore").isascii()
