"""Random values for the keys beyond weights and costs, and for penalties and cuts.

They have their edge cases: a count of 0 or without limit, a missing capacity, an item allowed
nowhere, a list that is empty or names an item twice, and lists that overlap. Equal knapsacks often
stay equal.
"""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from random import Random
from typing import Any

from ..data import Cut, Data, Penalty
from .instances import draw_capacities, draw_weights

Change = dict[str, Any]


def with_keys(rng: Random, data: Data, keys: Collection[str]) -> Data:
    for key, draw in KEYS.items():
        if key in keys:
            data = replace(data, **draw(rng, data))
    return data


def _counts(rng: Random, data: Data) -> Change:
    """Smaller knapsacks, or a few more of them would hold everything."""
    choices: list[int | None] = rng.choice([[None], [0, 1, 2, 3, None], [1, 2], [2, 3, 1000]])
    share = rng.choice([1, 2, 3])
    return {
        "counts": [rng.choice(choices) for _ in data.knapsacks],
        "capacities": [
            max(capacity // share, min(capacity, max(data.weights, default=0)))
            for capacity in data.capacities
        ],
        "costs": [cost // share for cost in data.costs],
    }


def _resources(rng: Random, data: Data) -> Change:
    resources = {}
    for name in ("volume", "area", "memory")[: rng.choice([1, 1, 1, 2, 3])]:
        sizes = draw_weights(rng, len(data.items))
        rooms = draw_capacities(rng, sizes, data.quantities, len(data.knapsacks))
        least = max(sizes, default=0) if any(data.required) and rng.random() < 0.7 else 0
        limits = [None if rng.random() < 0.1 else max(least, room) for room in rooms]
        by_knapsack = rng.random() < 0.1
        uses = _matrix(rng, sizes, data, lowest=0) if by_knapsack else sizes
        resources[name] = {"weights": uses, "capacities": limits}
    return {"resources": resources}


def _spacing(rng: Random, data: Data) -> Change:
    return {"spacing": rng.choice([1, 1, 3, 1 + sum(data.weights) // (5 * len(data.items) + 1)])}


def _spacings(rng: Random, data: Data) -> Change:
    return {"spacing": [rng.choice([0, _spacing(rng, data)["spacing"]]) for _ in data.knapsacks]}


def _min_loads(rng: Random, data: Data) -> Change:
    """On the weight, on the further resources, or on both."""
    choices: list[Any] = [[None, 0.5, 0.9], [0.7], [0.3, 0.8, 0.95, 1, 1.1], [None, 0, 0.6]]
    shares: list[Any] = rng.choice(choices)

    def minimums(rooms: list[Any]) -> list[int | None]:
        return [(share := rng.choice(shares)) and int(share * (room or 3)) for room in rooms]

    resources = data.resources and {
        name: each | ({"min_loads": minimums(each["capacities"])} if rng.random() < 0.4 else {})
        for name, each in data.resources.items()
    }
    own = None if resources and rng.random() < 0.3 else minimums(data.capacities)
    return {"min_loads": own, "resources": resources}


def _min_quantities(rng: Random, data: Data) -> Change:
    share = rng.choice([0.2, 0.5, 1])
    least = [rng.randint(0, most) if rng.random() < share else None for most in data.quantities]
    return {"min_quantities": least}


def _classes(rng: Random, data: Data) -> Change:
    tops = {
        "setup_weights": max(data.capacities, default=0) // rng.choice([3, 10]),
        "setup_costs": max(map(abs, data.profits_in(0)), default=0) // rng.choice([1, 4]),
    }
    classes = {}
    for name in ("customer", "colour")[: rng.choice([1, 1, 2])]:
        texts = list("abcdef"[: rng.randint(1, 6)])
        labels = [None] * rng.choice([0, 0, 2]) + texts
        each: dict[str, Any] = {"labels": [rng.choice(labels) for _ in data.items]}
        if rng.random() < 0.6:
            limits: list[Any] = (
                [None, 0, 1, 2, 3] if rng.random() < 0.25 else [rng.choice([1, 2, 2])]
            )
            each["limits"] = [rng.choice(limits) for _ in data.knapsacks]
        for part, top in tops.items():
            if rng.random() < 0.6:
                each[part] = {text: rng.randint(0, 1 + top) for text in texts if rng.random() < 0.9}
        classes[name] = each
    return {"classes": classes}


def _conditions(rng: Random, data: Data) -> Change:
    """One item that needs another, a range for a sum, or a limit on knapsacks."""

    def condition() -> dict[str, Any]:
        some = rng.choices(data.items, k=rng.randint(0, 5)) if data.items else []
        items = [[item, rng.choice([1, 1, 1, 2, 7, -1, -3])] for item in some]
        reached = sum(factor * rng.randint(0, data.quantities[item]) for item, factor in items)
        kinds = [[kind, rng.choice([0, 1, 1, 1, 3])] for kind in data.knapsacks]
        choices: list[dict[str, Any]] = [
            {
                "items": [[item, factor] for item, factor in zip(some, (1, -1), strict=False)],
                "max": 0,
            },
            {"items": items, "max": reached},
            {"items": items, "min": reached},
            {"items": items, "min": reached, "max": reached + rng.choice([0, 1, 3])},
            {"knapsacks": kinds, "max": rng.randint(0, 1 + len(kinds))},
            {"items": items, "knapsacks": kinds, "max": reached + rng.randint(0, 3)},
        ]
        return rng.choice(choices)

    return {"conditions": [condition() for _ in range(rng.choice([1, 1, 2, 4]))]}


def _allowed(rng: Random, data: Data) -> Change:
    tied, knapsacks = rng.choice([0.2, 0.5, 1]), len(data.knapsacks)

    def homes() -> list[int]:
        size = rng.randint(rng.random() < 0.9, max(1, knapsacks))
        return rng.sample(data.knapsacks, min(size, knapsacks))

    usual = homes() if rng.random() < 0.3 else None
    return {"allowed": [usual or homes() if rng.random() < tied else None for _ in data.items]}


def _conflicts(rng: Random, data: Data) -> Change:
    lists = rng.choice([1, 3, len(data.items), 2 * len(data.items)])
    return {"conflicts": _lists(rng, data, lists, [0, 1, 2, 2, 2, 2, 2, 2, 3, 4])}


def _categories(rng: Random, data: Data) -> Change:
    labels = [None] * rng.choice([0, 1, 3]) + list("abcd"[: rng.randint(1, 4)])
    return {"categories": [rng.choice(labels) for _ in data.items]}


def _together(rng: Random, data: Data) -> Change:
    return {"together": _lists(rng, data, rng.randint(1, 1 + len(data.items) // 4), [1, 2, 2, 3])}


def _penalty(rng: Random, data: Data) -> Change:
    minimums = [rng.choice([0, 2, 2, 3]) for _ in data.knapsacks]
    top = max(map(abs, data.profits_in(0)), default=0)
    penalty = Penalty(
        minimums=rng.choice([minimums, minimums[:1] * len(minimums), [0] * len(minimums)]),
        families=rng.choices(range(rng.randint(1, 4)), k=len(data.items)),
        setup=rng.choice([0, 1, rng.randint(0, 1 + top // 2)]),
    )
    return {"penalty": penalty}


def _cuts(rng: Random, data: Data) -> Change:
    """One item that needs another, a quota on some, or a demand for some."""

    def cut() -> Cut:
        some = [rng.choice([0, 1, 1, 2, 7]) for _ in data.items]
        total = sum(map(int.__mul__, some, data.quantities))
        needing = ([1, -1] + [0] * len(some))[: len(some)]
        quota, demand = rng.randint(0, total), rng.randint(0, total // 3)
        return rng.choice(
            [(rng.sample(needing, len(some)), 0), (some, quota), ([-x for x in some], -demand)]
        )

    return {"cuts": [cut() for _ in range(rng.choice([1, 1, 2, 4]))]}


def _lists(rng: Random, data: Data, count: int, sizes: list[int]) -> list[list[int]]:
    return [
        rng.choices(data.items, k=rng.choice(sizes)) if data.items else [] for _ in range(count)
    ]


def _matrix(rng: Random, row: list[int], data: Data, lowest: float) -> list[Any]:
    """Rows that differ from this one by a little or a lot, or only in some knapsacks."""
    if not row or not data.knapsacks:
        return row
    spread, share = rng.choice([1, 1 + max(map(abs, row)) // 3]), rng.choice([0.5, 1])
    return [
        [int(max(lowest, value + rng.randint(-spread, spread))) for value in row]
        if rng.random() < share
        else list(row)
        for _ in data.knapsacks
    ]


KEYS: dict[str, Callable[[Random, Data], Change]] = {
    "counts": _counts,
    "resources": _resources,
    "spacing": _spacing,
    "allowed": _allowed,
    "conflicts": _conflicts,
    "categories": _categories,
    "together": _together,
    "spacings": _spacings,
    "min_loads": _min_loads,
    "min_quantities": _min_quantities,
    "classes": _classes,
    "conditions": _conditions,
    "profit matrix": lambda rng, data: {"profits": _matrix(rng, data.profits, data, -math.inf)},
    "weight matrix": lambda rng, data: {"weights": _matrix(rng, data.weights, data, lowest=0)},
    "penalty": _penalty,
    "cuts": _cuts,
}
RULES = ("min_loads", "min_quantities", "classes", "conditions")
DOORS = frozenset({"rule", "penalty", "cuts"})
"""The topics that reach the solver through a plug-in."""
