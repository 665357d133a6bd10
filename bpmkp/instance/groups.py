"""The user's items that become one item of the integer problem, since they must stay together."""

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask, stable_order, sum_by
from bpmkp.instance.lists import Lists
from bpmkp.kernels.common.relations import leaders


class Groups:
    """A partition of the user's items, numbered in the order of each group's first item."""

    def __init__(self, quantities: Ints, together: Lists | None) -> None:
        """An item that no list names is a group by itself, and keeps its quantity."""
        size = len(quantities)
        self.is_tied = np.zeros(size, dtype=np.bool_)
        """This marks the user's items that have all their copies in their group."""
        self.labels = self.firsts = self._order = self._starts = np.arange(size)
        """`labels` has each item's group, and `firsts` has each group's first item."""
        if together is not None:
            self.is_tied[together.entries] = True
            lowest = leaders(together.entries, together.lengths, size)
            self.firsts, self.labels = np.unique(lowest, return_inverse=True)
            self._order = stable_order(self.labels)
            self._starts = np.searchsorted(self.labels[self._order], np.arange(len(self)))
        self.copies = np.where(self.is_tied, quantities, 1)
        """One copy of a group holds so many copies of each of the user's items in it."""
        self.is_possible: Mask = np.ones(len(self), dtype=np.bool_)
        """A key clears this for a group whose members cannot share a knapsack."""

    def __len__(self) -> int:
        return len(self.firsts)

    @property
    def members(self) -> Lists:
        """For each group, the user's items that one copy of it stands for."""
        entries = np.repeat(self._order, self.copies[self._order])
        return Lists(entries, sum_by(self.labels, self.copies, len(self)))

    def combined(self, operation: np.ufunc, values: NDArray, axis: int = 0) -> NDArray:
        """For each group, its members' values joined by an operation such as `np.add`."""
        if len(self) == len(self.labels):
            return values
        return operation.reduceat(values.take(self._order, axis), self._starts, axis)
