"""Checking a solution against the user's own data, in exact arithmetic."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.core import holder_label, item_label, knapsack_label, label
from bpmkp.instance.instance import (
    Instance,
    exact,
    exact_resources,
    given_keys,
    has_costs,
)


def verify(
    instance: Instance,
    knapsacks: Iterable[Iterable[int]] | None,
    types: Iterable[int] | None = None,
) -> Number:
    """The objective of a solution: a list of items for each knapsack, an item once for each copy.

    Under `counts`, `types` gives the type of each knapsack that is listed.

    Raises:
        InvalidSolution: If the solution breaks a rule, which the message names.
    """
    return plain(exact_objective(instance, knapsacks, types))


def exact_objective(instance: Instance, knapsacks: Any, types: Any = None) -> Fraction:
    """Verify a solution, and return its objective without rounding it to a float."""
    return checked_objective(instance, contents_of(instance, knapsacks, types))


def checked_objective(instance: Instance, contents: Contents) -> Fraction:
    """Verify contents that are known to list items of the instance, and return the exact
    objective."""
    items, packed = contents.items, _packed(instance, contents)
    for fault in _faults(instance, contents, packed):
        raise InvalidSolution(fault)

    profits, costs = exact(instance, "profits"), exact(instance, "costs")
    if instance.counts is None and instance.profits.ndim == 1:
        gains = profits.total_digits(items)
    elif instance.profits.ndim == 1:
        gains = sum(map(mul, profits.digits[packed > 0].tolist(), packed[packed > 0].tolist()))
    else:
        gains = sum(
            exact(instance, "profits", each.type).total_digits(each.items) * each.times
            for each in contents
        )
    objective = Fraction(gains, 10**profits.decimals)
    if has_costs(instance):
        paid = sum(map(mul, costs.digits.take(contents.types).tolist(), contents.times))
        objective -= Fraction(paid, 10**costs.decimals)
    for key, data in given_keys(instance):
        if key.charges(data, packed):
            objective -= sum(key.paid(data, each) * each.times for each in contents)
    return objective


def faults_of(instance: Instance, knapsacks: Any, types: Any = None) -> list[str]:
    """A sentence for each rule that a solution breaks. A valid one has none."""
    try:
        contents = contents_of(instance, knapsacks, types)
    except InvalidSolution as error:
        return [str(error)]
    return list(dict.fromkeys(_faults(instance, contents, _packed(instance, contents))))


def _packed(instance: Instance, contents: Contents) -> Ints:
    times = None
    if instance.counts is not None:
        times = np.repeat(contents.times, np.diff(contents.bounds))
    return np.bincount(contents.items, times, instance.num_items).astype(np.int64, copy=False)


def knapsacks_and_types(solution: Any) -> tuple[Any, Any]:
    """The two parts of a solution that is a `Result`, a mapping, or just the knapsacks."""
    if isinstance(solution, Mapping):
        return solution.get("knapsacks"), solution.get("types")
    if hasattr(solution, "knapsacks") and hasattr(solution, "types"):
        return solution.knapsacks, solution.types
    return solution, None


def contents_of(instance: Instance, knapsacks: Any, types: Any = None) -> Contents:
    """The knapsacks that hold something, once it is certain that they list items."""
    if not np.iterable(knapsacks):
        raise InvalidSolution("there is no solution: give a list of items for each knapsack")
    lists = list(knapsacks)
    kinds = _types(instance, len(lists), types)
    places: Iterable[tuple[int, int]] = ((place, 1) for place in range(len(lists)))
    if instance.counts is not None and set(map(type, lists)) == {list}:
        places = _distinct(kinds, lists) or places
    return Contents.of(
        Content(place, kinds[place], item_array(instance, kinds[place], lists[place], place), times)
        for place, times in places
    )


def item_array(instance: Instance, knapsack: int, items: Any, place: int | None = None) -> Ints:
    """One knapsack's items as an array."""
    if _are_item_numbers(instance, items):
        return np.array(items)
    if isinstance(items, str | dict) or not np.iterable(items):
        name = knapsack_label(instance, knapsack, place)
        raise InvalidSolution(f"{name} must be a list of item numbers")
    numbers = items.tolist() if isinstance(items, np.ndarray) else list(items)
    for item in _not_below(numbers, instance.num_items)[:1]:
        raise InvalidSolution(
            f"{knapsack_label(instance, knapsack, place)} holds {item!r:.60}, which is no item: "
            f"there are {instance.num_items}, numbered from 0"
        )
    return np.array(numbers, dtype=np.int64)


def _not_below(numbers: list[Any], limit: int) -> list[Any]:
    """The values that are no whole number from 0 to just under the limit."""
    if set(map(type, numbers)) == {int} and min(numbers) >= 0 and max(numbers) < limit:
        return []
    return [
        each
        for each in numbers
        if isinstance(each, bool) or not (isinstance(each, int | np.integer) and 0 <= each < limit)
    ]


def _are_item_numbers(instance: Instance, items: Any) -> bool:
    if type(items) is not np.ndarray or items.dtype != np.int64 or items.ndim != 1:
        return False
    return bool(((items >= 0) & (items < instance.num_items)).all())


def _types(instance: Instance, listed: int, types: Any) -> list[int]:
    if types is None and instance.counts is None:
        if listed != instance.num_knapsacks:
            raise InvalidSolution(
                f"the solution lists {listed} knapsacks, "
                f"but the instance has {instance.num_knapsacks}"
            )
        return list(range(listed))
    if types is None and (instance.num_knapsacks == 1 or listed == 0):
        return [0] * listed
    if isinstance(types, str | Mapping) or not np.iterable(types):
        raise InvalidSolution("give the solution's types: a list with the type of each knapsack")
    kinds = types.tolist() if isinstance(types, np.ndarray) else list(types)
    if len(kinds) != listed:
        raise InvalidSolution(f"the solution lists {listed} knapsacks, but {len(kinds)} types")
    for kind in _not_below(kinds, instance.num_knapsacks)[:1]:
        raise InvalidSolution(
            f"the solution has the type {kind!r:.60}, which is none: "
            f"there are {instance.num_knapsacks}, numbered from 0"
        )
    return [int(kind) for kind in kinds]


def _distinct(kinds: list[int], lists: list[list[Any]]) -> list[tuple[int, int]] | None:
    """The first place of each distinct knapsack, and its number. None if not all are ints."""
    if not {type(item) for items in lists for item in items} <= {int}:
        return None
    first: dict[tuple[int, ...], int] = {}
    keys = ((kind, *items) for kind, items in zip(kinds, lists, strict=True))
    return list(Counter(first.setdefault(key, place) for place, key in enumerate(keys)).items())


def _faults(instance: Instance, contents: Contents, packed: Ints) -> Iterator[str]:
    """A sentence for each broken rule, given the copies of each item that are packed."""
    yield from _overused_types(instance, contents)
    for resource in exact_resources(instance, spaced=True):
        yield from resource.faults(instance, contents)
    if (cardinalities := instance.cardinalities) is not None:
        for each in contents:
            if len(each.items) > cardinalities[each.type]:
                yield (
                    f"{holder_label(instance, each)} holds {len(each.items)} items, "
                    f"over its cardinality of {cardinalities[each.type]}"
                )
    yield from _wrong_copies(instance, packed)
    for key, data in given_keys(instance):
        yield from key.faults(data, instance, contents)


def _overused_types(instance: Instance, contents: Contents) -> Iterator[str]:
    if instance.counts is None and len(set(contents.types)) == len(contents):
        return
    used: Counter[int] = Counter()
    for kind, times in zip(contents.types, contents.times, strict=True):
        used[kind] += times
    for kind, times in used.items():
        count = 1 if instance.counts is None else instance.counts[kind]
        if times > count:
            name = label("knapsack type", kind, instance.knapsack_names)
            yield f"{name} is used {times} times, but its count is {count}"


def _wrong_copies(instance: Instance, packed: Ints) -> Iterator[str]:
    for item in (packed > instance.quantities).nonzero()[0]:
        yield (
            f"{item_label(instance, item)} is packed {packed[item]} times, "
            f"but its quantity is {instance.quantities[item]}"
        )
    if np.count_nonzero(instance.required):
        for item in np.flatnonzero(instance.required & (packed < instance.quantities)):
            yield (
                f"{item_label(instance, item)} is required, "
                f"but only {packed[item]} of {instance.quantities[item]} copies are packed"
            )
