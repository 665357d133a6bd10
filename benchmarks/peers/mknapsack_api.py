"""`solve_multiple_knapsack`, from the package mknapsack or from bpmkp's stand-in for it.

The function has no time limit, so an alarm ends the whole process at the limit.
"""

import signal
from importlib import import_module
from typing import Any

from benchmarks.data import Data


def solve(data: Data, time_limit: float, package: str, method: str) -> dict[str, Any]:
    extras = any(data.costs) or any(data.required) or data.cardinalities or data.rule
    if extras or set(data.quantities) - {1}:
        return {"status": "refused", "detail": "it solves only the plain MKP"}
    function = import_module(package).solve_multiple_knapsack
    signal.setitimer(signal.ITIMER_REAL, time_limit)
    try:
        homes = function(data.profits, data.weights, data.capacities, method=method)
    except Exception as error:
        if isinstance(error, ValueError) or type(error).__name__ == "FortranInputCheckError":
            return {"status": "refused", "detail": str(error)}
        raise
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    knapsacks: list[list[int]] = [[] for _ in data.capacities]
    for item, home in enumerate(homes.tolist()):
        if home:
            knapsacks[home - 1].append(item)
    value = data.value(knapsacks)
    claim = {"status": "optimal", "bound": value} if method == "mtm" else {"status": "feasible"}
    return claim | {"objective": value, "knapsacks": knapsacks}
