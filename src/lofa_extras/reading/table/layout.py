"""Which column of a table holds what: by the user's word, or else by names and first values."""

import re
from functools import cached_property
from typing import Any

from lofa.errors import LofaError, option, suggestion
from lofa.networks.edges import INTEGER
from lofa_extras.reading.cells import is_fraction, is_number, usual_width
from lofa_extras.reading.headings import KIND, LAYER, WEIGHTS, folded, named_ends

INDEX = re.compile(r"|index|unnamed\d+")  # of row numbers, as pandas and R write them
BOOKKEEPING = ("id", "key", "label", "type", "kind", "timeset", "directed", "undirected")
PROBABILITY = re.compile(r"0?[.,]\d*[1-9]\d*|[\d.,]+ ?%")


class Layout:
    """`names` is the header, if there is one, and `body` the first rows below line `start`."""

    def __init__(self, names: list[str], body: list[list[str]], columns: Any, where: str) -> None:
        self.names = names
        self.body = body
        self.where = where
        self.start = 0
        self.width = max(2, len(names)) if names else usual_width(map(len, body))[0]
        self.named = all(named_ends(names))  # whether the header names a source and a target
        self.notes: list[str] = []
        chosen = self._find(columns) if columns else self._guess()
        self.chosen = chosen  # the source, the target and any weight, counted from 0
        self.ends = chosen[:2]
        self.source, self.target = self.ends
        self.weight = chosen[2] if len(chosen) > 2 else None
        self.numbers = [c + 1 for c in chosen]  # as a user gives them
        self.needed = max(self.numbers)  # cells that a row must have
        self.width = max(self.width, self.needed)
        # The columns that give each edge's direction or relation, such as Gephi's Type
        others = {name: c for c, name in enumerate(names) if c not in chosen}
        self.kinds = {name: c for name, c in others.items() if KIND.fullmatch(folded(name))}

    def values(self, *columns: int) -> list[str]:
        return [cells[c] for cells in self.body for c in columns if c < len(cells)]

    @cached_property
    def numeric(self) -> bool:
        """Whether the nodes in the first rows are all integers."""
        return all(map(INTEGER.fullmatch, self.values(*self.ends) or [""]))

    def title(self, column: int) -> str:
        if column < len(self.names):
            return f"column {self.names[column]!r}"
        return f"column {column + 1}"

    def _find(self, columns: list[str]) -> list[int]:
        asks = f"{self.where}: {option('columns')} asks for"
        chosen = []
        widest = max([self.width, *map(len, self.body)])
        for column in columns:
            found = [c for c, name in enumerate(self.names) if name.casefold() == column.casefold()]
            if INTEGER.fullmatch(column):
                found = [int(column) - 1]
            elif len(found) != 1:
                problem = f"there are {len(found) or 'no'} columns of that name."
                problem += "" if found else suggestion(column, self.names)
                raise LofaError(f"{asks} {column!r}, but {problem} Numbers from 1 also work.")
            if not 0 <= found[0] < widest:
                raise LofaError(f"{asks} column {column}, but they go from 1 to {widest}.")
            if found[0] in chosen:
                raise LofaError(f"{asks} the same column twice.")
            chosen += found
        return chosen

    def _guess(self) -> list[int]:
        chosen = self._by_names() if self.names else [0, 1, 2][: self.width]
        see = f"(see {option('columns')})"
        if self.names and self.width > 2 and not self.named:
            source, target = (self.names[c] for c in chosen[:2])
            self.notes.append(f"read edges from {source!r} to {target!r} {see}")
        if not self.names and any(any(cells[3:]) for cells in self.body):
            self.notes.append(f"ignored the columns after the third {see}")
        weights = [self._holds_weights(column) for column in chosen[:2]]
        if sum(weights) == 1 and self.width < 4 and not self.named:
            end = "source" if weights[0] else "target"
            title = self.title(chosen[weights.index(True)])
            fix = f"Add one, or choose it with {option('columns')}" if self.width > 2 else "Add one"
            raise LofaError(f"{self.where}: it has no {end} column: {title} holds weights. {fix}.")
        return chosen

    def _holds_weights(self, column: int) -> bool:
        if any(named_ends(self.names)) and folded(self.names[column]) in WEIGHTS:
            return True
        cells = self.values(column)
        if not self.names:
            cells = cells[1:]  # the first row may be a header that we do not know
        values = set(cells) - {"0", "1", "0.0", "1.0"}
        return bool(values) and all(map(PROBABILITY.fullmatch, values))

    def _by_names(self) -> list[int]:
        names = list(map(folded, self.names))
        sources, targets = named_ends(self.names)
        # Of "Source" and "Source name", or of "from" and "start", the plainest is meant.
        sources = [c for c in sources if names[c] in ("source", "from")] or sources
        targets = [c for c in targets if names[c] in ("target", "to")] or targets
        weights = [names.index(name) for name in WEIGHTS if name in names]
        free = [c for c, name in enumerate(names) if not INDEX.fullmatch(name) and c not in weights]
        numbers = [c for c in free if any(map(is_number, self.values(c)))]
        if self.named:
            chosen = sources + targets
            clear = len(chosen) == 2
        else:
            if len(others := [c for c in free if not LAYER.fullmatch(names[c])]) > 1:
                free = others
            chosen = free[:2] if len(free) > 1 else [0, 1]
            if chosen[0] in targets or chosen[1] in sources:
                chosen.reverse()
            # A third column is taken for the weights, unless it holds none or they are named.
            clear = len(free) < 3 or (len(free) == 3 and free[2] in numbers and not weights)
        if not clear:
            fix = f"Choose two with {option('columns')}, by name or number"
            raise LofaError(f"{self.where}: several columns may be the source or target. {fix}.")
        for c in (c for c in numbers if names[c] not in BOOKKEEPING):
            # A column such as "layer" numbers the relations, unless it holds fractions.
            if not KIND.fullmatch(names[c]) or any(map(is_fraction, self.values(c))):
                weights.append(c)
        return chosen + [c for c in weights if c not in chosen][:1]
