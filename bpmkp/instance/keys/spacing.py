"""The key `spacing`: the weight that is lost between two neighbours in a knapsack.

A load of n items has n − 1 gaps. So adding the spacing to every weight and to every capacity comes
to the same limit, and no step of the solver needs to know of it. A spacing for each knapsack
makes a matrix of the weights.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bpmkp.common.errors import EntryError, InputError
from bpmkp.common.limits import MAX_MATRIX_CELLS
from bpmkp.instance import columns
from bpmkp.instance.amounts import Amounts, Number, plain
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core
from bpmkp.instance.keys.key import Key
from bpmkp.instance.limit import Resource
from bpmkp.instance.renumbering import Renumbering


class Spacing(Key):
    """Its data are one exact number, or one for each knapsack."""

    name = "spacing"
    feature = None
    is_hereditary = True
    absent = Amounts(np.zeros(1, dtype=np.int64))

    def read(self, value: Any, instance: Core) -> Amounts:
        if np.iterable(value) and not isinstance(value, str | Amounts):
            spacings, _ = columns.with_gaps(self.name, value, "knapsack", instance.num_knapsacks)
            if len(set(spacings.digits.tolist())) <= 1:
                return spacings.take(slice(1)) if len(spacings) else self.absent
            pairs = instance.num_items * instance.num_knapsacks
            what = "pairs of an item and a knapsack under several spacings"
            columns.check_count(what, pairs, MAX_MATRIX_CELLS)
            return spacings
        try:
            return value if isinstance(value, Amounts) else columns.non_negative(self.name, [value])
        except EntryError as error:
            raise InputError(f"spacing {error.cause}") from None

    def shown(self, data: Amounts) -> Number | tuple[Number, ...]:
        spacings = tuple(plain(data[each]) for each in range(len(data)))
        return spacings[0] if len(data) == 1 else spacings

    def given(self, data: Amounts) -> Any:
        return data.tolist()[0] if len(data) == 1 else data.tolist()

    def binds(self, data: Amounts, instance: Core) -> bool:
        return bool(data.digits.any())

    def limits(self, data: Amounts, others: tuple[Resource, ...]) -> tuple[Resource, ...]:
        weight, *further = others
        if len(data) == 1:
            weights, capacities = weight.weights.plus(data), weight.capacities.plus(data)
        else:
            weights = weight.weights.plus_each(data, weight.items)
            capacities = weight.capacities.plus_each(data, 1)
        return replace(weight, weights=weights, capacities=capacities, spacings=data), *further

    def renumbered(self, data: Amounts, new: Renumbering) -> Any:
        return data if len(data) == 1 else new.by_knapsack(data.tolist())

    def faults(self, data: Amounts, instance: Core, contents: Contents) -> Iterator[str]:
        yield from ()
