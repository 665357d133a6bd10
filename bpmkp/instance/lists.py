"""Lists of items or of knapsacks, and the check of a user's."""

import itertools
import math
import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, Mask, ranges
from bpmkp.common.errors import EntryError
from bpmkp.common.limits import MAX_LISTED
from bpmkp.instance.columns import check_count


@dataclass(frozen=True, eq=False)
class Lists:
    """Lists of numbers, kept end to end."""

    entries: Ints
    lengths: Ints

    def __len__(self) -> int:
        return len(self.lengths)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        numbers = iter(self.entries.tolist())
        return (tuple(itertools.islice(numbers, length)) for length in self.lengths.tolist())

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.lengths) - self.lengths

    @cached_property
    def owners(self) -> Ints:
        """For each entry, the list that it is in."""
        return np.repeat(np.arange(len(self)), self.lengths)

    @cached_property
    def _are_single(self) -> bool:
        return bool((self.lengths == 1).all())

    def joined(self, lists: Ints) -> Ints:
        """The entries of these lists, end to end."""
        if self._are_single:
            return self.entries[lists]
        return self.entries[ranges(self.starts[lists], self.lengths[lists])]

    def keeping(self, kept: Mask) -> "Lists":
        """The same lists, with only the entries at these places."""
        if kept.all():
            return self
        return Lists(self.entries[kept], np.bincount(self.owners[kept], minlength=len(self)))


def checked_lists(field: str, rows: list[Any], what: str, size: int) -> Lists:
    """The rows, once each is seen to list numbers below the size, of an "item" or a "knapsack"."""
    if not set(map(type, rows)) <= {list, tuple}:
        for index, row in enumerate(rows):
            if isinstance(row, str | bytes | Mapping) or not np.iterable(row):
                raise EntryError(field, index, f"is {row!r:.60}; give a list of {what} numbers")
        rows = [list(row) for row in rows]
    lengths = np.fromiter(map(len, rows), np.int64, len(rows))
    check_count(f"entries in the lists of {field}", int(lengths.sum()), MAX_LISTED)
    flat = list(itertools.chain.from_iterable(rows))
    if flat and not (set(map(type, flat)) == {int} and min(flat) >= 0 and max(flat) < size):
        for index, row in enumerate(rows):
            for value in row:
                if not is_position(value, size):
                    cause = f"is no {what}: there are {size}, numbered from 0"
                    shown = str(value) if isinstance(value, numbers.Number) else repr(value)
                    raise EntryError(field, index, f"holds {shown:.60}, which {cause}")
    return Lists(np.array(flat, dtype=np.int64), lengths)


def is_position(value: Any, size: int) -> bool:
    """Whether the value can number an item or a knapsack. Some programs write item 2 as 2.0."""
    if isinstance(value, float | np.floating | Decimal) and math.isfinite(value):
        return bool(0 <= value < size and value == int(value))
    is_whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    return is_whole and bool(0 <= value < size)
