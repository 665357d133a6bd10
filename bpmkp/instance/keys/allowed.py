"""The key `allowed`: for each item, the knapsacks that it may go into."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask, row_classes
from bpmkp.common.limits import MAX_ALLOWED_CELLS
from bpmkp.instance.amounts import entries
from bpmkp.instance.columns import check_count, check_length, is_gap
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, holder_label, item_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units
from bpmkp.instance.lists import checked_lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering

Places = tuple[tuple[int, ...] | None, ...]


class Allowed(Key):
    """The key `allowed`, whose data are each item's knapsacks, or None for all. Its rule is a mask
    by type and item."""

    name = "allowed"
    feature = Feature.ALLOWED
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Places:
        rows = entries(self.name, value.tolist() if isinstance(value, np.ndarray) else value)
        pairs = len(rows) * instance.num_knapsacks
        check_count("pairs of an item and a knapsack under allowed", pairs, MAX_ALLOWED_CELLS)
        anywhere = [is_gap(row) for row in rows]
        listed = [() if free else row for row, free in zip(rows, anywhere, strict=True)]
        lists = checked_lists(self.name, listed, "knapsack", instance.num_knapsacks)
        check_length(self.name, rows, "item", instance.num_items)
        return tuple(None if free else row for row, free in zip(lists, anywhere, strict=True))

    def binds(self, data: Places, instance: Core) -> bool:
        return any(row is not None for row in data)

    def renumbered(self, data: Places, new: Renumbering) -> list[list[int] | None]:
        rows = (row and [copy for old in row for copy in new.copies[old]] for row in data)
        return new.by_item([None if row is None else list(row) for row in rows])

    def faults(self, data: Places, instance: Core, contents: Contents) -> Iterator[str]:
        for each in contents:
            for item in set(each.items.tolist()):
                places = data[item]
                if places is not None and each.type not in places:
                    yield (
                        f"{holder_label(instance, each)} holds {item_label(instance, item)}, "
                        "which is not allowed there"
                    )

    def scaled(self, data: Places, instance: Core, groups: Groups, units: Units) -> Mask:
        return groups.combined(np.logical_and, as_mask(data, instance.num_knapsacks), axis=1)

    def select(self, rule: Mask, items: Ints | None, types: Ints | None) -> Mask:
        rule = rule if items is None else rule.take(items, axis=1)
        return rule if types is None else rule[types]

    def admits(self, rule: Mask, plan: Plan) -> bool:
        return bool(rule[plan.types[plan.loads], plan.items].all())

    def item_signature(self, rule: Mask, items: int) -> list[Ints]:
        return [row_classes(_bytes_by_item(rule).T)]

    def type_signature(self, rule: Mask, types: int) -> list[Ints]:
        return [row_classes(rule)] if types > 1 and rule.size else []

    def most_copies(self, rule: Mask, kind: int, copies: Ints) -> Ints:
        return copies * rule[kind]

    def add_rows(self, rule: Mask, knapsack: ModelKnapsack) -> None:
        """Add no rows, since `most_copies` states the whole rule."""


def as_mask(data: Places, knapsacks: int) -> Mask:
    """For each of the user's knapsacks and items, whether the pair is allowed."""
    mask = np.tile(np.array([row is None for row in data], dtype=np.bool_), (knapsacks, 1))
    lengths = [len(row or ()) for row in data]
    places = np.fromiter(itertools.chain.from_iterable(row or () for row in data), np.int64)
    mask[places, np.repeat(np.arange(len(data)), lengths)] = True
    return mask


def _bytes_by_item(allowed: Mask) -> NDArray[np.uint8]:
    """The mask with eight rows in each byte. `np.packbits` takes ten times as long across rows."""
    packed = np.zeros((-(-len(allowed) // 8), allowed.shape[1]), dtype=np.uint8)
    for bit in range(8):
        rows = allowed[bit::8].view(np.uint8)
        packed[: len(rows)] |= rows * np.uint8(128 >> bit)
    return packed
