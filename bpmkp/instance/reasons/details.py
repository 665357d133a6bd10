"""The names and the figures behind an item that can go nowhere."""

from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.instance import Instance, allowed_mask, exact
from bpmkp.instance.origin import origin_of
from bpmkp.instance.reasons.demands import CARDINALITY, Groups, Limit, counts_of, limits_of

MOST_NAMES = 3


def name_of(names: tuple[str, ...] | None, index: int) -> str:
    """The name for a message, with the number where the name is missing or is not the only one."""
    if names is None:
        return str(index)
    name = names[index]
    return name if name and names.count(name) == 1 else f"{name} #{index}".lstrip()


def names_of(names: tuple[str, ...] | None, indices: Ints) -> str:
    shown = ", ".join(name_of(names, index) for index in indices[:MOST_NAMES].tolist())
    return shown + (f" and {len(indices) - MOST_NAMES} more" if len(indices) > MOST_NAMES else "")


def details_of(instance: Instance, item: int) -> str:
    """Who must stay with the item, and which limit they pass by how much. It may be empty."""
    groups = Groups(instance)
    members = np.flatnonzero(groups.labels == groups.labels[item])
    homes = counts_of(instance) > 0
    if (allowed := allowed_mask(instance)) is not None:
        homes &= allowed[:, members].all(axis=1)
    parts = []
    if groups.tied[item]:
        labelled = zip(origin_of(instance).groups, instance.together or (), strict=False)
        label = next((f" of {label}" for label, items in labelled if item in items), "")
        parts.append(f"the items{label} are {names_of(instance.item_names, members)}")
    elif (materials := origin_of(instance).materials) and materials[item]:
        parts.append(f"its label is {materials[item]}")
    for number, limit in enumerate(limits_of(instance) if homes.any() else ()):
        need = int(groups.total(limit.uses)[:, item][homes if len(limit.uses) > 1 else [0]].min())
        room = int(limit.capacities[homes].max())
        if need > room and limit.limited[homes].all():
            if number == 0 and len(exact(instance, "spacing")) > 1:
                break  # the two figures may be of knapsacks with different spacings
            spacing = exact(instance, "spacing")[0] if number == 0 else Fraction(0)
            parts.append(_excess(limit, need, room, spacing, is_group=bool(groups.tied[item])))
            break
    return "; ".join(parts)


def _excess(limit: Limit, need: int, room: int, spacing: Fraction, *, is_group: bool) -> str:
    needed, held = (limit.amount(each * limit.unit - spacing) for each in (need, room))
    subject = "they need" if is_group else "it needs"
    if limit.name == CARDINALITY:
        return f"{subject} places for {needed}, and a knapsack has at most {held}"
    what = "" if limit.name == "weight" else f"a {limit.name} of "
    note = " with the spacing" if spacing and is_group else ""
    return f"{subject} {what}{needed}{note}, and a knapsack holds at most {held}"
