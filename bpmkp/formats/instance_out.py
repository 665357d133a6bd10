"""An instance as text or JSON."""

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError
from bpmkp.formats.numerals import numeral
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import (
    NO_LIMIT,
    Instance,
    exact,
    given_keys,
    has_costs,
)
from bpmkp.instance.lists import Lists


def beyond_text(instance: Instance) -> list[str]:
    """The keys of the instance that Dell'Amico's format cannot hold."""
    matrices = [key for key in ("profits", "weights") if getattr(instance, key).ndim == 2]
    keys = [key for key in _optional_keys(instance) if key != "costs" or instance.costs.any()]
    return [*(f"{key} by knapsack" for key in matrices), *keys]


def instance_text(instance: Instance) -> str:
    """In Dell'Amico's format."""
    if lost := beyond_text(instance):
        raise InputError(f"text cannot hold {', '.join(lost)}; write the instance as .json")
    weights, profits, capacities = (
        _numerals(exact(instance, key)) for key in ("weights", "profits", "capacities")
    )
    counts = [str(instance.num_knapsacks), str(instance.num_items)]
    return "\n".join(
        [*counts, *capacities, *map("\t".join, zip(weights, profits, strict=True)), ""]
    )


def instance_json(instance: Instance) -> str:
    """With every digit, and a key on each line."""
    keys = {
        "profits": _by_item(exact(instance, "profits"), instance.num_items),
        "weights": _by_item(exact(instance, "weights"), instance.num_items),
        "capacities": _list(_numerals(exact(instance, "capacities"))),
        **_optional_keys(instance),
    }
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in keys.items()) + "\n}\n"


def _optional_keys(instance: Instance) -> dict[str, str]:
    """The JSON text of each key that is not at its default.

    Costs of 0 are no default, since `pack` charges 1 for a knapsack that has no cost.
    """
    plain = {
        "cardinalities": _limits(instance.cardinalities) or None,
        "quantities": instance.quantities.tolist() if (instance.quantities != 1).any() else None,
        "required": instance.required.tolist() if instance.required.any() else None,
        "item_names": instance.item_names or None,
        "knapsack_names": instance.knapsack_names or None,
        "counts": _limits(instance.counts),
    }
    keys = {"costs": _list(_numerals(exact(instance, "costs")))} if has_costs(instance) else {}
    keys |= {key: json.dumps(values) for key, values in plain.items() if values is not None}
    for key, data in given_keys(instance):
        if value := key.given(data):
            keys[key.name] = _json(value)
    return keys


def _json(value: Any) -> str:
    """The text of a key's value, in which numbers keep every digit."""
    if isinstance(value, Amounts):
        return _list(_numerals(value))
    if isinstance(value, Mapping):
        members = (f"{json.dumps(name)}: {_json(each)}" for name, each in value.items())
        return f"{{{', '.join(members)}}}"
    if isinstance(value, list | tuple | Lists):
        return _list(map(_json, value))
    return f"{value:f}" if isinstance(value, Decimal) else json.dumps(value, default=str)


def _by_item(amounts: Amounts, items: int) -> str:
    """A list, or a matrix with a row for each knapsack."""
    numerals = _numerals(amounts)
    if len(numerals) == items:
        return _list(numerals)
    return _list(_list(numerals[start : start + items]) for start in range(0, len(numerals), items))


def _numerals(amounts: Amounts) -> list[str]:
    if amounts.decimals == 0:
        return list(map(str, amounts.digits.tolist()))
    return [numeral(amounts[index]) for index in range(len(amounts))]


def _limits(limits: Ints | None) -> list[int | None] | None:
    return None if limits is None else [None if n == NO_LIMIT else n for n in limits.tolist()]


def _list(entries: Iterable[str]) -> str:
    return f"[{', '.join(entries)}]"
