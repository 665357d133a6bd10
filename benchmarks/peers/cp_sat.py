"""OR-Tools CP-SAT on the compact model, with one worker."""

import math
import time
from typing import Any

from ortools.sat.python import cp_model

from benchmarks.data import Data
from benchmarks.peers.compact import Compact


def solve(data: Data, time_limit: float) -> dict[str, Any]:
    end = time.perf_counter() + time_limit
    compact, model = Compact(data), cp_model.CpModel()
    variables = [model.new_int_var(0, upper, "") for upper in compact.uppers]
    for row in compact.rows:
        terms = [variables[index] for index in row.variables]
        total = cp_model.LinearExpr.weighted_sum(terms, row.coefficients)
        model.add(total == row.limit if row.equal else total <= row.limit)
    model.maximize(cp_model.LinearExpr.weighted_sum(variables, compact.objective))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # mostly better solutions and bounds than level 1
    solver.parameters.max_time_in_seconds = max(0, end - time.perf_counter())
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        return {"status": "refused", "detail": model.validate()[:200]}
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return compact.answer(status == cp_model.INFEASIBLE, None, math.inf)
    values = [solver.value(variable) for variable in variables]
    answer = compact.answer(status == cp_model.OPTIMAL, values, solver.best_objective_bound)
    return answer | {"stats": {"nodes": solver.num_branches}}
