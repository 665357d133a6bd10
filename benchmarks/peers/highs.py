"""HiGHS on the compact model, with one thread and no tolerance on the gap."""

import math
from typing import Any

import highspy
import numpy as np

from ..data import Data
from ..trace import Trace
from .compact import Compact, whole_bound

PROOFS = (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)


def solve(data: Data, time_limit: float, trace: Trace) -> dict[str, Any]:
    compact, solver = Compact(data, time_limit), highspy.Highs()
    solver.silent()
    solver.passModel(_model(compact))
    for name, value in {
        "threads": 1,
        "mip_rel_gap": 0.0,
        "time_limit": compact.seconds_left,
    }.items():
        solver.setOptionValue(name, value)

    def note(event: Any) -> None:
        state = event.data_out
        trace.note(round(-state.objective_function_value), whole_bound(-state.mip_dual_bound))

    solver.cbMipImprovingSolution.subscribe(note)
    solver.run()
    info = solver.getInfo()
    found = info.primal_solution_status == highspy.kSolutionStatusFeasible
    values = solver.getSolution().col_value if found else None
    bound = -info.mip_dual_bound if info.mip_node_count >= 0 else math.inf
    answer = compact.answer(solver.getModelStatus() in PROOFS, values, bound)
    return answer | {"stats": {"nodes": max(0, info.mip_node_count)}}


def _model(compact: Compact) -> highspy.HighsLp:
    """The minimisation of the negated objective."""
    rows, model = compact.rows, highspy.HighsLp()
    model.num_col_, model.num_row_ = len(compact.uppers), len(rows)
    model.col_cost_ = -np.array(compact.objective, dtype=np.float64)
    model.col_lower_, model.col_upper_ = [0.0] * model.num_col_, list(map(float, compact.uppers))
    model.integrality_ = [highspy.HighsVarType.kInteger] * model.num_col_
    model.row_lower_ = [row.limit if row.equal else -math.inf for row in rows]
    model.row_upper_ = [row.limit for row in rows]
    matrix = model.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = np.cumsum([0, *(len(row.variables) for row in rows)]).tolist()
    matrix.index_ = [index for row in compact.in_time(rows) for index in row.variables]
    matrix.value_ = [value for row in compact.in_time(rows) for value in row.coefficients]
    return model
