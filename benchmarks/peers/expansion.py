"""How many knapsacks of each type a model must list so that it still holds an optimum.

A plan that uses k knapsacks of a type is worth at most P − k · cost, where P is the most that the
items can earn. So if a greedy plan is worth V, no optimum has more than (P − V) / cost of them.
"""

from collections import Counter
from math import inf

from ..data import Data, Plan, is_matrix


def useful_counts(data: Data) -> list[int]:
    counts = [min(data.count(knapsack), sum(data.quantities)) for knapsack in data.knapsacks]
    if data.counts is None:
        return [1] * len(counts)
    for each in data.conditions or ():
        for knapsack, factor in () if each.get("items") else each.get("knapsacks", ()):
            if factor and "max" in each:
                counts[knapsack] = max(0, min(counts[knapsack], each["max"] // factor))
    knapsacks, types = _greedy(data) if any(data.costs) else ([], [])
    if data.broken_rule(knapsacks, types):
        return counts
    best = map(max, zip(*data.profits, strict=True)) if is_matrix(data.profits) else data.profits
    earnings = sum(
        copies * (profit if required else max(0, profit))
        for profit, copies, required in zip(best, data.quantities, data.required, strict=True)
    )
    spare = earnings - data.value(knapsacks, types)
    return [
        min(count, spare // cost) if cost else count
        for count, cost in zip(counts, data.costs, strict=True)
    ]


def _greedy(data: Data) -> tuple[Plan, list[int]]:
    """The required items by first fit decreasing, each time in the type that is cheapest by use.

    It knows only some of the rules, so its plan may be no solution.
    """
    sizes = _sizes(data)
    order = sorted((item for item in data.items if data.required[item]), key=lambda j: -sizes[j])
    left = Counter({item: data.quantities[item] for item in order if data.quantities[item]})
    spare = [data.count(knapsack) for knapsack in data.knapsacks]
    knapsacks: Plan = []
    types: list[int] = []
    while left:
        prices = {
            knapsack: (data.costs[knapsack] / sum(sizes[j] * load[j] for j in load), load)
            for knapsack in data.knapsacks
            if spare[knapsack] and (load := _filled(data, knapsack, left))
        }
        if not prices:
            break
        knapsack = min(prices, key=lambda each: prices[each][0])
        load = prices[knapsack][1]
        times = min(spare[knapsack], *(left[item] // load[item] for item in load))
        knapsacks += [list(load.elements())] * times
        types += [knapsack] * times
        spare[knapsack] -= times
        left -= Counter({item: copies * times for item, copies in load.items()})
    return knapsacks, types


def _sizes(data: Data) -> list[float]:
    """For each item, its shares of all limits added up. None is 0."""
    sizes = [1e-9] * len(data.items)
    for knapsack in data.knapsacks:
        for _, uses, room in data.limits(knapsack):
            sizes = [size + use / (room + 1) for size, use in zip(sizes, uses, strict=True)]
    return sizes


def _filled(data: Data, knapsack: int, left: Counter[int]) -> Counter[int]:
    """The copies that enter one knapsack, taken in the order of `left`."""
    _, uses, rooms = zip(*data.limits(knapsack), strict=True)
    load: Counter[int] = Counter()
    closed_lists: set[int] = set()
    category = None
    for item in left:
        fitting = (
            room // use[item] if use[item] else inf for use, room in zip(uses, rooms, strict=True)
        )
        copies = int(min(left[item], *fitting))
        if not copies or not data.admits(knapsack, item):
            continue
        lists, label = data.conflicts_of[item], data.categories[item] if data.categories else None
        while (
            data.classes
            and copies
            and data.broken_by_load(knapsack, [*load.elements(), *[item] * copies])
        ):
            copies //= 2
        if (
            copies
            and closed_lists.isdisjoint(lists)
            and (None in (label, category) or label == category)
        ):
            load[item] = 1 if max(lists.values(), default=0) > 1 else copies
            rooms = tuple(
                room - load[item] * use[item] for use, room in zip(uses, rooms, strict=True)
            )
            closed_lists.update(lists)
            category = category if label is None else label
    return load
