"""An instance as `pack` sees it."""

import numpy as np

from bpmkp.common.errors import InputError
from bpmkp.instance.amounts import Amounts
from bpmkp.instance.instance import Instance, changed, data_of, exact, has_costs
from bpmkp.instance.keys.min_quantities import NO_MINIMUM
from bpmkp.instance.origin import origin_of, set_origin

KEPT_DECIMALS = 6  # with more, the costs might have to be rounded


class Packed(Instance):
    """An instance from `as_packed`. Its plan has the free room gathered, and speaks of cost."""


def as_packed(
    instance: Instance, *, unlimited: bool = False, least_material: bool = False
) -> Packed:
    """The instance in which every copy is required and earns nothing.

    Only the copies beyond an item's minimum quantity stay optional.
    Without costs, each knapsack costs 1. If `unlimited`, there are as many of each as needed. With
    `least_material`, each costs its capacity.
    """
    if not isinstance(instance, Instance):
        raise InputError(
            f"pack takes an Instance, not {type(instance).__name__}; "
            "make one with bpmkp.Instance or bpmkp.read"
        )
    items, knapsacks = instance.num_items, instance.num_knapsacks
    # A user's penalty may have as many decimals as the profits, so their zeros keep that unit.
    decimals = exact(instance, "profits").decimals
    keys: dict[str, object] = {
        "profits": Amounts(np.zeros(items, dtype=np.int64), decimals * (decimals <= KEPT_DECIMALS)),
        "required": np.ones(items, dtype=np.bool_),
    }
    if (least := data_of(instance, "min_quantities")) is not None:
        keys["required"] = instance.required | (least == NO_MINIMUM)
    if least_material:
        keys["costs"] = exact(instance, "capacities")
    elif not has_costs(instance):
        keys["costs"] = np.ones(knapsacks, dtype=np.int64)
    if unlimited:
        keys["counts"] = [None] * knapsacks
    packed = Packed.__new__(Packed)
    vars(packed).update(vars(changed(instance, **keys)))
    set_origin(packed, origin_of(instance))
    return packed
