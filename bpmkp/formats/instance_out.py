"""An instance as text or JSON."""

import json

from bpmkp.formats.numerals import numeral
from bpmkp.model.instance import NO_LIMIT, Instance, exact


def fits_text(instance: Instance) -> bool:
    """Whether Dell'Amico's format can hold all of it."""
    return not _extensions(instance)


def instance_text(instance: Instance) -> str:
    items = zip(_numerals(instance, "weights"), _numerals(instance, "profits"), strict=True)
    counts = [str(instance.num_knapsacks), str(instance.num_items)]
    return "\n".join([*counts, *_numerals(instance, "capacities"), *map("\t".join, items), ""])


def instance_json(instance: Instance) -> str:
    lists = {key: _numerals(instance, key) for key in ("profits", "weights", "capacities")}
    lines = (
        f'  "{key}": [{", ".join(each)}]' for key, each in (lists | _extensions(instance)).items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _numerals(instance: Instance, field: str) -> list[str]:
    amounts = exact(instance, field)
    if amounts.decimals == 0:
        return list(map(str, amounts.digits.tolist()))
    return [numeral(amounts[index]) for index in range(len(amounts))]


def _extensions(instance: Instance) -> dict[str, list[str]]:
    """The JSON entries of each field that is not at its default."""
    limits = [] if instance.cardinalities is None else instance.cardinalities.tolist()
    values = {
        "cardinalities": [None if limit == NO_LIMIT else limit for limit in limits],
        "quantities": instance.quantities.tolist() if (instance.quantities != 1).any() else None,
        "required": instance.required.tolist() if instance.required.any() else None,
        "item_names": instance.item_names,
        "knapsack_names": instance.knapsack_names,
    }
    found = {"costs": _numerals(instance, "costs")} if instance.costs.any() else {}
    return found | {key: list(map(json.dumps, each)) for key, each in values.items() if each}
