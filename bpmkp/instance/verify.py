"""Checking a solution against the user's own data, in exact arithmetic."""

from collections import Counter
from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import mul
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InvalidSolution
from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.conflicts import Conflicts
from bpmkp.instance.contents import Content, Contents
from bpmkp.instance.instance import Instance, binding_lists, exact, exact_resources, has_costs
from bpmkp.instance.resources import Resource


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
    """As `verify`, but without rounding the objective to a float."""
    return checked_objective(instance, contents_of(instance, knapsacks, types))


def checked_objective(instance: Instance, contents: Contents) -> Fraction:
    """As `exact_objective`, for contents that are known to list items of the instance."""
    _check_counts(instance, contents)
    _check_limits(instance, contents)
    items, times = contents.items, None
    if instance.counts is not None:
        times = np.repeat(contents.times, np.diff(contents.bounds))
    packed = np.bincount(items, times, instance.num_items).astype(np.int64, copy=False)
    _check_copies(instance, packed)
    _check_allowed(instance, contents)
    _check_categories(instance, contents)
    _check_conflicts(instance, contents)
    _check_together(instance, contents, packed)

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
    return objective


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
        name = _knapsack(instance, knapsack, place)
        raise InvalidSolution(f"{name} must be a list of item numbers")
    numbers = items.tolist() if isinstance(items, np.ndarray) else list(items)
    for item in _not_below(numbers, instance.num_items)[:1]:
        raise InvalidSolution(
            f"{_knapsack(instance, knapsack, place)} holds {item!r:.60}, which is no item: "
            f"there are {instance.num_items}, numbered from 0"
        )
    return np.array(numbers, dtype=np.int64)


def _not_below(numbers: list[Any], limit: int) -> list[Any]:
    """Those that are no whole number from 0 to just under the limit."""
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


def _check_counts(instance: Instance, contents: Contents) -> None:
    if instance.counts is None and len(set(contents.types)) == len(contents):
        return
    used: Counter[int] = Counter()
    for kind, times in zip(contents.types, contents.times, strict=True):
        used[kind] += times
    for kind, times in used.items():
        count = 1 if instance.counts is None else instance.counts[kind]
        if times > count:
            name = _label("knapsack type", kind, instance.knapsack_names)
            raise InvalidSolution(f"{name} is used {times} times, but its count is {count}")


def _check_limits(instance: Instance, contents: Contents) -> None:
    for number, resource in enumerate(exact_resources(instance, spaced=True)):
        capacities, limited = resource.capacities.digits.tolist(), resource.limited.tolist()
        weight_scale, scale = 10**resource.weights.decimals, 10**resource.capacities.decimals
        for place, digits in enumerate(_totals(resource, contents)):
            kind = contents.types[place]
            if digits * scale > capacities[kind] * weight_scale and limited[kind]:
                each = contents[place]
                spacing = 0 if number else exact(instance, "spacing")[0]
                raise InvalidSolution(
                    f"{_named(instance, each)} holds a {resource.name} of "
                    f"{plain(Fraction(digits, weight_scale) - spacing)}"
                    f"{' with the spacing' if spacing else ''}, "
                    f"over its capacity of {plain(resource.capacities[each.type] - spacing)}"
                )
    for each in contents if instance.cardinalities is not None else ():
        assert instance.cardinalities is not None
        if len(each.items) > instance.cardinalities[each.type]:
            raise InvalidSolution(
                f"{_named(instance, each)} holds {len(each.items)} items, "
                f"over its cardinality of {instance.cardinalities[each.type]}"
            )


def _totals(resource: Resource, contents: Contents) -> list[int]:
    """The digits of what each content uses. One sum does for all, where it cannot overflow."""
    digits = resource.weights.digits
    if len(digits) == resource.items and digits.dtype != object and len(contents):
        used = digits[contents.items]
        if int(used[used.argmax()]) * len(used) < 2**63:
            return np.add.reduceat(used, contents.bounds[:-1]).tolist()
    return [resource.weights_in(each.type).total_digits(each.items) for each in contents]


def _check_copies(instance: Instance, packed: Ints) -> None:
    for item in (packed > instance.quantities).nonzero()[0][:1].tolist():
        raise InvalidSolution(
            f"{_item(instance, item)} is packed {packed[item]} times, "
            f"but its quantity is {instance.quantities[item]}"
        )
    if not np.count_nonzero(instance.required):
        return
    for item in np.flatnonzero(instance.required & (packed < instance.quantities))[:1]:
        raise InvalidSolution(
            f"{_item(instance, item)} is required, "
            f"but only {packed[item]} of {instance.quantities[item]} copies are packed"
        )


def _check_allowed(instance: Instance, contents: Contents) -> None:
    if instance.allowed is None:
        return
    for each in contents:
        for item in set(each.items.tolist()):
            places = instance.allowed[item]
            if places is not None and each.type not in places:
                raise InvalidSolution(
                    f"{_named(instance, each)} holds {_item(instance, item)}, "
                    "which is not allowed there"
                )


def _check_categories(instance: Instance, contents: Contents) -> None:
    if instance.categories is None:
        return
    for each in contents:
        examples = {instance.categories[item]: item for item in each.items.tolist()}
        examples.pop(None, None)
        if len(examples) > 1:
            one, other = (
                f"{_item(instance, item)} of {label!r}"
                for label, item in list(examples.items())[:2]
            )
            raise InvalidSolution(
                f"{_named(instance, each)} holds {one} and {other}, which are different categories"
            )


def _check_conflicts(instance: Instance, contents: Contents) -> None:
    lists = binding_lists(instance, "conflicts")
    if lists is None:
        return
    conflicts = Conflicts.of(lists, instance.num_items)
    if conflicts.allow(contents.plan()):
        return
    listed = np.unique(lists.entries)
    for each in contents:
        items, copies = np.unique(each.items, return_counts=True)
        items, copies = items[inside := np.isin(items, listed)], copies[inside]
        clashes = conflicts.matrix(items)
        clashes[np.diag_indices(len(items))] &= copies > 1
        for first, second in items[np.argwhere(clashes)[:1]]:
            pair = f"{_item(instance, first)} and {_item(instance, second)}"
            pair = f"two copies of {_item(instance, first)}" if first == second else pair
            raise InvalidSolution(f"{_named(instance, each)} holds {pair}, which are in conflict")


def _check_together(instance: Instance, contents: Contents, packed: Ints) -> None:
    lists = binding_lists(instance, "together")
    if lists is None:
        return
    # An item's home is the content that holds all its copies, -1 if none is packed, or else -2.
    homes = np.where(packed == 0, -1, -2)
    plan = contents.plan()
    whole = plan.copies == instance.quantities[plan.items]
    homes[plan.items[whole]] = plan.loads[whole]
    for item in lists.entries[homes[lists.entries] == -2][:1]:
        raise InvalidSolution(
            f"the copies of {_item(instance, item)} must stay together, "
            "but they are neither all in one knapsack nor all left out"
        )
    leaders = lists.entries[lists.starts[lists.owners]]
    for place in np.flatnonzero(homes[lists.entries] != homes[leaders])[:1]:
        pair = f"{_item(instance, leaders[place])} and {_item(instance, lists.entries[place])}"
        raise InvalidSolution(
            f"{pair} must stay together, but they are neither in one knapsack nor both left out"
        )


def _named(instance: Instance, content: Content) -> str:
    return _knapsack(instance, content.type, content.place)


def _knapsack(instance: Instance, kind: int, place: int | None) -> str:
    if instance.counts is None or place is None:
        return _label("knapsack", kind, instance.knapsack_names)
    return f"knapsack {place}, of {_label('type', kind, instance.knapsack_names)},"


def _item(instance: Instance, item: Any) -> str:
    return _label("item", int(item), instance.item_names)


def _label(kind: str, index: int, names: tuple[str, ...] | None) -> str:
    return f"{kind} {index} ({names[index]!r})" if names else f"{kind} {index}"
