"""Go through XML one element at a time, within the limits."""

from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from lofa_extras.reading import limits
from lofa_extras.reading.source import Source


def elements(source: Source, tags: Collection[str]) -> Iterator[tuple[Element, Element, int]]:
    """Yield each element that has one of the `tags`, with its parent and line, once it has ended.

    Tags lose their namespace. What was yielded is not kept in its parent, which saves memory.
    """
    data = source.data.lstrip()
    skipped = limits.line_at(source.data, len(source.data) - len(data)) - 1
    limits.check_lengths(data, source.name, limits.MAX_LINE_BYTES, b"<")
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    inside = [(builder.start("", {}), 0)]  # the document, around its root
    ended: list[tuple[Element, Element, int]] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = builder.start(tag.rpartition(":")[2], attributes)
        inside.append((element, parser.CurrentLineNumber + skipped))
        limits.check_depth(len(inside) - 1, source.name)

    def end(tag: str) -> None:
        element, line = inside.pop()
        builder.end(element.tag)
        if element.tag in tags:
            ended.append((element, inside[-1][0], line))
        if element.tag in tags or not tags:
            del inside[-1][0][-1]

    def refuse(*_: object) -> None:
        problem = "XML entities and defaults could expand without limit. Remove the <!DOCTYPE ...>."
        raise source.error(parser.CurrentLineNumber + skipped, problem)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    for at in range(0, len(data) + 1, limits.CHUNK):
        try:
            parser.Parse(data[at : at + limits.CHUNK], at + limits.CHUNK > len(data))
        except expat.ExpatError as error:
            problem = f"the XML is cut short or malformed ({expat.ErrorString(error.code)})"
            fix = "Get the whole file, or close each tag and write & as &amp;"
            raise source.error(error.lineno + skipped, f"{problem}. {fix}.") from None
        yield from ended
        ended.clear()
