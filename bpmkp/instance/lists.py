"""The keys of an instance that relate items: `allowed`, `conflicts`, `together`, `categories`."""

import itertools
import math
import numbers
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, Mask, ranges
from bpmkp.common.errors import EntryError
from bpmkp.common.limits import MAX_ALLOWED_CELLS, MAX_LISTED
from bpmkp.instance.amounts import entries
from bpmkp.instance.columns import check_count, is_gap

NO_CATEGORY = -1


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


def item_lists(field: str, values: Any, items: int) -> Lists | None:
    """`conflicts` or `together`."""
    if values is None or isinstance(values, Lists):
        return values
    rows = values.tolist() if isinstance(values, np.ndarray) else values
    return _lists(field, list(entries(field, rows)), "item", items)


def allowed_knapsacks(values: Any, knapsacks: int) -> tuple[tuple[int, ...] | None, ...] | None:
    """For each item, its knapsacks, or None for all."""
    if values is None:
        return None
    rows = entries("allowed", values.tolist() if isinstance(values, np.ndarray) else values)
    check_count(
        "pairs of an item and a knapsack under allowed", len(rows) * knapsacks, MAX_ALLOWED_CELLS
    )
    anywhere = [is_gap(row) for row in rows]
    listed = [() if free else row for row, free in zip(rows, anywhere, strict=True)]
    lists = _lists("allowed", listed, "knapsack", knapsacks)
    return tuple(None if free else row for row, free in zip(lists, anywhere, strict=True))


def allowed_mask(allowed: tuple[tuple[int, ...] | None, ...], knapsacks: int) -> Mask:
    """`allowed` as a matrix with a row for each knapsack."""
    mask = np.tile(np.array([row is None for row in allowed], dtype=np.bool_), (knapsacks, 1))
    lengths = [len(row or ()) for row in allowed]
    places = np.fromiter(itertools.chain.from_iterable(row or () for row in allowed), np.int64)
    mask[places, np.repeat(np.arange(len(allowed)), lengths)] = True
    return mask


def category_labels(values: Any) -> tuple[Hashable, ...] | None:
    """For each item, text, a number or None."""
    if values is None:
        return None
    column = entries("categories", values)
    labels = [each.item() if isinstance(each, np.generic) else each for each in column]
    for index, label in enumerate(labels):
        if not (is_gap(label) or isinstance(label, str | numbers.Number)):
            raise EntryError("categories", index, f"is {label!r:.60}; give text, a number or null")
    return tuple(None if is_gap(label) else label for label in labels)


def category_numbers(labels: tuple[Hashable, ...]) -> Ints:
    """The labels as numbers from 0, and `NO_CATEGORY` for None."""
    known: dict[Hashable, int] = {None: NO_CATEGORY}
    return np.array([known.setdefault(label, len(known) - 1) for label in labels], dtype=np.int64)


def _is_position(value: Any, size: int) -> bool:
    """Some programs write item 2 as 2.0."""
    if isinstance(value, float | np.floating | Decimal) and math.isfinite(value):
        return bool(0 <= value < size and value == int(value))
    is_whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    return is_whole and bool(0 <= value < size)


def _lists(field: str, rows: list[Any], what: str, size: int) -> Lists:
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
                if not _is_position(value, size):
                    cause = f"is no {what}: there are {size}, numbered from 0"
                    shown = str(value) if isinstance(value, numbers.Number) else repr(value)
                    raise EntryError(field, index, f"holds {shown:.60}, which {cause}")
    return Lists(np.array(flat, dtype=np.int64), lengths)
