"""Bounds for the plain MKP from Martello and Toth's Knapsack Problems, §6.2, to hold ours to.

With s the critical item of the pooled knapsack, U2 either leaves s out and fills up at the next
item's ratio, or takes s and makes room at the previous item's ratio.

L(λ) prices the rule that an item is packed only once, so that the knapsacks come apart:

    L(λ) = Σ_j λ_j + Σ_i max {Σ_j (p_j − λ_j) x_j : Σ_j w_j x_j ≤ c_i}.
"""

import numpy as np

from bpmkp.bounds.lagrangian import lagrangian
from bpmkp.common.arrays import Ints
from bpmkp.kernels.common.passes import ratio_order
from bpmkp.kernels.knapsack.expanding_core import bounded_knapsack
from bpmkp.problem.listed import Problem
from bpmkp.search.deadline import Deadline


def u2(problem: Problem, deadline: Deadline) -> float:
    order = ratio_order(problem.profits, problem.weights, deadline.check)
    profits, weights = problem.profits[order], problem.weights[order]
    capacity = int(problem.capacities.sum())
    critical = int(np.searchsorted(np.cumsum(weights), capacity, side="right"))
    profit, room = int(profits[:critical].sum()), capacity - int(weights[:critical].sum())
    gains = [0.0]
    if critical + 1 < len(order):
        gains.append(room * int(profits[critical + 1]) / int(weights[critical + 1]))
    if 0 < critical < len(order) and weights[critical - 1] > 0:
        excess = int(weights[critical]) - room
        loss = excess * int(profits[critical - 1]) / int(weights[critical - 1])
        gains.append(int(profits[critical]) - loss)
    return profit + max(gains)


def lagrangian_at_zero(problem: Problem, deadline: Deadline) -> int:
    """L(0), the bound of Martello and Toth's branch-and-bound."""
    return _separate_optima(problem, problem.profits, deadline)


def lagrangian_at_duals(problem: Problem, deadline: Deadline) -> float:
    """L(λ) at the linear relaxation's duals λ_j = max(0, p_j − w_j p_s / w_s), as Hung and Fisk.

    Where their denominator would make the profits too large, they are rounded down.
    """
    duals, profits = lagrangian(problem), np.maximum(problem.profits, 0)
    scale = min(duals.scale, 2**53 // max(1, int(profits.sum())))
    gains = np.maximum(duals.scaled_item_gains, 0).astype(object)
    multipliers = (gains * scale // duals.scale).astype(np.int64)
    separate = _separate_optima(problem, profits * scale - multipliers, deadline)
    return (separate + int(multipliers.sum())) / scale


def _separate_optima(problem: Problem, profits: Ints, deadline: Deadline) -> int:
    total = 0
    for capacity, count in zip(*np.unique(problem.capacities, return_counts=True), strict=True):
        deadline.check()
        taken, _ = bounded_knapsack(profits, problem.weights, capacity, None, deadline.check)
        total += int(count) * int(profits @ taken)
    return total
