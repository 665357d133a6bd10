"""The key `categories`: items of different labels never share a knapsack."""

import numbers
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints, Mask
from bpmkp.common.errors import EntryError
from bpmkp.instance.amounts import entries
from bpmkp.instance.columns import check_length, is_gap
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, holder_label, item_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering

NO_CATEGORY = -1

Labels = tuple[Hashable, ...]


class Categories(Key):
    """The key `categories`, whose data are text, a number or None for each item. Its rule is their
    `category_numbers`."""

    name = "categories"
    feature = Feature.CATEGORIES
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Labels:
        column = entries(self.name, value)
        labels = [each.item() if isinstance(each, np.generic) else each for each in column]
        for index, label in enumerate(labels):
            if not (is_gap(label) or isinstance(label, str | numbers.Number)):
                raise EntryError(self.name, index, f"is {label!r:.60}; give text, a number or null")
        check_length(self.name, labels, "item", instance.num_items)
        return tuple(None if is_gap(label) else label for label in labels)

    def binds(self, data: Labels, instance: Core) -> bool:
        return len(set(data) - {None}) > 1

    def renumbered(self, data: Labels, new: Renumbering) -> list[Hashable]:
        return new.by_item(data)

    def faults(self, data: Labels, instance: Core, contents: Contents) -> Iterator[str]:
        for each in contents:
            examples = {data[item]: item for item in each.items.tolist()}
            examples.pop(None, None)
            if len(examples) > 1:
                one, other = (
                    f"{item_label(instance, item)} of {label!r}"
                    for label, item in list(examples.items())[:2]
                )
                yield (
                    f"{holder_label(instance, each)} holds {one} and {other}, "
                    "which are different categories"
                )

    def scaled(self, data: Labels, instance: Core, groups: Groups, units: Units) -> Ints:
        own = category_numbers(data)
        rule = groups.combined(np.maximum, own)
        is_odd = (own != NO_CATEGORY) & (own != rule[groups.labels])
        groups.is_possible[groups.labels[is_odd]] = False
        return rule

    def select(self, rule: Ints, items: Ints | None, types: Ints | None) -> Ints:
        return rule if items is None else rule[items]

    def admits(self, rule: Ints, plan: Plan) -> bool:
        labels = rule[plan.items]
        loads, labels = plan.loads[labels != NO_CATEGORY], labels[labels != NO_CATEGORY]
        return not ((loads[1:] == loads[:-1]) & (labels[1:] != labels[:-1])).any()

    def item_signature(self, rule: Ints, items: int) -> list[Ints]:
        return [rule]

    def type_signature(self, rule: Ints, types: int) -> list[Ints]:
        return []

    def clashes(self, rule: Ints, items: Ints) -> Mask:
        labels = rule[items]
        labelled = labels != NO_CATEGORY
        return (labels[:, None] != labels) & labelled[:, None] & labelled

    def add_rows(self, rule: Ints, knapsack: ModelKnapsack) -> None:
        members: dict[int, list[int]] = {}
        for item in knapsack.items.tolist():
            members.setdefault(int(rule[item]), []).append(item)
        members.pop(NO_CATEGORY, None)
        knapsack.at_most([knapsack.holding(items) for items in members.values()], 1)


def category_numbers(labels: Labels) -> Ints:
    """The labels as numbers from 0, and `NO_CATEGORY` for None."""
    known: dict[Hashable, int] = {None: NO_CATEGORY}
    return np.array([known.setdefault(label, len(known) - 1) for label in labels], dtype=np.int64)
