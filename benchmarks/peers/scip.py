"""SCIP on the compact model, with its default settings."""

import time
from typing import Any

from pyscipopt import Model, quicksum

from benchmarks.data import Data
from benchmarks.peers.compact import Compact


def solve(data: Data, time_limit: float) -> dict[str, Any]:
    end = time.perf_counter() + time_limit
    compact, model = Compact(data), Model()
    model.hideOutput()
    variables = [
        model.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=profit)
        for profit, upper in zip(compact.objective, compact.uppers, strict=True)
    ]
    for row in compact.rows:
        pairs = zip(row.variables, row.coefficients, strict=True)
        total = quicksum(coefficient * variables[index] for index, coefficient in pairs)
        model.addCons(total == row.limit if row.equal else total <= row.limit)
    model.setMaximize()

    model.setParam("limits/time", max(0, end - time.perf_counter()))
    model.optimize()
    values = [model.getVal(variable) for variable in variables] if model.getNSols() else None
    proven = model.getStatus() in ("optimal", "infeasible")
    answer = compact.answer(proven, values, model.getDualbound())
    return answer | {"stats": {"nodes": model.getNTotalNodes()}}
