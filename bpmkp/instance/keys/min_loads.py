"""The key `min_loads`: a knapsack that holds anything holds at least so much."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from bpmkp.common.arrays import Ints, row_classes, sum_by
from bpmkp.instance import columns
from bpmkp.instance.amounts import Amounts, Number, plain
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, holder_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key, ModelKnapsack
from bpmkp.instance.keys.units import Units, whole
from bpmkp.instance.limit import Resource
from bpmkp.instance.lists import Lists
from bpmkp.instance.plan import Plan
from bpmkp.instance.renumbering import Renumbering

Limits = tuple[Resource, ...]


class Minimums(NamedTuple):
    """The minimum loads of a typed problem, for only the resources that have any."""

    uses: Ints
    """They are by row, item and resource, and hold no spacing."""
    least: Ints
    """It is by type and resource."""

    def uses_in(self, kind: int) -> Ints:
        return self.uses[kind % len(self.uses)]


class MinLoads(Key):
    """Its data are the weight and the further resources, each with its minimums if it has any."""

    name = "min_loads"
    feature = Feature.MIN_LOADS

    def read(self, value: Any, instance: Core) -> Limits:
        least, _ = columns.with_gaps(self.name, value, "knapsack", instance.num_knapsacks)
        return replace(instance._weight, minimums=least), *instance._data.get("resources", ())

    def implied(self, instance: Core) -> list[None] | None:
        has_any = any(each.minimums for each in instance._data.get("resources", ()))
        return [None] * instance.num_knapsacks if has_any else None

    def shown(self, data: Limits) -> tuple[Number | None, ...]:
        least = _least(data[0])
        return tuple(plain(least[each]) or None for each in range(len(least)))

    def given(self, data: Limits) -> list[Any]:
        return [each or None for each in _least(data[0]).tolist()]

    def binds(self, data: Limits, instance: Core) -> bool:
        return any(_least(each).digits.any() for each in data)

    def renumbered(self, data: Limits, new: Renumbering) -> list[Any]:
        return new.by_knapsack(self.given(data))

    def faults(self, data: Limits, instance: Core, contents: Contents) -> Iterator[str]:
        for resource in data:
            least = _least(resource)
            for each in contents if least.digits.any() else ():
                held = resource.weights_in(each.type).total(each.items)
                if held < least[each.type]:
                    yield (
                        f"{holder_label(instance, each)} holds a {resource.name} of {plain(held)}, "
                        f"under its minimum load of {plain(least[each.type])}"
                    )

    def scaled(self, data: Limits, instance: Core, groups: Groups, units: Units) -> Minimums:
        uses, least = [], []
        for resource, decimals in zip(data, units.decimals, strict=True):
            if _least(resource).digits.any():
                own = whole(resource.weights, decimals, up=not units.is_cautious)
                own = own.reshape(-1 if len(own) else 1, instance.num_items)
                uses.append(groups.combined(np.add, own * groups.copies, axis=1))
                least.append(whole(_least(resource), decimals, up=True))
        return Minimums(np.stack(np.broadcast_arrays(*uses), axis=2), np.column_stack(least))

    def select(self, rule: Minimums, items: Ints | None, types: Ints | None) -> Minimums:
        uses = rule.uses if items is None else rule.uses.take(items, axis=1)
        if types is None:
            return Minimums(uses, rule.least)
        return Minimums(
            uses[types] if len(uses) > 1 and len(types) else uses[:1], rule.least[types]
        )

    def joined(self, rule: Minimums, members: Lists) -> Minimums:
        uses = np.zeros((len(rule.uses), len(members), rule.uses.shape[2]), dtype=np.int64)
        np.add.at(uses.swapaxes(0, 1), members.owners, rule.uses.swapaxes(0, 1)[members.entries])
        return Minimums(uses, rule.least)

    def admits(self, rule: Minimums, plan: Plan) -> bool:
        uses = rule.uses[plan.types[plan.loads] % len(rule.uses), plan.items]
        held = [sum_by(plan.loads, each * plan.copies, len(plan)) for each in uses.T]
        return bool((np.column_stack(held) >= rule.least[plan.types]).all())

    def item_signature(self, rule: Minimums, items: int) -> list[Ints]:
        return [row_classes(np.moveaxis(rule.uses, 1, 0).reshape(items, -1))] if items else []

    def type_signature(self, rule: Minimums, types: int) -> list[Ints]:
        differ = len(rule.uses) > 1 and rule.uses.size
        return [*rule.least.T, *([row_classes(rule.uses.reshape(types, -1))] if differ else [])]

    def add_rows(self, rule: Minimums, knapsack: ModelKnapsack) -> None:
        uses = rule.uses_in(knapsack.kind)
        for column, least in zip(uses.T, rule.least[knapsack.kind].tolist(), strict=True):
            if least:
                knapsack.at_least(column, least)


def _least(resource: Resource) -> Amounts:
    return resource.minimums or Amounts(np.zeros(len(resource.capacities), dtype=np.int64))
