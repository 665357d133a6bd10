"""The Python front door for packing everything."""

from typing import Any

from bpmkp.instance.instance import Instance
from bpmkp.instance.packed import as_packed
from bpmkp.search.result import Result
from bpmkp.solve import solve


def pack(
    instance: Instance, *, unlimited: bool = False, least_material: bool = False, **options: Any
) -> Result:
    """Pack every copy at the least cost, and prove that nothing is cheaper.

    Profits are ignored. Without costs, each knapsack costs 1. The result's `objective` is its
    `cost` negated. Of equally cheap plans, a quick pass seeks one with its free room in one place.

    Args:
        instance: The problem.
        unlimited: Whether there are as many of each knapsack as needed, whatever its count.
        least_material: Whether each knapsack costs its capacity, whatever its cost.
        options: The keywords of `solve`.

    Raises:
        InputError: If an argument is invalid, or does not apply to the instance.
    """
    return solve(as_packed(instance, unlimited=unlimited, least_material=least_material), **options)
