"""A stand-in for the `mknapsack` package's multiple knapsack solver."""

import numbers
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from bpmkp.common.arrays import Ints
from bpmkp.common.errors import InputError, unknown_name
from bpmkp.instance.instance import Instance
from bpmkp.instance.verify import verify
from bpmkp.solve import solve
from bpmkp.tree.plugin import plugin_class

__all__ = ["solve_multiple_knapsack"]


def solve_multiple_knapsack(
    profits: ArrayLike,
    weights: ArrayLike,
    capacities: ArrayLike,
    method: str = "mthm",
    method_kwargs: Mapping[str, Any] | None = None,
    verbose: bool = False,
) -> Ints:
    """Each item's knapsack, counted from 1, or 0 if it is not packed.

    Args:
        profits: One for each item.
        weights: One for each item.
        capacities: One for each knapsack.
        method: "mthm", a heuristic, or "mtm", which is exact.
        method_kwargs: For "mthm", `call_stack` is the number of improvement steps, from 0 to the
            default of 2. For "mtm", `max_backtracks` ends the search early unless it is negative,
            as it is by default. Other keys are ignored; the input is always checked.
        verbose: Write the total profit and each knapsack's load to standard error.

    Raises:
        InputError: A `ValueError`, if an argument is invalid.
    """
    instance = Instance(profits, weights, capacities)
    name, settings = str(method).lower(), method_kwargs or {}
    if name == "mthm":
        knapsacks = _mthm(instance, _whole_number(settings, "call_stack", 2))
    elif name == "mtm":
        knapsacks = _mtm(instance, _whole_number(settings, "max_backtracks", -1))
    else:
        raise unknown_name("method", method, ("mthm", "mtm"))
    labels = np.zeros(instance.num_items, dtype=np.int64)
    for label, items in enumerate(knapsacks, start=1):
        labels[items] = label
    if verbose:
        loads = ", ".join(str(instance.weights[items].sum()) for items in knapsacks)
        print(f"{name}: profit {verify(instance, knapsacks)}, loads {loads}", file=sys.stderr)
    return labels


def _mthm(instance: Instance, improvements: int) -> list[list[int]]:
    return plugin_class("heuristic", "mthm").alone(max(0, improvements)).find(instance)


def _mtm(instance: Instance, backtracks: int) -> list[list[int]]:
    result = solve(instance, method="mtm", max_backtracks=None if backtracks < 0 else backtracks)
    if result.stopped_by == "interrupt" or result.knapsacks is None:
        raise KeyboardInterrupt  # labels alone could not show that the search was cut short
    return result.knapsacks


def _whole_number(settings: Mapping[str, Any], key: str, default: int) -> int:
    if not isinstance(settings, Mapping):
        raise InputError(f"method_kwargs must be a dict, not {settings!r}")
    value = settings.get(key, default)
    if not isinstance(value, numbers.Integral):
        raise InputError(f"{key} must be a whole number, not {value!r}")
    return int(value)
