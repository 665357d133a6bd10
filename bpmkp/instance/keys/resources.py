"""The key `resources`: further limits beside the weight, such as a volume."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.common.limits import MAX_RESOURCES
from bpmkp.instance import columns
from bpmkp.instance.amounts import entries
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.key import Key
from bpmkp.instance.keys.units import Units
from bpmkp.instance.limit import Resource
from bpmkp.instance.renumbering import Renumbering

PARTS = ("weights", "capacities", "min_loads")

Limits = tuple[Resource, ...]


class Resources(Key):
    """The key `resources`, with a `Resource` for each name. They are limits, and need no rule."""

    name = "resources"
    feature = Feature.RESOURCES
    is_hereditary = True

    def read(self, value: Any, instance: Core) -> Limits:
        if not isinstance(value, Mapping):
            raise InputError(
                f"resources must map each name to its weights and capacities, "
                f"not be a {type(value).__name__}"
            )
        columns.check_count("resources", len(value), MAX_RESOURCES)
        return tuple(_resource(name, parts, instance) for name, parts in value.items())

    def shown(self, data: Limits) -> dict[str, dict[str, NDArray[Any]]]:
        """The arrays are in the user's units, with infinity for no limit."""
        shown = {}
        for each in data:
            capacities = each.capacities.array
            if not each.limited.all():
                capacities = columns.read_only(np.where(each.limited, capacities, np.inf))
            weights = columns.shaped(each.weights, each.items)
            shown[each.name] = {"weights": weights, "capacities": capacities}
            if each.minimums is not None:
                shown[each.name]["min_loads"] = each.minimums.array
        return shown

    def given(self, data: Limits) -> dict[str, dict[str, Any]]:
        return {
            each.name: {
                "weights": columns.as_rows(each.weights, each.items),
                "capacities": [
                    limit if limited else None
                    for limit, limited in zip(each.capacities.tolist(), each.limited, strict=True)
                ],
                **({} if each.minimums is None else {"min_loads": each.minimums.tolist()}),
            }
            for each in data
        }

    def binds(self, data: Limits, instance: Core) -> bool:
        return any(each.limited.any() for each in data)

    def limits(self, data: Limits, others: Limits) -> Limits:
        return *others, *data

    def renumbered(self, data: Limits, new: Renumbering) -> dict[str, dict[str, Any]]:
        given = self.given(data)
        return {
            each.name: {
                part: new.amounts(each.weights) if part == "weights" else new.by_knapsack(column)
                for part, column in given[each.name].items()
            }
            for each in data
        }

    def faults(self, data: Limits, instance: Core, contents: Contents) -> Iterator[str]:
        yield from ()

    def scaled(self, data: Limits, instance: Core, groups: Groups, units: Units) -> None:
        return None


def _resource(name: Any, parts: Any, instance: Core) -> Resource:
    items, knapsacks = instance.num_items, instance.num_knapsacks
    if not isinstance(name, str):
        raise InputError(f"resources has the name {name!r:.60}; give text")
    field = f"resources[{name[:40]!r}]"
    if not isinstance(parts, Mapping):
        raise InputError(f"{field} must have the keys 'weights' and 'capacities'")
    for part in parts:
        if part not in PARTS:
            raise InputError(f"{field} has an {unknown_name('key', str(part)[:40], PARTS)}")
    minimums = parts.get("min_loads")
    if minimums is not None:
        minimums, _ = columns.with_gaps(f"{field}.min_loads", minimums, "knapsack", knapsacks)
        parts = {"capacities": [None] * knapsacks, **parts}
    for part in PARTS[:2]:
        if parts.get(part) is None:
            raise InputError(f"{field} has no {part}")
    weights, length = columns.item_amounts(f"{field}.weights", parts["weights"], items, knapsacks)
    given, place = parts["capacities"], f"{field}.capacities"
    limits = [given] * knapsacks if columns.is_scalar(given) else entries(place, given)
    columns.check_length(f"{field}.weights", range(length), "item", items)
    columns.check_length(place, limits, "knapsack", knapsacks)
    limited = [not columns.is_no_limit(limit) for limit in limits]
    finite = [limit if has else 0 for limit, has in zip(limits, limited, strict=True)]
    capacities = columns.non_negative(place, finite)
    return Resource(
        name, weights, capacities, np.array(limited, dtype=np.bool_), items, minimums=minimums
    )
