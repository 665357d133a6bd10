"""Aslan's two quick bounds for knapsacks with cardinalities (§3.1.1.1).

UB1 drops the capacities, and takes the Σ K_i greatest profits. UB2 drops the cardinalities and
the integrality, which leaves Dantzig's bound for the pooled knapsack.
"""

import numpy as np

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.problem.listed import Problem


def ub1(problem: Problem) -> int:
    gains = np.sort(problem.profits[problem.profits > 0])[::-1]
    return int(gains[: problem.cardinalities.sum()].sum())


def ub2(problem: Problem) -> float:
    return lagrangian(problem).value
