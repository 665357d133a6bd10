"""Checking a solution against the user's own data, in exact arithmetic."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.model.amounts import Number, plain
from bpmkp.model.arrays import Ints
from bpmkp.model.errors import InvalidSolution
from bpmkp.model.instance import Instance, exact


def verify(instance: Instance, knapsacks: Iterable[Iterable[int]] | None) -> Number:
    """The objective of a solution: a list of items for each knapsack, an item once for each copy.

    Raises:
        InvalidSolution: If the solution breaks a rule, which the message names.
    """
    return plain(exact_objective(instance, knapsacks))


def exact_objective(instance: Instance, knapsacks: Any) -> Fraction:
    """As `verify`, but without rounding the objective to a float."""
    contents = item_arrays(instance, knapsacks)
    _check_knapsacks(instance, contents)
    packed = np.concatenate([np.empty(0, dtype=np.int64), *contents])
    _check_copies(instance, np.bincount(packed, minlength=instance.num_items))
    used = np.flatnonzero([len(items) for items in contents])
    return exact(instance, "profits").total(packed) - exact(instance, "costs").total(used)


def item_arrays(instance: Instance, knapsacks: Any) -> list[Ints]:
    """The knapsacks as arrays, once it is certain that they list items of the instance."""
    if not np.iterable(knapsacks):
        raise InvalidSolution("there is no solution: give a list of items for each knapsack")
    lists = list(knapsacks)
    if len(lists) != instance.num_knapsacks:
        raise InvalidSolution(
            f"the solution lists {len(lists)} knapsacks, "
            f"but the instance has {instance.num_knapsacks}"
        )
    return [item_array(instance, knapsack, items) for knapsack, items in enumerate(lists)]


def item_array(instance: Instance, knapsack: int, items: Any) -> Ints:
    """One knapsack's items as an array."""
    if isinstance(items, str | dict) or not np.iterable(items):
        raise InvalidSolution(f"{_knapsack(instance, knapsack)} must be a list of item numbers")
    if _are_item_numbers(instance, items):
        return np.array(items)
    numbers = items.tolist() if isinstance(items, np.ndarray) else list(items)
    plain_ints = set(map(type, numbers)) == {int}
    if not (plain_ints and min(numbers) >= 0 and max(numbers) < instance.num_items):
        for item in numbers:
            whole = isinstance(item, int | np.integer) and not isinstance(item, bool)
            if not (whole and 0 <= item < instance.num_items):
                raise InvalidSolution(
                    f"{_knapsack(instance, knapsack)} holds {item!r:.60}, which is no item: "
                    f"there are {instance.num_items}, numbered from 0"
                )
    return np.array(numbers, dtype=np.int64)


def _are_item_numbers(instance: Instance, items: Any) -> bool:
    if type(items) is not np.ndarray or items.dtype != np.int64 or items.ndim != 1:
        return False
    return bool(((items >= 0) & (items < instance.num_items)).all())


def _check_knapsacks(instance: Instance, contents: list[Ints]) -> None:
    weights, capacities = exact(instance, "weights"), exact(instance, "capacities")
    weight_scale, capacity_scale = 10**weights.decimals, 10**capacities.decimals
    for knapsack, capacity in enumerate(capacities.digits.tolist()):
        items = contents[knapsack]
        if weights.total_digits(items) * capacity_scale > capacity * weight_scale:
            raise InvalidSolution(
                f"{_knapsack(instance, knapsack)} holds a weight of {plain(weights.total(items))}, "
                f"over its capacity of {plain(capacities[knapsack])}"
            )
        if instance.cardinalities is not None and len(items) > instance.cardinalities[knapsack]:
            raise InvalidSolution(
                f"{_knapsack(instance, knapsack)} holds {len(items)} items, "
                f"over its cardinality of {instance.cardinalities[knapsack]}"
            )


def _check_copies(instance: Instance, packed: Ints) -> None:
    for item in np.flatnonzero(packed > instance.quantities)[:1]:
        raise InvalidSolution(
            f"{_label('item', item, instance.item_names)} is packed {packed[item]} times, "
            f"but its quantity is {instance.quantities[item]}"
        )
    for item in np.flatnonzero(instance.required & (packed < instance.quantities))[:1]:
        raise InvalidSolution(
            f"{_label('item', item, instance.item_names)} is required, "
            f"but only {packed[item]} of {instance.quantities[item]} copies are packed"
        )


def _knapsack(instance: Instance, knapsack: int) -> str:
    return _label("knapsack", knapsack, instance.knapsack_names)


def _label(kind: str, index: int, names: tuple[str, ...] | None) -> str:
    return f"{kind} {index} ({names[index]!r})" if names else f"{kind} {index}"
