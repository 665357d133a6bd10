"""What the items ask of the knapsacks, in exact whole numbers."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bpmkp.common.arrays import Ints, Mask
from bpmkp.instance.amounts import plain
from bpmkp.instance.columns import NO_LIMIT
from bpmkp.instance.instance import Instance, binding_lists, exact_resources
from bpmkp.instance.origin import origin_of
from bpmkp.kernels.common.relations import leaders

CARDINALITY = "number"


class Limit(NamedTuple):
    """The weight with its spacing, a further resource or the cardinality, in one unit."""

    name: str
    uses: NDArray[Any]
    """The uses are by row and item. There is a row for each knapsack, or one for all."""
    capacities: NDArray[Any]
    limited: Mask
    unit: Fraction
    symbol: str = ""
    """This is the user's unit, like "kg", if a table stated one."""

    def amount(self, value: Fraction) -> str:
        """A number in the user's unit, with that unit."""
        return f"{plain(value)} {self.symbol}".rstrip()

    def uses_in(self, knapsack: int) -> NDArray[Any]:
        return self.uses[knapsack % len(self.uses)]


def limits_of(instance: Instance) -> list[Limit]:
    """The limits of an instance that has items. The weight comes first."""
    limits, symbols = [], origin_of(instance).units
    for each in exact_resources(instance, spaced=True):
        decimals = max(each.weights.decimals, each.capacities.decimals)
        uses = each.weights.scaled(decimals).reshape(-1, instance.num_items)
        unit = Fraction(1, 10**decimals)
        capacities, symbol = each.capacities.scaled(decimals), symbols.get(each.name, "")
        limits.append(Limit(each.name, uses, capacities, each.limited, unit, symbol))
    if (most := instance.cardinalities) is not None:
        ones = np.ones((1, instance.num_items), dtype=np.int64)
        limits.append(Limit(CARDINALITY, ones, most, most < NO_LIMIT, Fraction(1)))
    return limits


def counts_of(instance: Instance) -> Ints:
    """How many there are of each knapsack."""
    if instance.counts is None:
        return np.ones(instance.num_knapsacks, dtype=np.int64)
    return instance.counts


def in_none(rows: Mask) -> Mask:
    """For each item, whether it has its flag in no row."""
    return np.asarray(~rows.any(axis=0))


class Groups:
    """The items that `together` ties to each other. Any other item is a group by itself."""

    def __init__(self, instance: Instance) -> None:
        self.labels = np.arange(instance.num_items)
        """Each item is labelled with the first item of its group."""
        self.tied = np.zeros(instance.num_items, dtype=np.bool_)
        if (together := binding_lists(instance, "together")) is not None:
            self.labels = leaders(together.entries, together.lengths, instance.num_items)
            self.tied[together.entries] = True
        self._copies = instance.quantities[self.tied].astype(object)

    def any(self, flags: Mask) -> Mask:
        """For each item, whether a member of its group has the flag. Flags may come in rows."""
        if not self.tied.any():
            return flags
        found = np.zeros_like(flags)
        np.logical_or.at(found.T, self.labels, flags.T)
        return found[..., self.labels]

    def total(self, uses: NDArray[Any]) -> NDArray[Any]:
        """By row and item, the use of all that goes into a knapsack with one copy of the item."""
        if not self.tied.any():
            return uses
        totals = np.where(self.tied, 0, uses).astype(object)
        np.add.at(totals.T, self.labels[self.tied], (uses[:, self.tied] * self._copies).T)
        return totals[:, self.labels]
