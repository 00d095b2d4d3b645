"""Pajek. Nodes go by their labels if these differ, and otherwise by their numbers.

NetworkX's reader loses vertices without a line, lists of neighbours, and edges that follow arcs.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from lofa.networks.edges import EdgeList
from lofa_extras.reading.cells import are_distinct, is_number, to_number
from lofa_extras.reading.decode import unescape
from lofa_extras.reading.edges import Listing, noting_count
from lofa_extras.reading.limits import check_node_count
from lofa_extras.reading.source import Row, Source

WORD = re.compile(r'"(.*?)(?:"(?!\S)|$)|(\S+)')
LOOKS = re.compile(r"(?i)(?!nan?$|inf$)[a-z]+")  # which may follow the ends, as in "c Blue"
NUMBER = re.compile(r"[0-9]{1,18}")
ONE_WAY = {"*arcs": True, "*arcslist": True, "*matrix": True, "*edges": False, "*edgeslist": False}
# The parts of a project file that only describe the vertices.
ASIDE = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read(source: Source) -> EdgeList:
    listing = Listing(source.name, source.attribute, weight_one=True)
    labels, numbers, relations = dict[int, str](), dict[str, int](), dict[str, str]()
    section, n, first_mode = "", -1, 0

    def vertex(word: str) -> int:
        number = int(word) if NUMBER.fullmatch(word) else numbers.get(word, -1)
        if not 0 <= number <= n and number not in labels:
            raise source.error(line, f"{word!r:.40} is none of the {n:,} vertices. Correct it.")
        return number

    for (line, heading), rows in _sections(source):
        if section in ASIDE and heading[0].lower() == "*vertices":
            continue
        section = heading[0].lower().partition(":")[0]
        if named := re.fullmatch(r"[^:]*: ?(\d+) ?(.*)", " ".join(heading)):  # *Arcs :1 "advice"
            relations[named[1]] = named[2] or named[1]
        elif section == "*matrix":  # each holds a whole relation, even without a name
            listing.relations.add(f"the matrix of line {line}")
        if section == "*vertices":
            if n >= 0:
                raise source.error(line, "a second network starts here. Save one to a file.")
            if len(heading) < 2 or not all(map(NUMBER.fullmatch, heading[1:3])):
                raise source.error(line, "*Vertices needs the number of vertices. Add it.")
            n, first_mode = int(heading[1]), int(heading[2]) if heading[2:] else 0
            for line, words in rows:
                if not NUMBER.fullmatch(words[0]) or int(words[0]) in labels:
                    raise source.error(line, "a vertex needs a number of its own. Correct it.")
                label = labels[int(words[0])] = unescape(words[1]) if words[1:] else words[0]
                numbers[label] = int(words[0])
        elif section == "*matrix":
            row = 0
            for row, (line, words) in enumerate(rows, 1):
                if len(words) != n - first_mode or not all(map(is_number, words)):
                    raise source.error(line, f"expected {n - first_mode:,} numbers. Correct it.")
                for end in (c for c, word in enumerate(words, 1) if to_number(word)):
                    ends = vertex(str(row)), first_mode + end
                    listing.edge(ends, {"weight": words[end - 1]}, line, not first_mode)
            if row < (size := first_mode or n):
                raise source.error(line, f"the matrix ends at row {row} of {size}. Get them all.")
        elif section in ONE_WAY:
            for line, words in rows:
                if words[0].endswith(":"):  # the number of a relation
                    relations.setdefault(words[0][:-1], words.pop(0)[:-1])
                lists = section.endswith("list")
                if len(words) < (1 if lists else 2):
                    raise source.error(line, "an edge needs two vertices. Correct the line.")
                weighted = not lists and words[2:] and not LOOKS.fullmatch(words[2])
                start, weight = vertex(words[0]), {"weight": words[2]} if weighted else {}
                for word in words[1:] if lists else words[1:2]:
                    listing.edge((start, vertex(word.lstrip("-"))), weight, line, ONE_WAY[section])
        elif section not in (*ASIDE, "*network", "*description"):
            raise source.error(line, f"{heading[0]!r:.40} is no section of Pajek. Correct it.")

    check_node_count(n, len(labels) + len(listing.nodes), source.name)
    if not listing.nodes:
        source.notes.append("the file lists no edge, so it may be cut short")
    first = 0 if 0 in labels or 0 in listing.nodes else 1
    for number in labels if len(labels) >= n else [*labels, *range(first, first + n)]:
        listing.nodes[number]
    names = [labels.get(number) or str(number) for number in listing.nodes]
    if len(names) != n and names:
        source.notes.append(f"the file counts {n:,} vertices but has {len(names):,}")
    if not (distinct := are_distinct(names)):
        source.notes.append("nodes go by their numbers, since labels repeat")
    listing.relations.update(relations.values())
    edges = listing.finish(labels=names if distinct else None)
    counts = re.findall(rb"(?im)^\*(?:arcs|edges)[ \t]+(\d{1,18})[ \t]*$", source.data)
    return noting_count(edges, int(counts[0])) if len(counts) == 1 else edges


def _sections(source: Source) -> Iterator[tuple[Row, Iterator[Row]]]:
    """Yield each line that starts with a star, and the lines below it, all cut into words."""
    heading: Row = (0, ["*network"])

    def heading_of(row: Row) -> Row:
        nonlocal heading
        return (heading := row if row[1][0].startswith("*") else heading)

    lines = (row for row in source.filled_lines() if not row[1].startswith(("%", "#", "/*")))
    for top, rows in groupby(((line, _words(text)) for line, text in lines), heading_of):
        yield top, (row for row in rows if row is not heading)


def _words(text: str) -> list[str]:
    return [a or b for a, b in WORD.findall(text)] if '"' in text else text.split()
