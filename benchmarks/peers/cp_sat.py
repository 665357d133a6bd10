"""OR-Tools CP-SAT on the compact model, with one worker."""

import math
from typing import Any

from ortools.sat.python import cp_model

from ..data import Data
from ..trace import Trace
from .compact import Compact, whole_bound


class _Watcher(cp_model.CpSolverSolutionCallback):
    """Notes each better solution."""

    def __init__(self, trace: Trace) -> None:
        super().__init__()
        self._trace = trace

    def on_solution_callback(self) -> None:
        self._trace.note(round(self.objective_value), whole_bound(self.best_objective_bound))


def solve(data: Data, time_limit: float, trace: Trace) -> dict[str, Any]:
    compact, model = Compact(data, time_limit), cp_model.CpModel()
    variables = [model.new_int_var(0, upper, "") for upper in compact.in_time(compact.uppers)]
    for row in compact.in_time(compact.rows):
        terms = [variables[index] for index in row.variables]
        total = cp_model.LinearExpr.weighted_sum(terms, row.coefficients)
        model.add(total == row.limit if row.equal else total <= row.limit)
    model.maximize(cp_model.LinearExpr.weighted_sum(variables, compact.objective))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # mostly better solutions and bounds than level 1
    solver.parameters.max_time_in_seconds = compact.seconds_left
    status = solver.solve(model, _Watcher(trace))
    if status == cp_model.MODEL_INVALID:
        return {"status": "refused", "detail": model.validate()[:200]}
    if status in (cp_model.INFEASIBLE, cp_model.UNKNOWN):
        return compact.answer(status == cp_model.INFEASIBLE, None, math.inf)
    values = list(solver.response_proto.solution)
    answer = compact.answer(status == cp_model.OPTIMAL, values, solver.best_objective_bound)
    return answer | {"stats": {"nodes": solver.num_branches}}
