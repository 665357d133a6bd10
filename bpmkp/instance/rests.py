"""What is left of a knapsack after its load is cut from it."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from bpmkp.instance.instance import Instance, data_of, exact, setup_weight, spacing_in


def rest_of(instance: Instance, kind: int, items: Sequence[int]) -> Fraction:
    """The capacity less the items, one spacing for each of them and the set-ups, and at least 0."""
    copies = np.array(items, dtype=np.int64)
    used = exact(instance, "weights", kind).total(copies) + spacing_in(instance, kind) * len(items)
    rest = exact(instance, "capacities")[kind] - used - setup_weight(instance, copies)
    return max(rest, Fraction(0))


def setup_decimals(instance: Instance, part: str) -> int:
    """The most decimals that the "setup_weights" or the "setup_costs" have."""
    return max(
        (each.setups(part).decimals for each in data_of(instance, "classes") or ()), default=0
    )


def has_setups(instance: Instance, part: str) -> bool:
    """Whether any of the "setup_weights" or of the "setup_costs" is above 0."""
    return any(each.setups(part).digits.any() for each in data_of(instance, "classes") or ())
