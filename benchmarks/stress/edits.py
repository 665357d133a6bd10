"""Changes to an instance that cannot change its optimum."""

from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Any

from ..data import Data, is_matrix, mapped, with_setups
from ..selection import with_items, with_knapsacks


def shuffled(data: Data, rng: Random) -> Data:
    data = with_items(data, rng.sample(data.items, len(data.items)))
    return with_knapsacks(data, rng.sample(data.knapsacks, len(data.knapsacks)))


def scaled(data: Data, rng: Random) -> Data:
    """Weights times a factor, and capacities too, with extra room that nothing can use."""
    factor = rng.choice([2, 7, 1000])
    return replace(
        data,
        weights=mapped(lambda weight: factor * weight, data.weights),
        spacing=mapped(factor.__mul__, data.spacing),
        min_loads=mapped(factor.__mul__, data.min_loads),
        classes=with_setups(data.classes, "setup_weights", factor.__mul__),
        capacities=[factor * capacity + rng.randrange(factor) for capacity in data.capacities],
    )


def with_useless_item(data: Data, rng: Random) -> Data:
    """One more item, which earns nothing or fits nowhere."""
    if not data.items:
        return data
    data = with_items(data, [0, *data.items])
    too_heavy = max(data.capacities, default=0) + 1
    useless = [(0, data.weights_in(0)[0]), (-1, 0), (max(data.profits_in(0)), too_heavy)]
    profit, weight = rng.choice(useless)
    first = {"profits": profit, "weights": weight, "quantities": 1, "required": False}
    fields: dict[str, Any] = {name: _led_by(first[name], getattr(data, name)) for name in first}
    return replace(data, **fields)


def _led_by(first: int, values: list[Any]) -> list[Any]:
    return [_led_by(first, row) for row in values] if is_matrix(values) else [first, *values[1:]]


EDITS: dict[str, Callable[[Data, Random], Data]] = {
    "shuffle": shuffled,
    "scale": scaled,
    "useless item": with_useless_item,
}
