"""The limits on what one knapsack holds, exactly as the user gave them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bpmkp.common.arrays import Mask
from bpmkp.instance.amounts import Amounts, plain
from bpmkp.instance.columns import row_of
from bpmkp.instance.contents import Contents
from bpmkp.instance.core import Core, holder_label


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that items use and knapsacks have: the weight, or a further resource."""

    name: str
    weights: Amounts
    """There is one for each item, or the rows of a matrix stand end to end."""
    capacities: Amounts
    """A knapsack without a limit has 0 here."""
    limited: Mask
    """This marks the knapsacks that have a capacity."""
    items: int
    spacings: Amounts | None = None
    """One for all knapsacks, or one for each, has been added to the weights and the capacities."""
    minimums: Amounts | None = None
    """For each knapsack, a load has at least this much."""

    def spacing_in(self, knapsack: int) -> Fraction:
        """What has been added to the weights and the capacity of this knapsack."""
        return self.spacings[knapsack % len(self.spacings)] if self.spacings else Fraction(0)

    def weights_in(self, knapsack: int) -> Amounts:
        """What each item uses in this knapsack."""
        return row_of(self.weights, self.items, knapsack)

    def faults(self, instance: Core, contents: Contents) -> Iterator[str]:
        """A sentence for each content that is over its capacity."""
        capacities, limited = self.capacities.digits.tolist(), self.limited.tolist()
        weight_scale, scale = 10**self.weights.decimals, 10**self.capacities.decimals
        for place, digits in enumerate(self._totals(contents)):
            kind = contents.types[place]
            if digits * scale > capacities[kind] * weight_scale and limited[kind]:
                spacing = self.spacing_in(kind)
                yield (
                    f"{holder_label(instance, contents[place])} holds a {self.name} of "
                    f"{plain(Fraction(digits, weight_scale) - spacing)}"
                    f"{' with the spacing' if spacing else ''}, "
                    f"over its capacity of {plain(self.capacities[kind] - spacing)}"
                )

    def _totals(self, contents: Contents) -> list[int]:
        """The digits of what each content uses. One sum does for all, where it cannot overflow."""
        digits = self.weights.digits
        if len(digits) == self.items and digits.dtype != object and len(contents):
            used = digits[contents.items]
            if int(used[used.argmax()]) * len(used) < 2**63:
                return np.add.reduceat(used, contents.bounds[:-1]).tolist()
        return [self.weights_in(each.type).total_digits(each.items) for each in contents]
