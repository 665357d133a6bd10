"""The patterns that a master has as columns, and which of them a node's decisions admit."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.masters.patterns.decisions import Apart, Decision, Into, OutOf, Together, items_of

NO_TYPE = -1
"""This is the type of a column that is no pattern."""

Pattern = tuple[int, ...]
"""A pattern lists items and tags in increasing order, an item once for each copy."""


class Store:
    """The pattern and the type of each column of a master, in the master's order."""

    def __init__(self) -> None:
        self.patterns: list[tuple[int, Pattern]] = []
        """Each column has its type and its pattern here."""
        self.numbers: dict[tuple[int, Pattern], int] = {}
        self._types = np.empty(0, dtype=np.int64)
        self._entries = np.empty((3, 0), dtype=np.int64)

    def append(self, kind: int, pattern: Pattern) -> None:
        self.numbers[kind, pattern] = len(self.patterns)
        self.patterns.append((kind, pattern))

    @property
    def types(self) -> Ints:
        self._catch_up()
        return self._types

    def barred(self, decisions: tuple[Decision, ...], quantities: Ints) -> Mask:
        """The columns that break a decision or are no pattern, given the root's quantities."""
        types = self.types
        items = sorted({item for each in decisions for item in items_of(each)})
        copies = dict(zip(items, self.copies(np.arange(len(types)), items), strict=True))
        left = {item: int(quantities[item]) if item < len(quantities) else 1 for item in items}
        barred = types == NO_TYPE
        for decision in decisions:
            match decision:
                case Together(item, other):
                    copies[other] -= copies[item]
                    left[other] -= 1
                    barred |= (copies[other] < 0) | (copies[other] > left[other])
                case Apart(item, other):
                    barred |= (copies[item] > 0) & (copies[other] > int(item == other))
                case Into(item, kind):
                    barred |= (copies[item] > 0) & (types != kind)
                case OutOf(item, kind):
                    barred |= (copies[item] > 0) & (types == kind)
        return barred

    def copies(self, columns: Ints, items: Iterable[int]) -> Ints:
        """A matrix with the copies of each of these items in each of these columns."""
        self._catch_up()
        wanted = np.fromiter(items, np.int64)
        owners, held, copies = self._entries
        rows = np.full(max(held.max(initial=0), wanted.max(initial=0)) + 1, -1)
        places = np.full(len(self.patterns), -1)
        rows[wanted], places[columns] = np.arange(len(wanted)), np.arange(len(columns))
        inside = np.flatnonzero((rows[held] >= 0) & (places[owners] >= 0))
        matrix = np.zeros((len(wanted), len(columns)), dtype=np.int64)
        matrix[rows[held[inside]], places[owners[inside]]] = copies[inside]
        return matrix

    def _catch_up(self) -> None:
        new = self.patterns[len(self._types) :]
        if new:
            entries = [
                (column, item, copies)
                for column, (_, pattern) in enumerate(new, len(self._types))
                for item, copies in Counter(pattern).items()
            ]
            self._entries = np.hstack([self._entries, np.array(entries, np.int64).reshape(-1, 3).T])
            self._types = np.append(self._types, [kind for kind, _ in new])
