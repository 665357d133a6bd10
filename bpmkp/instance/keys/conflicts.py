"""The key `conflicts`: lists of items, no two of which share a knapsack."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, Mask, row_classes
from bpmkp.common.limits import MAX_CONFLICTING
from bpmkp.instance.columns import check_count
from bpmkp.instance.conflict_matrix import NO_SLOT, Conflicts
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, holder_label, item_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.item_lists import ItemLists, without_absent
from bpmkp.instance.keys.key import ModelKnapsack
from bpmkp.instance.keys.units import Units
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering

MOST_NAMED = 20  # pairs in conflict, in one knapsack


class ConflictLists(ItemLists):
    """The key `conflicts`. Its rule is `Conflicts`. A list that names an item twice keeps its
    copies apart."""

    name = "conflicts"
    feature = Feature.CONFLICTS
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Lists:
        lists = super().read(value, instance)
        conflicting = int(np.count_nonzero(np.bincount(lists.entries)))
        check_count("items in conflicts", conflicting, MAX_CONFLICTING)
        return lists

    def renumbered(self, data: Lists, new: Renumbering) -> list[list[int]]:
        """Parts of one item may share a knapsack, so each gets lists of its own with the others."""
        lists = []
        for items in data:
            shared: list[int] = []
            apart: list[list[int]] = []
            for item, named in Counter(items).items():
                if named > 1 or len(new.parts[item]) == 1 or new.old.quantities[item] <= 1:
                    shared += new.parts[item] * min(named, 2)
                else:
                    apart.append(new.parts[item])
            lists += [shared, *([part, *shared] for parts in apart for part in parts)]
            lists += [list(pair) for two in combinations(apart, 2) for pair in product(*two)]
        return [each for each in lists if len(each) > 1]

    def faults(self, data: Lists, instance: Core, contents: Contents) -> Iterator[str]:
        conflicts = Conflicts.of(data, instance.num_items)
        if conflicts.allow(contents.plan()):
            return
        for each in contents:
            items, copies = np.unique(each.items, return_counts=True)
            items, copies = items[inside := conflicts.slots[items] != NO_SLOT], copies[inside]
            clashes = conflicts.matrix(items)
            clashes[np.diag_indices(len(items))] &= copies > 1
            for first, second in items[np.argwhere(np.triu(clashes))[:MOST_NAMED]]:
                one, other = item_label(instance, first), item_label(instance, second)
                pair = f"two copies of {one}" if first == second else f"{one} and {other}"
                yield f"{holder_label(instance, each)} holds {pair}, which are in conflict"

    def scaled(self, data: Lists, instance: Core, groups: Groups, units: Units) -> Conflicts:
        lists = without_absent(data, instance)
        if groups.is_tied.any():
            # A list that names a lone copy twice says nothing about it.
            keys = lists.owners * instance.num_items + lists.entries
            kept = instance.quantities[lists.entries] > 1
            kept[np.unique(keys, return_index=True)[1]] = True
            lists = lists.keeping(kept)
            lists = Lists(groups.labels[lists.entries], lists.lengths)
        rule = Conflicts.of(lists, len(groups))
        groups.is_possible &= ~(rule.single & groups.is_tied[groups.firsts])
        return rule

    def select(self, rule: Conflicts, items: Ints | None, types: Ints | None) -> Conflicts:
        return rule if items is None else rule.select(items)

    def admits(self, rule: Conflicts, plan: Plan) -> bool:
        return rule.allow(plan)

    def item_signature(self, rule: Conflicts, items: int) -> list[Ints]:
        rows = np.append(row_classes(rule.bits), NO_SLOT)[rule.slots]
        return [rows, np.where(rule.single, np.arange(items), -1)]

    def type_signature(self, rule: Conflicts, types: int) -> list[Ints]:
        return []

    def most_copies(self, rule: Conflicts, kind: int, copies: Ints) -> Ints:
        return np.where(rule.single, np.minimum(copies, 1), copies)

    def clashes(self, rule: Conflicts, items: Ints) -> Mask:
        return rule.matrix(items)

    def add_rows(self, rule: Conflicts, knapsack: ModelKnapsack) -> None:
        items = knapsack.items
        for item, row in zip(items.tolist(), np.triu(rule.matrix(items), 1), strict=True):
            knapsack.check()
            if row.any():
                knapsack.bar(items[row].tolist(), knapsack.holding([item]))
