"""SCIP on the compact model, with its default settings."""

from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model, quicksum

from ..data import Data
from ..trace import Trace
from .compact import Compact, whole_bound


def solve(data: Data, time_limit: float, trace: Trace) -> dict[str, Any]:
    compact, model = Compact(data, time_limit), Model()
    model.hideOutput()
    variables = [
        model.addVar(vtype="B" if upper == 1 else "I", ub=upper, obj=profit)
        for profit, upper in compact.in_time(zip(compact.objective, compact.uppers, strict=True))
    ]
    for row in compact.in_time(compact.rows):
        pairs = zip(row.variables, row.coefficients, strict=True)
        total = quicksum(coefficient * variables[index] for index, coefficient in pairs)
        model.addCons(total == row.limit if row.equal else total <= row.limit)
    model.setMaximize()

    def note(model: Model, _: Any) -> None:
        trace.note(round(model.getSolObjVal(model.getBestSol())), whole_bound(model.getDualbound()))

    model.attachEventHandlerCallback(note, [SCIP_EVENTTYPE.BESTSOLFOUND])
    model.setParam("limits/time", compact.seconds_left)
    model.optimize()
    values = [model.getVal(variable) for variable in variables] if model.getNSols() else None
    proven = model.getStatus() in ("optimal", "infeasible")
    answer = compact.answer(proven, values, model.getDualbound())
    answer["stats"] = {"nodes": model.getNTotalNodes()}
    model.freeProb()  # the event handler's cycle would keep it until a collection
    return answer
