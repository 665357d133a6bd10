"""Which items may not share a knapsack, as a matrix of bits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.kernels.common.relations import conflict_bits

NO_SLOT = -1
ROWS_AT_ONCE = 256  # of the matrix, so that their copies stay in the processor's cache
Words = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class Conflicts:
    """The pairs of items that may not share a knapsack.

    Only an item in some conflict has a *slot*: a row and a column of the matrix.

    The items in slots a and b conflict if bit b % 64 of `bits[a, b // 64]` is set. The matrix is
    symmetric, and its diagonal is clear.
    """

    slots: Ints
    """Each item has its slot here, or `NO_SLOT`."""
    bits: Words
    single: Mask
    """This marks the items whose copies conflict with each other."""

    @classmethod
    def of(cls, lists: Lists, items: int) -> "Conflicts":
        """The conflicts under which no two items of a list share a knapsack. An item that is listed
        twice is `single`."""
        listed = np.flatnonzero(np.bincount(lists.entries, minlength=items))
        slots, single = np.full(items, NO_SLOT, dtype=np.int64), np.zeros(items, dtype=np.bool_)
        slots[listed] = np.arange(len(listed))
        bits, single[listed] = conflict_bits(slots[lists.entries], lists.lengths, len(listed))
        return cls(slots, bits, single)

    @classmethod
    def none(cls, items: int) -> "Conflicts":
        bits = np.zeros((0, 0), dtype=np.uint64)
        return cls(np.full(items, NO_SLOT, dtype=np.int64), bits, np.zeros(items, dtype=np.bool_))

    def editable(self, items: int, touched: list[int]) -> "Conflicts":
        """A copy for so many items, on whose touched ones `separate` and `inherit` may be used."""
        more, old = items - len(self.slots), self.bits
        slots = np.append(self.slots, np.full(more, NO_SLOT))
        new = [item for item in touched if slots[item] == NO_SLOT]
        slots[new], size = len(old) + np.arange(len(new)), len(old) + len(new)
        bits = np.zeros((size, -(-size // 64)), dtype=np.uint64)
        bits[: len(old), : old.shape[1]] = old
        return Conflicts(slots, bits, np.append(self.single, np.zeros(more, dtype=np.bool_)))

    def separate(self, item: int, other: int) -> None:
        """Put two items in conflict, or the copies of one."""
        if item == other:
            self.single[item] = True
        else:
            one, two = int(self.slots[item]), int(self.slots[other])
            self.bits[one, two // 64] |= np.uint64(1 << two % 64)
            self.bits[two, one // 64] |= np.uint64(1 << one % 64)

    def inherit(self, item: int, other: int) -> None:
        """Give an item the conflicts that a copy of another has."""
        one, two = int(self.slots[item]), int(self.slots[other])
        if self.bits[two].any():
            self.bits[one] |= self.bits[two]
            column = self.bits[:, two // 64] >> np.uint64(two % 64) & np.uint64(1)
            self.bits[:, one // 64] |= column << np.uint64(one % 64)
        if self.single[other]:
            self.separate(item, other)

    def matrix(self, items: Ints) -> Mask:
        """For each two of these items, whether they conflict. The diagonal is `single`."""
        slots = self.slots[items]
        inside = np.flatnonzero(slots != NO_SLOT)
        matrix = np.zeros((len(items), len(items)), dtype=np.bool_)
        rows = np.unpackbits(self.bits[slots[inside]].view(np.uint8), axis=1, bitorder="little")
        matrix[np.ix_(inside, inside)] = rows[:, slots[inside]]
        return matrix | (self.single[items] & (items[:, None] == items))

    def select(self, items: Ints) -> "Conflicts":
        """The conflicts of a problem with only these items, in this order. They keep their
        slots."""
        return Conflicts(self.slots[items], self.bits, self.single[items])

    def allow(self, plan: Plan) -> bool:
        """Whether no load of the plan holds two items that conflict."""
        if (self.single[plan.items] & (plan.copies > 1)).any():
            return False
        slots = self.slots[plan.items]
        inside = slots != NO_SLOT
        loads, slots = np.unique(plan.loads[inside], return_inverse=True)[1], slots[inside]
        present = np.zeros((loads.max(initial=0) + 1, self.bits.shape[1]), dtype=np.uint64)
        places = loads * present.shape[1] + slots // 64
        np.bitwise_or.at(
            present.reshape(-1), places, np.uint64(1) << (slots % 64).astype(np.uint64)
        )
        blocks = (slice(at, at + ROWS_AT_ONCE) for at in range(0, len(slots), ROWS_AT_ONCE))
        return not any((self.bits[slots[each]] & present[loads[each]]).any() for each in blocks)
