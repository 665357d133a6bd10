"""A solution of a typed problem."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bpmkp.common.arrays import UNPACKED, Ints, ranges, sum_by


class Load(NamedTuple):
    """What one knapsack holds, and how many knapsacks hold just that."""

    type: int
    items: Ints
    """An item stands here once for each copy."""
    times: int


@dataclass(frozen=True, eq=False)
class Plan:
    """Loads, none of them empty. Its size does not grow with the times that each is used.

    `types` and `times` have an entry for each load. `loads`, `items` and `copies` have one for each
    item in each load, and are sorted by load and then by item.
    """

    types: Ints
    times: Ints
    loads: Ints
    items: Ints
    copies: Ints

    @classmethod
    def of(cls, loads: Iterable[tuple[int, Sequence[int] | Ints, int]]) -> "Plan":
        """The plan made of triples of a knapsack type, its items and the times that it is used."""
        kept = [load for load in loads if load[2] > 0]
        items = [np.asarray(load[1], dtype=np.int64) for load in kept]
        return cls.from_homes(
            np.array([load[0] for load in kept], dtype=np.int64),
            np.concatenate([np.empty(0, dtype=np.int64), *items]),
            np.repeat(np.arange(len(kept)), [len(each) for each in items]),
            np.array([load[2] for load in kept], dtype=np.int64),
        )

    @classmethod
    def from_homes(cls, types: Ints, items: Ints, homes: Ints, times: Ints | None = None) -> "Plan":
        """The plan given by each knapsack's type, and each copy's item and knapsack or
        `UNPACKED`."""
        packed, size = homes != UNPACKED, int(items.max(initial=0)) + 1
        pairs, copies = np.unique(homes[packed] * size + items[packed], return_counts=True)
        used, loads = np.unique(pairs // size, return_inverse=True)
        times = np.ones(len(used), dtype=np.int64) if times is None else times[used]
        return cls(types[used], times, loads, pairs % size, copies)

    def __len__(self) -> int:
        return len(self.types)

    def __iter__(self) -> Iterator[Load]:
        items = np.repeat(self.items, self.copies)
        ends = np.cumsum(sum_by(self.loads, self.copies, len(self))).tolist()
        for kind, start, end, times in zip(
            self.types.tolist(), [0, *ends], ends, self.times.tolist(), strict=False
        ):
            yield Load(kind, items[start:end], times)

    def taken(self, items: int) -> Ints:
        """The copies of each item that are packed."""
        return sum_by(self.items, self.copies * self.times[self.loads], items)

    def used(self, types: int) -> Ints:
        """The knapsacks of each type that hold something."""
        return sum_by(self.types, self.times, types)

    def select(self, loads: Ints, times: Ints) -> "Plan":
        """These loads, which may repeat, each so many times."""
        lengths = np.bincount(self.loads, minlength=len(self))
        places = ranges((np.cumsum(lengths) - lengths)[loads], lengths[loads])
        owners = np.repeat(np.arange(len(loads)), lengths[loads])
        return Plan(self.types[loads], times, owners, self.items[places], self.copies[places])

    def beside(self, other: "Plan") -> "Plan":
        """The loads of this plan, and then those of the other."""
        return Plan(
            np.append(self.types, other.types),
            np.append(self.times, other.times),
            np.append(self.loads, other.loads + len(self)),
            np.append(self.items, other.items),
            np.append(self.copies, other.copies),
        )

    def to_homes(self) -> tuple[Ints, Ints, Ints]:
        """Each knapsack's type, and each packed copy's item and knapsack, as `from_homes` takes
        them."""
        loads = np.repeat(np.arange(len(self)), self.times)
        each = self.select(loads, np.ones(len(loads), dtype=np.int64))
        return each.types, np.repeat(each.items, each.copies), np.repeat(each.loads, each.copies)
