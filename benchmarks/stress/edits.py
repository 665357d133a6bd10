"""Changes to an instance, of which some cannot change its optimum."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import Any

from benchmarks.data import ITEM_FIELDS, KNAPSACK_FIELDS, Data


def with_items(data: Data, items: Sequence[int]) -> Data:
    """These items, in this order."""
    rule = data.rule and _taken(data.rule, ("volumes", "barred", "colours"), items)
    return replace(_taken(data, ITEM_FIELDS, items), rule=rule)


def with_knapsacks(data: Data, knapsacks: Sequence[int]) -> Data:
    """These knapsacks, in this order."""
    rule = data.rule and _taken(data.rule, ("rooms",), knapsacks)
    if rule and rule.barred:
        barred = [[new for new, old in enumerate(knapsacks) if old in row] for row in rule.barred]
        rule = replace(rule, barred=barred)
    return replace(_taken(data, KNAPSACK_FIELDS, knapsacks), rule=rule)


def shuffled(data: Data, rng: Random) -> Data:
    items, knapsacks = len(data.weights), len(data.capacities)
    data = with_items(data, rng.sample(range(items), items))
    return with_knapsacks(data, rng.sample(range(knapsacks), knapsacks))


def scaled(data: Data, rng: Random) -> Data:
    """Weights times a factor, and capacities too, with extra room that nothing can use."""
    factor = rng.choice([2, 7, 1000])
    return replace(
        data,
        weights=[factor * weight for weight in data.weights],
        capacities=[factor * capacity + rng.randrange(factor) for capacity in data.capacities],
    )


def with_useless_item(data: Data, rng: Random) -> Data:
    """One more item, which earns nothing or fits nowhere."""
    if not data.weights:
        return data
    data = with_items(data, [0, *range(len(data.weights))])
    too_heavy = max(data.capacities, default=0) + 1
    profit, weight = rng.choice([(0, data.weights[0]), (-1, 0), (max(data.profits), too_heavy)])
    first = {"profits": profit, "weights": weight, "quantities": 1, "required": False}
    fields: dict[str, Any] = {name: [first[name], *getattr(data, name)[1:]] for name in first}
    return replace(data, **fields)


def _taken(owner: Any, fields: Sequence[str], indices: Sequence[int]) -> Any:
    columns = {name: column for name in fields if (column := getattr(owner, name))}
    return replace(owner, **{name: [columns[name][i] for i in indices] for name in columns})
