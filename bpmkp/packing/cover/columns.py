"""The columns of an exact cover, and what is left to cover once some are chosen."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import Floats, Ints
from bpmkp.packing.kinds import Kinds


class Patterns(NamedTuple):
    """Patterns, kept end to end, with the knapsack kind that owns each."""

    owners: Ints
    items: Ints
    lengths: Ints

    def each(self) -> Iterator[tuple[int, list[int]]]:
        items = iter(self.items.tolist())
        for owner, length in zip(self.owners.tolist(), self.lengths.tolist(), strict=True):
            yield owner, list(itertools.islice(items, length))


@dataclass(frozen=True, eq=False)
class Columns:
    """The columns of an exact cover, kept end to end.

    The rows are the knapsack kinds, the item kinds, and perhaps a count.
    """

    entries: Ints
    lengths: Ints
    losses: Floats
    """Each column has a loss and a waste."""

    @classmethod
    def omitting(cls, kinds: Kinds, omitted: Ints, losses: Floats, *, counted: bool) -> "Columns":
        """Columns that leave out one copy of each of these kinds, at these losses."""
        rows = [kinds.num_knapsacks + omitted]
        if counted:
            rows.append(np.full(len(omitted), kinds.num_knapsacks + kinds.num_items))
        wastes = np.zeros(len(omitted))
        lengths = np.full(len(omitted), len(rows))
        return cls(np.column_stack(rows).ravel(), lengths, np.column_stack([losses, wastes]))

    @classmethod
    def omitting_freely(cls, kinds: Kinds, omitted: Ints) -> "Columns":
        """Columns that leave out one copy of each of these kinds, uncounted and at no loss."""
        return cls.omitting(kinds, omitted, np.zeros(len(omitted)), counted=False)

    @classmethod
    def joined(cls, parts: list["Columns"]) -> "Columns":
        entries = np.concatenate([part.entries for part in parts])
        lengths = np.concatenate([part.lengths for part in parts])
        return cls(entries, lengths, np.concatenate([part.losses for part in parts]))

    def rows(self, columns: list[int]) -> list[list[int]]:
        ends = np.cumsum(self.lengths)
        return [self.entries[ends[at] - self.lengths[at] : ends[at]].tolist() for at in columns]


@dataclass(frozen=True, eq=False)
class Remainder:
    """What is still to be covered, within a budget for the loss and perhaps one for the waste."""

    demands: Ints
    budgets: Floats
    chosen: tuple[list[int], ...] = ()

    def parts(self, kinds: Kinds) -> list[Ints]:
        """The demands for knapsacks, for items, and for the count if there is one."""
        return np.split(self.demands, np.cumsum([kinds.num_knapsacks, kinds.num_items]))

    def after(self, listed: Columns, columns: list[int]) -> "Remainder":
        rows = listed.rows(columns)
        used = np.bincount(list(itertools.chain(*rows)), minlength=len(self.demands))
        spent = listed.losses[columns, : len(self.budgets)].sum(axis=0)
        budgets = np.maximum(self.budgets - spent, 1e-12)
        return replace(
            self, demands=self.demands - used, budgets=budgets, chosen=(*self.chosen, *rows)
        )
