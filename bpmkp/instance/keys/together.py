"""The key `together`: lists of items whose copies all go into one knapsack, or all stay out."""

from collections.abc import Iterator

import numpy as np

from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, item_label
from bpmkp.instance.features import Feature
from bpmkp.instance.groups import Groups
from bpmkp.instance.keys.item_lists import ItemLists, without_absent
from bpmkp.instance.keys.units import Units
from bpmkp.instance.lists import Lists
from bpmkp.instance.renumbering import Renumbering

LEFT_OUT, SCATTERED = -1, -2


class Together(ItemLists):
    """The key `together`. Its lists make the `Groups` that are the items of a typed problem, so it
    needs no rule."""

    name = "together"
    feature = Feature.TOGETHER
    is_hereditary = True  # once the groups are the items

    def renumbered(self, data: Lists, new: Renumbering) -> list[list[int]]:
        lists: dict[tuple[int, int], list[int]] = {}
        for number, items in enumerate(without_absent(data, new.old)):
            for part in (part for item in items for part in new.parts[item]):
                lists.setdefault((number, int(new.layers[part])), []).append(part)
        return list(lists.values())

    def faults(self, data: Lists, instance: Core, contents: Contents) -> Iterator[str]:
        lists, plan = without_absent(data, instance), contents.plan()
        # An item's home is the content that holds all its copies, if there is one.
        homes = np.where(plan.taken(instance.num_items) == 0, LEFT_OUT, SCATTERED)
        whole = plan.copies == instance.quantities[plan.items]
        homes[plan.items[whole]] = plan.loads[whole]
        for item in lists.entries[homes[lists.entries] == SCATTERED]:
            yield (
                f"the copies of {item_label(instance, item)} must stay together, "
                "but they are neither all in one knapsack nor all left out"
            )
        leaders = lists.entries[lists.starts[lists.owners]]
        for place in np.flatnonzero(homes[lists.entries] != homes[leaders]):
            one, other = (item_label(instance, each[place]) for each in (leaders, lists.entries))
            yield (
                f"{one} and {other} must stay together, "
                "but they are neither in one knapsack nor both left out"
            )

    def scaled(self, data: Lists, instance: Core, groups: Groups, units: Units) -> None:
        return None
