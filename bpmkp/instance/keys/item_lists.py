"""What the keys share whose value is lists of items."""

from typing import Any

import numpy as np

from bpmkp.instance.amounts import entries
from bpmkp.instance.core import Core
from bpmkp.instance.keys.key import Key
from bpmkp.instance.lists import Lists, checked_lists


class ItemLists(Key):
    """A key whose data are `Lists` of the user's items."""

    def read(self, value: Any, instance: Core) -> Lists:
        if isinstance(value, Lists):
            return value
        rows = entries(self.name, value.tolist() if isinstance(value, np.ndarray) else value)
        return checked_lists(self.name, list(rows), "item", instance.num_items)

    def shown(self, data: Lists) -> tuple[tuple[int, ...], ...]:
        return tuple(data)

    def given(self, data: Lists) -> Lists:
        return data

    def binds(self, data: Lists, instance: Core) -> bool:
        return bool(instance.quantities[data.entries].any())


def without_absent(lists: Lists, instance: Core) -> Lists:
    """The lists without the items of quantity 0."""
    return lists.keeping(instance.quantities[lists.entries] > 0)
