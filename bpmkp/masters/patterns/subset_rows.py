"""Subset-row cuts on the pattern master (Jepsen and others, 2008; da Silva and Schouery, 2023).

Take a few items that have an odd number of copies together, and count the pairs that each load
holds of them. One copy is always left over, so all loads together hold at most ⌊copies / 2⌋ pairs.
That is true of every plan, whatever its rules. A cut only lowers a pattern's worth, so a bound on
the patterns that ignores the cuts still holds.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from bpmkp.common.arrays import Floats, Ints, Mask
from bpmkp.lp.soplex import Entries
from bpmkp.masters.patterns.parameters import PARAMETERS
from bpmkp.masters.patterns.store import Pattern, Store
from bpmkp.tree.master import INTEGRAL
from bpmkp.tree.priced import Charges

REMEMBERED_PATTERNS = 2048  # a dive asks for the entries of its fixed patterns in every round

Subset = tuple[int, ...]


class SubsetRows:
    """The cuts that a master has, each by the number of its row."""

    def __init__(self) -> None:
        self.subsets: dict[int, Subset] = {}
        self._rows_of: defaultdict[int, list[int]] = defaultdict(list)
        self.entries = lru_cache(REMEMBERED_PATTERNS)(self._entries)

    def add(self, row: int, subset: Subset) -> None:
        self.subsets[row] = subset
        self.entries.cache_clear()
        for item in subset:
            self._rows_of[item].append(row)

    def _entries(self, pattern: Pattern) -> Entries:
        """The rows in which a pattern holds a pair, each with the number of pairs."""
        held = Counter(row for item in pattern for row in self._rows_of.get(item, ()))
        return [(row, copies // 2) for row, copies in held.items() if copies > 1]

    def charge(self, pattern: Pattern, multipliers: Floats) -> float:
        """What the cuts take from a pattern's worth."""
        if not self.subsets:
            return 0
        return sum(multipliers[row] * pairs for row, pairs in self.entries(pattern))

    def charges(self, multipliers: Floats, size: int) -> Charges | None:
        """The cuts that have a price, for so many items and tags."""
        rows = [row for row in self.subsets if multipliers[row] > 0]
        if not rows:
            return None
        members = np.zeros((len(rows), size), dtype=np.int64)
        for place, row in enumerate(rows):
            members[place, self.subsets[row]] = 1
        return Charges(multipliers[rows], members)


def violated(store: Store, column_values: Floats, quantities: Ints) -> Iterator[Subset]:
    """Subsets whose cuts an LP solution breaks: the small and much broken ones first."""
    columns = np.flatnonzero(column_values > INTEGRAL)
    columns = columns[np.argsort(-column_values[columns], kind="stable")]
    shares, copies = column_values[columns], store.copies(columns, range(len(quantities)))
    odd, scores = np.column_stack([copies % 2, quantities % 2]).astype(np.bool_), {}
    for subset in itertools.chain(_triples(odd, shares), _by_elimination(odd, shares)):
        rows = list(subset)
        excess = copies[rows].sum(axis=0) // 2 @ shares - quantities[rows].sum() // 2
        if excess > PARAMETERS.least_violation:
            scores[subset] = excess / len(subset)
    uses = Counter[int]()
    for subset in sorted(scores, key=scores.__getitem__, reverse=True):
        if all(uses[item] < PARAMETERS.cuts_per_item for item in subset):
            uses.update(subset)
            yield subset


def _triples(odd: Mask, shares: Floats) -> Iterator[Subset]:
    """Three items, of which two share a load, that leave less than one copy over in all loads.

    `odd` says whether an item has an odd number of copies in each column, and last in all.
    """
    held, is_odd = odd[:, :-1].astype(np.float64), odd[:, -1]
    together = np.triu((held * shares) @ held.T, 1)
    ones, others = np.nonzero(together * (1 - together) > INTEGRAL)
    likely = np.argsort(-together[ones, others], kind="stable")[: PARAMETERS.cut_pairs]
    ones, others = ones[likely], others[likely]
    either = np.abs(held[ones] - held[others]) * shares
    left_over = either.sum(axis=1)[:, None] + held @ shares - 2 * either @ held.T
    pairs, thirds = np.nonzero(
        (left_over < 1) & ((is_odd[ones] ^ is_odd[others])[:, None] ^ is_odd)
    )
    for place in np.argsort(left_over[pairs, thirds], kind="stable")[: PARAMETERS.cut_pairs]:
        yield tuple(
            sorted({int(ones[pairs[place]]), int(others[pairs[place]]), int(thirds[place])})
        )


def _by_elimination(odd: Mask, shares: Floats) -> Iterator[Subset]:
    """Larger subsets, by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka, 2009)."""
    odd, members = odd.copy(), np.eye(len(odd), dtype=np.bool_)
    for column in range(len(shares)):
        rows = np.flatnonzero(odd[:, column])
        if len(rows) == 0:
            continue
        pivot = rows[np.argmin(members[rows].sum(axis=1))]
        members[rows] ^= members[pivot].copy()
        odd[rows] ^= odd[pivot].copy()
        small = members[rows].sum(axis=1) <= PARAMETERS.largest_subset
        for row in rows[small & odd[rows, -1] & (odd[rows, :-1] @ shares < 1)]:
            yield tuple(np.flatnonzero(members[row]).tolist())
