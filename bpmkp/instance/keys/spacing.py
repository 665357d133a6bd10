"""The key `spacing`: the weight that is lost between two neighbours in a knapsack.

A load of n items has n − 1 gaps. So adding the spacing to every weight and to every capacity comes
to the same limit, and no step of the solver needs to know of it.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from bpmkp.common.errors import EntryError, InputError
from bpmkp.instance import columns
from bpmkp.instance.amounts import Amounts, Number, plain
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core
from bpmkp.instance.keys.key import Key
from bpmkp.instance.limit import Resource


class Spacing(Key):
    """The key `spacing`, whose data are one exact number."""

    name = "spacing"
    feature = None
    is_hereditary = True
    absent = Amounts(np.zeros(1, dtype=np.int64))

    def read(self, value: Any, instance: Core) -> Amounts:
        try:
            return value if isinstance(value, Amounts) else columns.non_negative(self.name, [value])
        except EntryError as error:
            raise InputError(f"spacing {error.cause}") from None

    def shown(self, data: Amounts) -> Number:
        return plain(data[0])

    def given(self, data: Amounts) -> Any:
        return data.tolist()[0]

    def binds(self, data: Amounts, instance: Core) -> bool:
        return bool(data[0])

    def limits(self, data: Amounts, others: tuple[Resource, ...]) -> tuple[Resource, ...]:
        weight, *further = others
        weights, capacities = weight.weights.plus(data), weight.capacities.plus(data)
        return replace(weight, weights=weights, capacities=capacities, spacing=data[0]), *further

    def faults(self, data: Amounts, instance: Core, contents: Contents) -> Iterator[str]:
        yield from ()
