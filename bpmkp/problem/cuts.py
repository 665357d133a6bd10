"""The cuts that a user's constraints have yielded, for every search of one problem to use."""

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.rows import Rows, Terms

MOST_TERMS = 1_000_000  # in all cuts that are kept


class KnownCuts:
    """The cuts so far, in the order in which they came."""

    def __init__(self, items: int, types: int) -> None:
        self.cuts: list[tuple[Ints, Ints, int]] = []
        """Each has its items, their factors and its limit."""
        self._sizes, self._seen, self._terms = (items, types), set[object](), 0
        self._rows: Rows | None = None

    def add(self, coefficients: Ints, limit: int) -> None:
        """Keep a cut that has a coefficient for every item, if it is new and there is room."""
        items = np.flatnonzero(coefficients)
        key = items.tobytes(), coefficients[items].tobytes(), limit
        if key not in self._seen and self._terms < MOST_TERMS:
            self._seen.add(key)
            self.cuts.append((items, coefficients[items], limit))
            self._terms, self._rows = self._terms + len(items) + 1, None

    def rows(self) -> Rows | None:
        if self._rows is None and self.cuts:
            items, factors, limits = zip(*self.cuts, strict=True)
            rows = np.repeat(np.arange(len(items)), list(map(len, items)))
            terms = Terms.of(np.concatenate(items), rows, np.concatenate(factors), self._sizes[0])
            self._rows = Rows(terms, Terms.none(self._sizes[1]), np.array(limits, dtype=np.int64))
        return self._rows
