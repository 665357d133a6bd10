"""From an `Instance` to the harness's own plain data, and to a larger instance like it."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

import bpmkp
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import NO_LIMIT, changed, exact, exact_resources, keywords_of
from bpmkp.instance.instance import data_of as data_of_key
from bpmkp.instance.limit import Resource

from .data import Data, Rule


def data_of(instance: bpmkp.Instance, rule: Rule | None = None) -> Data:
    """The instance in whole numbers: each unit times the power of ten that it needs."""
    items = instance.num_items
    groupings = data_of_key(instance, "classes") or ()
    fees, losses = (
        [it.setups(part) for it in groupings] for part in ("setup_costs", "setup_weights")
    )
    money = [*(exact(instance, field) for field in ("profits", "costs")), *fees]
    profits, costs, *setup_costs = _whole(*money)
    weight, *further = data_of_key(instance, "min_loads") or exact_resources(instance)
    weights, capacities, least, spacing, *setup_weights = _whole(
        *_amounts(weight), exact(instance, "spacing"), *losses
    )
    resources: dict[str, Any] = {}
    for resource in further:
        sizes, rooms, own = _whole(*_amounts(resource))
        limits = [room if has else None for room, has in zip(rooms, resource.limited, strict=True)]
        resources[resource.name] = {"weights": _shaped(sizes, items), "capacities": limits}
        resources[resource.name] |= {"min_loads": own} if any(own) else {}
    classes = {name: dict(each) for name, each in (instance.classes or {}).items()}
    for each, own_weights, own_costs in zip(groupings, setup_weights, setup_costs, strict=True):
        for part, own in (("setup_weights", own_weights), ("setup_costs", own_costs)):
            classes[each.name][part] = dict(zip(each.texts, own, strict=True))
    return Data(
        _shaped(profits, items),
        _shaped(weights, items),
        instance.quantities.tolist(),
        instance.required.tolist(),
        capacities,
        costs,
        None if instance.cardinalities is None else instance.cardinalities.tolist(),
        rule,
        counts=_counts(instance),
        resources=resources or None,
        spacing=spacing[0] if len(spacing) == 1 else spacing,
        min_loads=list(least) if any(least) else None,
        min_quantities=list(instance.min_quantities or ()) or None,
        classes=classes or None,
        conditions=list(map(_whole_condition, keywords_of(instance).get("conditions", ()))) or None,
        allowed=_lists(instance.allowed),
        conflicts=_lists(instance.conflicts),
        categories=_numbered(instance.categories),
        together=_lists(instance.together),
        profit_scale=10 ** max(each.decimals for each in money),
    )


def multiplied(instance: bpmkp.Instance, factor: int) -> bpmkp.Instance:
    """The instance with that many times the copies of each item, and of each knapsack."""
    counts = _counts(instance) or [1] * instance.num_knapsacks
    return changed(
        instance,
        quantities=[factor * copies for copies in instance.quantities.tolist()],
        counts=[count and factor * count for count in counts],
    )


def _amounts(resource: Resource) -> tuple[Amounts, Amounts, Amounts]:
    none = Amounts(np.zeros(0, dtype=np.int64))
    return resource.weights, resource.capacities, resource.minimums or none


def _whole_condition(condition: dict[str, Any]) -> dict[str, Any]:
    pairs = {part: condition[part] for part in ("items", "knapsacks") if part in condition}
    ends = {part: Fraction(condition[part]) for part in ("min", "max") if part in condition}
    numbers = [*ends.values(), *(Fraction(it) for each in pairs.values() for _, it in each)]
    scale = math.lcm(*(number.denominator for number in numbers))
    whole = {part: [[at, int(it * scale)] for at, it in each] for part, each in pairs.items()}
    return whole | {part: int(end * scale) for part, end in ends.items()}


def _whole(*columns: Amounts) -> list[list[int]]:
    decimals = max(column.decimals for column in columns)
    return [column.scaled(decimals).tolist() for column in columns]


def _shaped(values: list[int], items: int) -> list[Any]:
    return values if len(values) == items else np.array(values, object).reshape(-1, items).tolist()


def _counts(instance: bpmkp.Instance) -> list[int | None] | None:
    if instance.counts is None:
        return None
    return [None if count == NO_LIMIT else count for count in instance.counts.tolist()]


def _lists(lists: Any) -> Any:
    return [None if each is None else list(map(int, each)) for each in lists] if lists else None


def _numbered(labels: Any) -> list[int | None] | None:
    numbers = {label: number for number, label in enumerate(dict.fromkeys(labels or ()))}
    return [None if label is None else numbers[label] for label in labels or ()] or None
