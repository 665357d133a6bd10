"""From an `Instance` to the harness's own plain data, and to a larger instance like it."""

from typing import Any

import numpy as np

import bpmkp
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import NO_LIMIT, changed, exact, exact_resources

from .data import Data, Rule


def data_of(instance: bpmkp.Instance, rule: Rule | None = None) -> Data:
    """The instance in whole numbers: each unit times the power of ten that it needs."""
    items = instance.num_items
    money = [exact(instance, field) for field in ("profits", "costs")]
    profits, costs = _whole(*money)
    weights, capacities, [spacing] = _whole(
        *(exact(instance, field) for field in ("weights", "capacities", "spacing"))
    )
    resources = {}
    for resource in exact_resources(instance)[1:]:
        sizes, rooms = _whole(resource.weights, resource.capacities)
        limits = [room if has else None for room, has in zip(rooms, resource.limited, strict=True)]
        resources[resource.name] = {"weights": _shaped(sizes, items), "capacities": limits}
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
        spacing=spacing,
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
