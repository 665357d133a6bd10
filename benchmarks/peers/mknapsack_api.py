"""`solve_multiple_knapsack`, from the package mknapsack or from bpmkp's stand-in for it.

The function has no time limit, so an alarm ends the whole process at the limit.
"""

import signal
from dataclasses import replace
from importlib import import_module
from typing import Any

from ..data import Data
from ..trace import Trace


def solve(data: Data, time_limit: float, trace: Trace, package: str, method: str) -> dict[str, Any]:
    ones, no = [1] * len(data.items), [False] * len(data.items)
    plain = Data(data.profits, data.weights, ones, no, data.capacities, [0] * len(data.knapsacks))
    if replace(data, profit_scale=1) != plain or data.has_matrix:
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
