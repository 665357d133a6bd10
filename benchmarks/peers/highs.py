"""HiGHS on the compact model, through SciPy, with no tolerance on the gap."""

import math
import time
import warnings
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from benchmarks.data import Data
from benchmarks.peers.compact import Compact

OPTIMAL, INFEASIBLE = 0, 2


def solve(data: Data, time_limit: float) -> dict[str, Any]:
    end = time.perf_counter() + time_limit
    compact = Compact(data)
    rows = compact.rows
    matrix = csr_array(
        (
            np.array([value for row in rows for value in row.coefficients], dtype=np.float64),
            np.array([index for row in rows for index in row.variables], dtype=np.int32),
            np.cumsum([0, *(len(row.variables) for row in rows)], dtype=np.int32),
        ),
        shape=(len(rows), len(compact.uppers)),
    )
    lowest = [row.limit if row.equal else -math.inf for row in rows]
    with warnings.catch_warnings():
        # SciPy passes `threads` on to HiGHS, and warns that it is not an option of its own.
        warnings.filterwarnings("ignore", "Unrecognized options")
        result = milp(
            -np.array(compact.objective, dtype=np.float64),
            integrality=1,
            bounds=Bounds(0, compact.uppers),
            constraints=LinearConstraint(matrix, lowest, [row.limit for row in rows]),
            options={
                "time_limit": max(0, end - time.perf_counter()),
                "mip_rel_gap": 0,
                "threads": 1,
            },
        )
    values = None if result.x is None else result.x.tolist()
    bound = math.inf if result.mip_dual_bound is None else -result.mip_dual_bound
    answer = compact.answer(result.status in (OPTIMAL, INFEASIBLE), values, bound)
    return answer | {"stats": {"nodes": result.mip_node_count or 0}}
