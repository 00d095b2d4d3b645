"""Pajek. Nodes go by their labels if these differ, and otherwise by their numbers.

NetworkX's reader loses vertices without a line, lists of neighbours, and edges that follow arcs.
"""

import re

from lofa.networks.edges import EdgeList
from lofa_extras.reading.decode import unescape
from lofa_extras.reading.edges import is_number, to_number
from lofa_extras.reading.limits import MAX_LINE_BYTES, check_lengths, check_node_count
from lofa_extras.reading.listing import Listing
from lofa_extras.reading.rows import text_lines
from lofa_extras.reading.source import Source

WORD = re.compile(r'"(.*?)(?:"(?!\S)|$)|(\S+)')
NUMBER = re.compile(r"[0-9]{1,18}")
ONE_WAY = {"*arcs": True, "*arcslist": True, "*matrix": True, "*edges": False, "*edgeslist": False}
# The parts of a project file that only describe the vertices.
ASIDE = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def recognises(source: Source) -> bool:
    return source.starts(rb"(?i)(?:\s|[%#].*+|/\*.*+)*+\*(vertices|network)\b")


def read(source: Source) -> EdgeList:
    check_lengths(source.data, source.name, MAX_LINE_BYTES)
    listing = Listing(source.name, source.attribute)
    labels: dict[int, str] = {}
    numbers: dict[str, int] = {}
    section, n, first_mode, row = "", -1, 0, 0

    def vertex(word: str) -> int:
        number = int(word) if NUMBER.fullmatch(word) else numbers.get(word, -1)
        if not 0 <= number <= n and number not in labels:
            raise source.error(line, f"{word!r:.40} is none of the {n:,} vertices. Correct it.")
        return number

    for line, text in enumerate(map(str.strip, text_lines(source.data)), 1):
        if not text or text.startswith(("%", "#", "/*")):
            continue
        words = [a or b for a, b in WORD.findall(text)] if '"' in text else text.split()
        if text[0] == "*":
            if section in ASIDE and words[0].lower() == "*vertices":
                continue
            section, row = words[0].lower().partition(":")[0], 0
            if section == "*vertices":
                if n >= 0:
                    raise source.error(line, "a second network starts here. Save one to a file.")
                if len(words) < 2 or not all(map(NUMBER.fullmatch, words[1:3])):
                    raise source.error(line, "*Vertices needs the number of vertices. Add it.")
                n, first_mode = int(words[1]), int(words[2]) if words[2:] else 0
                check_node_count(n, source.name)
            elif section not in (*ONE_WAY, *ASIDE, "*network", "*description"):
                raise source.error(line, f"{words[0]!r:.40} is no section of Pajek. Correct it.")
        elif section == "*vertices":
            if not NUMBER.fullmatch(words[0]) or int(words[0]) in labels:
                raise source.error(line, "a vertex needs a number of its own. Correct the line.")
            label = labels[int(words[0])] = unescape(words[1]) if words[1:] else words[0]
            numbers[label] = int(words[0])
        elif section == "*matrix":
            row += 1
            if len(words) != n - first_mode or not all(map(is_number, words)):
                raise source.error(line, f"expected {n - first_mode:,} numbers. Correct the line.")
            for column, word in enumerate(words, first_mode + 1):
                if to_number(word):
                    listing.edge(vertex(str(row)), column, {"weight": word}, line, not first_mode)
        elif section in ONE_WAY:
            words = words[words[0].endswith(":") :]  # the number of a relation
            if len(words) < (1 if section.endswith("list") else 2):
                raise source.error(line, "an edge needs two vertices. Correct the line.")
            start, weight = vertex(words[0]), {}
            if not section.endswith("list"):
                weight = {"weight": words[2]} if words[2:] and _is_weight(words[2]) else {}
                words = words[:2]
            for word in words[1:]:
                listing.edge(start, vertex(word.lstrip("-")), weight, line, ONE_WAY[section])

    first = 0 if 0 in labels or 0 in listing.nodes else 1
    for number in labels if len(labels) >= n else [*labels, *range(first, first + n)]:
        listing.nodes[number]
    names = [labels.get(number) or str(number) for number in listing.nodes]
    distinct = len(set(names)) == len(names)
    edges = listing.edges(labels=names if distinct else None, default_is_one=True)
    if len(names) != n and names:
        edges = edges.noting(f"the file counts {n:,} vertices but has {len(names):,}")
    return edges if distinct else edges.noting("nodes go by their numbers, since labels repeat")


def _is_weight(word: str) -> bool:
    """After its ends an edge may go straight on to its looks, as in "c Blue"."""
    return not word.isalpha() or word.lower() in ("nan", "na", "inf")
