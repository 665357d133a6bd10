"""The limits on what one knapsack holds, exactly as the user gave them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Mask
from bpmkp.common.errors import InputError, unknown_name
from bpmkp.common.limits import MAX_RESOURCES
from bpmkp.instance.amounts import Amounts, entries
from bpmkp.instance.columns import (
    check_count,
    is_matrix,
    is_no_limit,
    is_scalar,
    matrix,
    non_negative,
    numbers,
    read_only,
)

RESOURCE_KEYS = ("weights", "capacities")


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that items use and knapsacks have: the weight, or a further resource."""

    name: str
    weights: Amounts
    """One for each item, or the rows of a matrix end to end."""
    capacities: Amounts
    """0 where there is no limit."""
    limited: Mask
    """For each knapsack, whether it has a capacity."""
    items: int

    def weights_in(self, knapsack: int) -> Amounts:
        """What each item uses in this knapsack."""
        return row_of(self.weights, self.items, knapsack)

    def as_given(self) -> dict[str, NDArray[Any]]:
        """Read-only arrays in the user's units, with infinity for no limit."""
        capacities = self.capacities.array
        if not self.limited.all():
            capacities = read_only(np.where(self.limited, capacities, np.inf))
        return {"weights": shaped(self.weights, self.items), "capacities": capacities}


def row_of(amounts: Amounts, items: int, knapsack: int) -> Amounts:
    """A knapsack's row of a matrix. A flat column is the same for all."""
    if len(amounts) == items:
        return amounts
    return amounts.take(slice(knapsack * items, (knapsack + 1) * items))


def shaped(amounts: Amounts, items: int) -> NDArray[Any]:
    """A flat column as it is, and a matrix with its rows."""
    return amounts.array if len(amounts) == items else amounts.array.reshape(-1, items)


def item_amounts(
    field: str, values: Any, items: int | None, knapsacks: int, *, signed: bool = False
) -> tuple[Amounts, int]:
    """A column or a matrix of numbers about the items, and the number of items that it has."""
    if is_matrix(values):
        amounts, length = matrix(field, values, knapsacks, signed=signed)
        # Without a knapsack there is no row, and no item's number matters.
        return (amounts if knapsacks else Amounts(np.zeros(length, dtype=np.int64))), length
    if is_scalar(values) and items is not None:
        values = [values] * items
    amounts = numbers(field, values) if signed else non_negative(field, values)
    return amounts, len(amounts)


def further_resources(values: Any, items: int, knapsacks: int) -> tuple[Resource, ...]:
    """The key `resources`, checked."""
    if values is None:
        return ()
    if not isinstance(values, Mapping):
        raise InputError(
            f"resources must map each name to its weights and capacities, "
            f"not be a {type(values).__name__}"
        )
    check_count("resources", len(values), MAX_RESOURCES)
    return tuple(_resource(name, data, items, knapsacks) for name, data in values.items())


def _resource(name: Any, data: Any, items: int, knapsacks: int) -> Resource:
    if not isinstance(name, str):
        raise InputError(f"resources has the name {name!r:.60}; give text")
    field = f"resources[{name[:40]!r}]"
    if not isinstance(data, Mapping):
        raise InputError(f"{field} must have the keys 'weights' and 'capacities'")
    for key in data:
        if key not in RESOURCE_KEYS:
            raise InputError(f"{field} has an {unknown_name('key', str(key)[:40], RESOURCE_KEYS)}")
    for key in RESOURCE_KEYS:
        if data.get(key) is None:
            raise InputError(f"{field} has no {key}")
    weights, length = item_amounts(f"{field}.weights", data["weights"], items, knapsacks)
    given = data["capacities"]
    limits = [given] * knapsacks if is_scalar(given) else entries(f"{field}.capacities", given)
    for key, found, expected, each in (
        ("weights", length, items, "item"),
        ("capacities", len(limits), knapsacks, "knapsack"),
    ):
        if found != expected:
            raise InputError(
                f"{field}.{key} has {found} entries but {key} has {expected}; "
                f"give one for each {each}"
            )
    limited = [not is_no_limit(limit) for limit in limits]
    finite = [limit if has else 0 for limit, has in zip(limits, limited, strict=True)]
    capacities = non_negative(f"{field}.capacities", finite)
    return Resource(name, weights, capacities, np.array(limited, dtype=np.bool_), items)
