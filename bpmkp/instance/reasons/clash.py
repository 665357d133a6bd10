"""Naming the required items that cannot all be packed."""

from bpmkp.instance.instance import Instance, exact_resources, least_copies
from bpmkp.instance.reasons.demands import limits_of
from bpmkp.instance.reasons.details import name_of
from bpmkp.instance.reasons.nowhere import why_nowhere

MOST_NAMED = 8


def clash_clause(instance: Instance, clash: list[int], *, is_proven: bool) -> str:
    """What to add to a reason. It is empty where that names the one item to blame already."""
    if not clash or (len(clash) == 1 and clash[0] in why_nowhere(instance)):
        return ""
    copies, entries = least_copies(instance), []
    for item in clash[:MOST_NAMED]:
        figures = [
            _named(resource.name if number else "", limit.amount(resource.weights[item]))
            for number, (resource, limit) in enumerate(
                zip(exact_resources(instance), limits_of(instance), strict=False)
            )
            if len(resource.weights) == instance.num_items
        ]
        name = ("" if instance.item_names else "item ") + name_of(instance.item_names, item)
        times = f"{copies[item]} × " if copies[item] > 1 else ""
        entries.append(times + name + (f" ({', '.join(figures)})" if figures else ""))
    more = f" and {len(clash) - MOST_NAMED:,} more" if len(clash) > MOST_NAMED else ""
    doubt = "" if is_proven else ", and perhaps fewer of them do"
    return f"; these clash{doubt}: {', '.join(entries)}{more}"


def _named(name: str, amount: str) -> str:
    """An amount after the name of its resource, unless its unit is that name, as in "3 pallets"."""
    return amount if amount.endswith(name) else f"{name} {amount}"
