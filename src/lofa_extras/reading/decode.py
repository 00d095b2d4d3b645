"""From bytes to UTF-8 text with LF line ends."""

import codecs
import html
import json
import re

from lofa.errors import LofaError, option
from lofa_extras.reading.limits import line_at
from lofa_extras.reading.source import Source

ARRAYS = rb"\x93NUMPY|\x80[\2-\5]|PAR1\x15|MATLAB \d|RD[AX]\d\n|X\n\0\0|\xe2\x9b\xbe gt"
BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or protected Excel workbook. Save it as .xlsx or CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "packed with zstd, 7z or RAR. Unpack it first",
    ARRAYS: "in a binary format of Python, R, MATLAB or Parquet. Save the graph as a list of edges",
}


def decode(source: Source) -> None:
    data, encoding = source.data, source.encoding or _declared_encoding(source.data)
    for magic, advice in BINARY.items():
        if source.starts(magic):
            raise LofaError(f"{source.name} is {advice}.")
    # Guess only if nothing beyond ASCII is UTF-8. In a mixture one name would be two nodes.
    if encoding is None and not data.isascii() and data.decode(errors="ignore").isascii():
        encoding = "windows-1252"
        source.note_guess("not UTF-8, so read as Windows-1252", "encoding", None, "names look odd")
    fix = f"Save the graph as UTF-8 text, or pass its {option('encoding')}, such as cp1250."
    try:
        if encoding or not data.isascii():
            data = data.decode(encoding or "utf-8").encode()
    except UnicodeError as error:
        line = line_at(data, getattr(error, "start", 0))
        raise source.error(line, f"not {encoding or 'UTF-8'} text. {fix}") from None
    except (LookupError, ValueError):
        raise LofaError(f"{source.name}: unknown encoding {encoding!r:.60}. {fix}") from None
    # Joined files have byte-order marks inside, and DOS ended its files with Ctrl-Z.
    data = data.replace(codecs.BOM_UTF8, b"").removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (zero := data.find(b"\0")) >= 0:
        raise source.error(line_at(data, zero), f"binary data, not text. {fix}")
    if hint := re.match(rb'"?sep=([\t;,|])"?[\t;,|]*(?=\n)', data, re.IGNORECASE):  # for Excel
        data, source.delimiter = data[hint.end() :], hint[1].decode()
    source.data = data


def unescape(text: str) -> str:
    """Undo the &amp; and &#34; with which GML and Pajek files write characters in a name."""
    return re.sub(r"&#?\w{1,20};", lambda found: html.unescape(found[0]), text)


def _declared_encoding(data: bytes) -> str | None:
    """Go by an XML declaration, a byte-order mark, or the zeros of UTF-16 and UTF-32."""
    # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    if xml := re.match(rb"""<\?xml[^>]{0,100}encoding=["'](?!(?i:utf-?[13]))([\w.-]+)""", data):
        return xml[1].decode()
    marked = re.match(rb"\xff\xfe|\xfe\xff|\xef\xbb\xbf", data) or data[:4].count(0) > 1
    return json.detect_encoding(data).removesuffix("-sig") if marked else None
