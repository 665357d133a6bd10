"""The key `min_quantities`: at least so many copies of an item are packed."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import EntryError
from bpmkp.instance import columns
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, item_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering
from bpmkp.instance.rows import Rows, Terms

NO_MINIMUM = -1


class MinQuantities(Key):
    """Its data are each item's minimum or `NO_MINIMUM`. Its rule has 0 for the latter."""

    name = "min_quantities"
    feature = Feature.MIN_QUANTITIES
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Ints:
        amounts, is_given = columns.with_gaps(self.name, value, "item", instance.num_items)
        least = columns.whole_numbers(self.name, amounts)
        for item in np.flatnonzero(least > instance.quantities)[:1].tolist():
            cause = f"is {least[item]}, but the quantity is only {instance.quantities[item]}"
            raise EntryError(self.name, item, f"{cause}; lower the one or raise the other")
        return np.where(is_given, least, NO_MINIMUM)

    def shown(self, data: Ints) -> tuple[int | None, ...]:
        return tuple(None if each == NO_MINIMUM else each for each in data.tolist())

    def binds(self, data: Ints, instance: Core) -> bool:
        return bool(((data > 0) & ~instance.required).any())

    def needed_copies(self, data: Ints, instance: Core) -> Ints:
        return np.maximum(data, 0)

    def renumbered(self, data: Ints, new: Renumbering) -> None:
        """Like the quantities, these are for the maker of the derived instance to state."""

    def faults(self, data: Ints, instance: Core, contents: Contents) -> Iterator[str]:
        taken = contents.plan().taken(instance.num_items)
        for item in np.flatnonzero(taken < data):
            yield (
                f"{item_label(instance, item)} is packed {taken[item]} times, "
                f"under its minimum quantity of {data[item]}"
            )

    def scaled(self, data: Ints, instance: Core, groups: Groups, units: Units) -> Ints:
        least = np.maximum(data, 0)
        return groups.combined(np.maximum, np.where(groups.is_tied, least > 0, least))

    def select(self, rule: Ints, items: Ints | None, types: Ints | None) -> Ints:
        return rule if items is None else rule[items]

    def joined(self, rule: Ints, members: Any) -> None:
        return None

    def admits(self, rule: Ints, plan: Plan) -> bool:
        return True

    def rows(self, rule: Ints, types: int) -> Rows:
        items = np.flatnonzero(rule)
        terms = Terms.of(items, np.arange(len(items)), np.full(len(items), -1), len(rule))
        return Rows(terms, Terms.none(types), -rule[items])

    def after(self, rule: Ints, taken: Ints, used: Ints) -> Ints:
        return np.maximum(rule - taken, 0)

    def item_signature(self, rule: Ints, items: int) -> list[Ints]:
        """Of two merged items, the first would get all the copies."""
        return [np.where(rule > 0, np.arange(items), -1)]

    def type_signature(self, rule: Ints, types: int) -> list[Ints]:
        return []

    def add_rows(self, rule: Ints, knapsack: ModelKnapsack) -> None:
        """`rows` says all."""
