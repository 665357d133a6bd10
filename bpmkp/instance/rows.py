"""Linear conditions on a whole plan, in integers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bpmkp.common.arrays import Ints, ranges, stable_order, sum_by
from bpmkp.instance.lists import Lists


@dataclass(frozen=True, eq=False)
class Terms:
    """A sparse matrix, kept by its *owners*, which are the items or the types."""

    rows: Lists
    """For each owner, these are the rows that it is in, in rising order."""
    factors: Ints

    @classmethod
    def of(cls, owners: Ints, rows: Ints, factors: Ints, size: int) -> "Terms":
        """From triples in any order. Those of the same owner and row add up."""
        height = int(rows.max(initial=0)) + 1
        keys, places = np.unique(owners * height + rows, return_inverse=True)
        totals = sum_by(places, factors, len(keys))
        keys, totals = keys[totals != 0], totals[totals != 0]
        return cls(Lists(keys % height, np.bincount(keys // height, minlength=size)), totals)

    @classmethod
    def none(cls, size: int) -> "Terms":
        nothing = np.empty(0, dtype=np.int64)
        return cls(Lists(nothing, np.zeros(size, dtype=np.int64)), nothing)

    def select(self, owners: Ints | None) -> "Terms":
        if owners is None:
            return self
        places = ranges(self.rows.starts[owners], self.rows.lengths[owners])
        rows = Lists(self.rows.entries[places], self.rows.lengths[owners])
        return Terms(rows, self.factors[places])

    def beside(self, other: "Terms", first_row: int) -> "Terms":
        """With the rows of another matrix, which are numbered from `first_row` on."""
        return Terms.of(
            np.append(self.rows.owners, other.rows.owners),
            np.append(self.rows.entries, other.rows.entries + first_row),
            np.append(self.factors, other.factors),
            len(self.rows),
        )

    def totals(self, amounts: Ints, height: int) -> Ints:
        """For each row, its sum at these amounts of the owners."""
        return sum_by(self.rows.entries, self.factors * amounts[self.rows.owners], height)

    def by_row(self, height: int) -> Iterator[tuple[Ints, Ints]]:
        """The owners and the factors of each row."""
        order = stable_order(self.rows.entries)
        owners, factors = self.rows.owners[order], self.factors[order]
        ends = np.cumsum(np.bincount(self.rows.entries, minlength=height)).tolist()
        for start, end in zip([0, *ends], ends, strict=False):
            yield owners[start:end], factors[start:end]

    def signature(self) -> Ints:
        """Numbers that are equal for two owners only if their terms are."""
        lists = zip(self.rows, Lists(self.factors, self.rows.lengths), strict=True)
        known: dict[object, int] = {}
        return np.array([known.setdefault(each, len(known)) for each in lists], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Rows:
    """Σ a · copies packed + Σ b · knapsacks that hold something ≤ limit, where each b ≥ 0."""

    items: Terms
    types: Terms
    limits: Ints

    def __len__(self) -> int:
        return len(self.limits)

    def __iter__(self) -> Iterator[tuple[tuple[Ints, Ints], tuple[Ints, Ints], int]]:
        """For each row, its items with their factors, its types with theirs, and its limit."""
        terms = self.items.by_row(len(self)), self.types.by_row(len(self))
        return zip(*terms, self.limits.tolist(), strict=True)

    @cached_property
    def counted(self) -> Ints:
        """These types are in some row."""
        return np.flatnonzero(self.types.rows.lengths)

    def rooms(self, taken: Ints, used: Ints) -> Ints:
        """What each row has to spare. It is negative if the row is broken."""
        return (
            self.limits - self.items.totals(taken, len(self)) - self.types.totals(used, len(self))
        )

    def after(self, taken: Ints, used: Ints) -> "Rows":
        """The rows for the rest of a plan, of which a part has these copies and knapsacks."""
        return replace(self, limits=self.rooms(taken, used))

    def beside(self, other: "Rows") -> "Rows":
        items, types = self.items.beside(other.items, len(self)), self.types
        return Rows(
            items, types.beside(other.types, len(self)), np.append(self.limits, other.limits)
        )
