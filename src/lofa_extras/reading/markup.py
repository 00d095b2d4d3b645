"""Go through XML one element at a time, within the limits."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lofa.errors import LofaError
from lofa_extras.reading import limits
from lofa_extras.reading.source import Source


def elements(source: Source, tags: Collection[str]) -> Iterator[tuple[Element, int]]:
    """Yield each element that has one of the `tags`, with its line, once it has ended.

    Tags lose their namespace. What was yielded is not kept in its parent, which saves memory.
    """
    data = source.data.lstrip()
    skipped = limits.line_at(source.data, len(source.data) - len(data)) - 1
    limits.check_markup_size(len(data), source.name)
    limits.check_lengths(data, source.name, limits.MAX_LINE_BYTES, b"<")
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    inside: list[tuple[Element, int]] = []
    ended: list[tuple[Element, int]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = builder.start(tag.rpartition(":")[2], attributes)
        inside.append((element, parser.CurrentLineNumber + skipped))
        limits.check_depth(len(inside), source.name)

    def end(tag: str) -> None:
        element, line = inside.pop()
        builder.end(element.tag)
        if element.tag in tags:
            ended.append((element, line))
        if inside and (element.tag in tags or not tags):
            del inside[-1][0][-1]

    def refuse(*_: object) -> None:
        raise LofaError(
            f"{source.name} defines XML entities or defaults, which could expand without limit. "
            "Remove its <!DOCTYPE ...>, and write the values out."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    for at in range(0, len(data) + 1, limits.CHUNK):
        try:
            parser.Parse(data[at : at + limits.CHUNK], at + limits.CHUNK > len(data))
        except expat.ExpatError as error:
            raise source.error(
                error.lineno + skipped,
                f"the XML is cut short or malformed ({expat.ErrorString(error.code)}). Get the "
                "whole file, or check that each tag is closed and that & is written &amp;.",
            ) from None
        yield from ended
        ended.clear()
